wildcard_constraints:
    shard=r"\d+",


# The other rules inherit how this one runs its stage, which the log's name tells.
rule ingest:
    message:
        "Reading the sources"
    input:
        [ancient(name) for name in plan.raw],
    output:
        built=plan.built("ingest"),
    log:
        plan.log("ingest"),
    threads: 1
    resources:
        mem_mb=plan.memory("ingest"),
        runtime=plan.minutes("ingest"),
    conda:
        plan.environment
    params:
        python=plan.python,
    shell:
        "{params.python:q} -m doublings.stages {output.built:q} {log:q} {threads}"


use rule ingest as normalise_money with:
    message:
        "Bringing costs to one money"
    input:
        plan.needs("normalise_money"),
    output:
        built=plan.built("normalise_money"),
    log:
        plan.log("normalise_money"),
    threads: 1
    resources:
        mem_mb=plan.memory("normalise_money"),
        runtime=plan.minutes("normalise_money"),


use rule ingest as build_experience with:
    message:
        "Building experience"
    input:
        plan.needs("build_experience"),
    output:
        built=plan.built("build_experience"),
    log:
        plan.log("build_experience"),
    threads: 1
    resources:
        mem_mb=plan.memory("build_experience"),
        runtime=plan.minutes("build_experience"),


use rule ingest as validate with:
    message:
        "Validating the series"
    input:
        plan.needs("validate"),
    output:
        built=plan.built("validate"),
    log:
        plan.log("validate"),
    threads: 1
    resources:
        mem_mb=plan.memory("validate"),
        runtime=plan.minutes("validate"),
