SCRIPT = SESSION.script_rule(
    "check_results", lambda _: [PLAN.studies[name] for name in PLAN.default]
)


rule check:
    """Compare this run with results/reference/, and fail on disagreement."""
    input:
        expand(rules.summarize_study.output, study=PLAN.default),
        rules.list_problems.output,
        verification=rules.verify_theorem.output.table,
        due=SCRIPT.due,
    log:
        f"{OUT}/logs/check.log",
    benchmark:
        f"{OUT}/benchmarks/check.tsv"
    localrule: True
    conda:
        "../../environment.yml"
    resources:
        mem_mb=400,
        runtime=5,
    params:
        recipe=SCRIPT.recipe,
        command=SCRIPT.command,
    message:
        "Comparing with the reference results"
    shell:
        "{params.command} 2>{log:q}"


SCRIPT = SESSION.script_rule("measure_variation")


rule measure_variation:
    """Repeat the experiment with other base seeds: the source of the check's tolerances."""
    input:
        expand(rules.summarize_study.output, study=[*PLAN.default, *RESEEDED]),
        summaries=expand(rules.summarize_study.output.summary, study=[PAPER, *RESEEDED]),
        controls=expand(rules.summarize_study.output.scores, study=PLAN.default[1:]),
        due=SCRIPT.due,
    output:
        table=f"{OUT}/variation.csv",
    log:
        f"{OUT}/logs/measure_variation.log",
    benchmark:
        f"{OUT}/benchmarks/measure_variation.tsv"
    localrule: True
    conda:
        "../../environment.yml"
    resources:
        mem_mb=400,
        runtime=5,
    params:
        recipe=SCRIPT.recipe,
        command=SCRIPT.command,
    message:
        "Measuring the variation between base seeds"
    shell:
        "{params.command} >{log:q} 2>&1"


SCRIPT = SESSION.script_rule(
    "refresh_reference", lambda _: PLAN.report([*PLAN.default, *PLAN.extended])
)


rule refresh_reference:
    """Copy the results to results/reference/, which is no rule's output."""
    input:
        rules.write_report.output,
        rules.extended.output,
        source=shipped("paper/report.typ"),
        variation=rules.measure_variation.output.table,
        due=SCRIPT.due,
    log:
        f"{OUT}/logs/refresh_reference.log",
    benchmark:
        f"{OUT}/benchmarks/refresh_reference.tsv"
    localrule: True
    conda:
        "../../environment.yml"
    resources:
        mem_mb=400,
        runtime=5,
    params:
        recipe=SCRIPT.recipe,
        command=SCRIPT.command,
    message:
        "Refreshing the reference results"
    shell:
        "{params.command} >{log:q} 2>&1"
