rule check:
    """Compare this run with results/reference/, and fail on disagreement."""
    input:
        expand(rules.summarize_study.output, study=PAPER),
        rules.list_problems.output,
        verification=rules.verify_theorem.output.table,
        script=shipped("workflow/scripts/check_results.py"),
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
        spec=lambda _: specs.study(PLAN, PAPER),
    message:
        "Comparing with the reference results"
    shell:
        '"$SEQDFO_PYTHON" {input.script:q} {params.spec:q} {input.verification:q} 2>{log:q}'


rule measure_variation:
    """Repeat the experiment with other base seeds: the source of the check's tolerances."""
    input:
        summaries=expand(rules.summarize_study.output.summary, study=[PAPER, *RESEEDED]),
        code=modules("_analysis/reference"),
        script=shipped("workflow/scripts/measure_variation.py"),
    output:
        f"{OUT}/variation.csv",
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
        spec="null",
    message:
        "Measuring the variation between base seeds"
    shell:
        '"$SEQDFO_PYTHON" {input.script:q} {params.spec:q} {output:q} {input.summaries:q} >{log:q} 2>&1'


rule refresh_reference:
    """Copy the results to results/reference/, which is no rule's output."""
    input:
        rules.write_report.output,
        rules.extended.output,
        variation=rules.measure_variation.output,
        script=shipped("workflow/scripts/refresh_reference.py"),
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
        spec=lambda _: specs.report(PLAN, [PAPER, *PLAN.extended]),
    message:
        "Refreshing the reference results"
    shell:
        '"$SEQDFO_PYTHON" {input.script:q} {params.spec:q} {input.variation:q} >{log:q} 2>&1'
