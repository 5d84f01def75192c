from doublings.stages.rules import snakemake_plan

plan = snakemake_plan()


include: plan.rules("prepare")
include: plan.rules("analyse")
include: plan.rules("report")


rule all:
    default_target: True
    input:
        rules.publish.output,
