rule figures:
    message:
        "Drawing figures"
    input:
        plan.tables,
    output:
        built=plan.outputs["figures"],
    log:
        plan.log("figures"),
    conda:
        plan.environment
    params:
        command=plan.command("figures"),
    shell:
        "{params.command:q} {output.built:q} {log:q}"


rule report:
    message:
        "Writing the report"
    input:
        plan.tables,
        plan.outputs["figures"],
    output:
        built=plan.outputs["report"],
    log:
        plan.log("report"),
    conda:
        plan.environment
    params:
        command=plan.command("report"),
    shell:
        "{params.command:q} {output.built:q} {log:q}"


rule publish:
    message:
        "Publishing the results"
    input:
        plan.outputs["report"],
    output:
        [touch(name) for name in plan.republish],
        built=update("results/manifest.json"),
    log:
        plan.log("publish"),
    conda:
        plan.environment
    params:
        command=plan.command("publish"),
    shell:
        "{params.command:q} {output.built:q} {log:q}"
