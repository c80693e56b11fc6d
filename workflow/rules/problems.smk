rule list_problems:
    """Build every instance and check its evaluator against S2MPJ's fx."""
    input:
        table=PLAN.table,
        code=modules(*PROBLEM_CODE, "_problems/checking", "_problems/listing"),
        script=shipped("workflow/scripts/list_problems.py"),
    output:
        report(
            f"{OUT}/problems.csv",
            caption="../report/problems.rst",
            category="Problems",
        ),
        report(
            f"{OUT}/evaluators.csv",
            caption="../report/evaluators.rst",
            category="Problems",
        ),
    log:
        f"{OUT}/logs/list_problems.log",
    benchmark:
        f"{OUT}/benchmarks/list_problems.tsv"
    priority: 10000
    conda:
        "../../environment.yml"
    resources:
        mem_mb=500,
        runtime=10,
    params:
        spec=lambda _: specs.instances(PLAN, PLAN.studies[PAPER].instances),
    message:
        "Checking the evaluators against S2MPJ"
    shell:
        '"$SEQDFO_PYTHON" {input.script:q} {params.spec:q} {output:q} >{log:q} 2>&1'


use rule list_problems as list_study_problems with:
    output:
        f"{OUT}/{{study}}/problems.csv",
        f"{OUT}/{{study}}/evaluators.csv",
    log:
        f"{OUT}/logs/list_problems/{{study}}.log",
    benchmark:
        f"{OUT}/benchmarks/list_problems/{{study}}.tsv"
    params:
        spec=lambda w: specs.instances(PLAN, PLAN.studies[w.study].instances),


use rule list_problems as sweep_part with:
    output:
        f"{OUT}/sweep/{{part}}.problems.csv",
        f"{OUT}/sweep/{{part}}.evaluators.csv",
    log:
        f"{OUT}/logs/sweep/{{part}}.log",
    benchmark:
        f"{OUT}/benchmarks/sweep/{{part}}.tsv"
    params:
        spec=lambda w: specs.sweep(PLAN, w.part),


rule sweep:
    """Check all of S2MPJ's unconstrained problems against fx, at their default sizes."""
    input:
        parts=expand(rules.sweep_part.output[1], part=range(specs.SWEEP_PARTS)),
        script=shipped("workflow/scripts/collect_sweep.py"),
    output:
        f"{OUT}/sweep.csv",
    log:
        f"{OUT}/logs/sweep.log",
    benchmark:
        f"{OUT}/benchmarks/sweep.tsv"
    localrule: True
    conda:
        "../../environment.yml"
    resources:
        mem_mb=300,
        runtime=5,
    params:
        spec="null",
    message:
        "Collecting the sweep"
    shell:
        '"$SEQDFO_PYTHON" {input.script:q} {params.spec:q} {output:q} {input.parts:q} 2>{log:q}'
