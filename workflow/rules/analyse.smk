for analysis in plan.analyses:

    rule:
        name:
            analysis.name
        message:
            analysis.message
        input:
            plan.outputs["validate"],
        output:
            built=plan.outputs[analysis.name],
        log:
            plan.log(analysis.name),
        conda:
            plan.environment
        params:
            command=plan.command(analysis.name),
        shell:
            "{params.command:q} {output.built:q} {log:q}"


rule check_claims:
    message:
        "Checking published claims"
    input:
        plan.outputs["ingest"],
        plan.outputs["normalise_money"],
    output:
        built=plan.outputs["check_claims"],
    log:
        plan.log("check_claims"),
    conda:
        plan.environment
    params:
        command=plan.command("check_claims"),
    shell:
        "{params.command:q} {output.built:q} {log:q}"
