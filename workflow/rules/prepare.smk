rule ingest:
    message:
        "Reading the sources"
    input:
        [ancient(name) for name in plan.raw],
    output:
        built=plan.outputs["ingest"],
    log:
        plan.log("ingest"),
    conda:
        plan.environment
    params:
        command=plan.command("ingest"),
    shell:
        "{params.command:q} {output.built:q} {log:q}"


rule normalise_money:
    message:
        "Bringing costs to one money"
    input:
        plan.outputs["ingest"],
    output:
        built=plan.outputs["normalise_money"],
    log:
        plan.log("normalise_money"),
    conda:
        plan.environment
    params:
        command=plan.command("normalise_money"),
    shell:
        "{params.command:q} {output.built:q} {log:q}"


rule build_experience:
    message:
        "Building experience"
    input:
        plan.outputs["normalise_money"],
    output:
        built=plan.outputs["build_experience"],
    log:
        plan.log("build_experience"),
    conda:
        plan.environment
    params:
        command=plan.command("build_experience"),
    shell:
        "{params.command:q} {output.built:q} {log:q}"


rule validate:
    message:
        "Validating the series"
    input:
        plan.outputs["build_experience"],
    output:
        built=plan.outputs["validate"],
    log:
        plan.log("validate"),
    conda:
        plan.environment
    params:
        command=plan.command("validate"),
    shell:
        "{params.command:q} {output.built:q} {log:q}"
