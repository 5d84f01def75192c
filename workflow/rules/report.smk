use rule ingest as tabulate with:
    message:
        "Checking and writing the tables"
    input:
        plan.needs("tabulate"),
    output:
        built=plan.built("tabulate"),
    log:
        plan.log("tabulate"),
    threads: 1
    resources:
        mem_mb=plan.memory("tabulate"),
        runtime=plan.minutes("tabulate"),


use rule ingest as figures with:
    message:
        "Drawing figures"
    input:
        plan.needs("figures"),
    output:
        built=plan.built("figures"),
    log:
        plan.log("figures"),
    threads: 8
    # The report waits for them, and the exports can be written meanwhile.
    priority: 1
    resources:
        mem_mb=plan.memory("figures"),
        runtime=plan.minutes("figures"),


use rule ingest as report with:
    message:
        "Writing the report"
    input:
        plan.needs("report"),
    output:
        built=plan.built("report"),
    log:
        plan.log("report"),
    threads: 1
    resources:
        mem_mb=plan.memory("report"),
        runtime=plan.minutes("report"),


use rule ingest as export with:
    message:
        "Writing the exports"
    input:
        plan.needs("export"),
    output:
        built=plan.built("export"),
    log:
        plan.log("export"),
    threads: 1
    resources:
        mem_mb=plan.memory("export"),
        runtime=plan.minutes("export"),


use rule ingest as publish with:
    message:
        "Publishing the results"
    input:
        plan.needs("publish"),
    output:
        [touch(name) for name in plan.republish],
        built=update("results/manifest.json"),
    log:
        plan.log("publish"),
    threads: 1
    resources:
        mem_mb=plan.memory("publish"),
        runtime=plan.minutes("publish"),


localrules:
    publish,
