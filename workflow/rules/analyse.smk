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
