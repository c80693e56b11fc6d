rule stamp_code:
    """Stands for the modules behind all runs: Snakemake's scheduler slows with each job's inputs."""
    input:
        modules(*PROBLEM_CODE, *RUN_CODE),
    output:
        f"{OUT}/code.cksum",
    log:
        f"{OUT}/logs/stamp_code.log",
    benchmark:
        f"{OUT}/benchmarks/stamp_code.tsv"
    localrule: True
    conda:
        "../../environment.yml"
    resources:
        mem_mb=100,
        runtime=1,
    message:
        "Noting the state of the code"
    shell:
        "cksum {input:q} >{output:q} 2>{log:q}"


rule simulate_runs:
    """All runs on one problem. A job for each run would spend its time starting up."""
    input:
        stamp=rules.stamp_code.output,
        code=lambda w: session.code_of(PLAN, w),
        script=shipped("workflow/scripts/simulate_runs.py"),
    output:
        f"{OUT}/{{study}}/traces/{{group}}/{{problem}}.parquet",
    log:
        f"{OUT}/logs/simulate_runs/{{study}}/{{group}}/{{problem}}.log",
    benchmark:
        f"{OUT}/benchmarks/simulate_runs/{{study}}/{{group}}/{{problem}}.tsv"
    priority: lambda w: PLAN.batch(w).weight
    conda:
        "../../environment.yml"
    resources:
        mem_mb=lambda w, attempt: 500 * attempt,
        runtime=lambda w, attempt: PLAN.batch(w).minutes * attempt,
    params:
        spec=lambda w: PLAN.batch(w).spec,
    message:
        "Running {wildcards.problem} ({wildcards.study}, {wildcards.group})"
    shell:
        '"$SEQDFO_PYTHON" {input.script:q} {params.spec:q} {output:q} >{log:q} 2>&1'


rule summarize_study:
    """Profiles and shares. They depend on tau; the traces do not."""
    input:
        traces=lambda w: PLAN.traces[w.study],
        checked=lambda w: PLAN.listing(w.study),
        code=modules("_analysis/csv_files", "_analysis/profiles", "_analysis/summary"),
        script=shipped("workflow/scripts/summarize_study.py"),
    output:
        runs=f"{OUT}/{{study}}/runs.csv",
        summary=report(
            f"{OUT}/{{study}}/summary.csv",
            caption="../report/summary.rst",
            category="Tables",
            subcategory="{study}",
        ),
        contrasts=report(
            f"{OUT}/{{study}}/contrasts.csv",
            caption="../report/contrasts.rst",
            category="Tables",
            subcategory="{study}",
        ),
        profiles=f"{OUT}/{{study}}/profiles.csv",
        decisions=f"{OUT}/{{study}}/decisions.csv",
    log:
        f"{OUT}/logs/summarize_study/{{study}}.log",
    benchmark:
        f"{OUT}/benchmarks/summarize_study/{{study}}.tsv"
    localrule: True
    conda:
        "../../environment.yml"
    resources:
        mem_mb=500,
        runtime=5,
    params:
        spec=lambda w: specs.study(PLAN, w.study),
    message:
        "Summarizing {wildcards.study}"
    shell:
        '"$SEQDFO_PYTHON" {input.script:q} {params.spec:q} {output.runs:q} {input.traces:q} >{log:q} 2>&1'
