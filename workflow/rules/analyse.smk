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
            command=plan.command,
        shell:
            "{params.command:q} {rule} {output.built:q} {log:q}"
