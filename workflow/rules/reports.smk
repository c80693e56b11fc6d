rule verify_theorem:
    """Execute the notebook. A check that should hold and does not fails this job."""
    input:
        template=shipped("workflow/notebooks/offline.html.j2"),
        notebook=shipped("workflow/notebooks/verification.ipynb"),
        code=modules(
            "theory/*",
            "_sampling/*",
            "_solver/direct_search",
            "_solver/parameters",
            "_analysis/style",
        ),
        script=shipped("workflow/scripts/verify_theorem.py"),
    output:
        page=report(
            f"{OUT}/verification.html",
            caption="../report/notebook.rst",
            category="Theory",
        ),
        table=report(
            f"{OUT}/verification.csv",
            caption="../report/verification.rst",
            category="Theory",
        ),
        figure=f"{OUT}/figures/erratum.pdf",
    log:
        f"{OUT}/logs/verify_theorem.log",
    benchmark:
        f"{OUT}/benchmarks/verify_theorem.tsv"
    priority: 10000
    conda:
        "../../environment.yml"
    resources:
        mem_mb=500,
        runtime=10,
    params:
        spec=lambda _: specs.notebook(PLAN),
    message:
        "Verifying Theorem 3.1"
    shell:
        '"$SEQDFO_PYTHON" {input.script:q} {params.spec:q} {input.notebook:q} {output:q} >{log:q} 2>&1'


rule write_report:
    """The replication report, with every number and verdict taken from the results."""
    input:
        rules.list_problems.output,
        expand(rules.summarize_study.output, study=PAPER),
        rules.plot_replication.output,
        rules.verify_theorem.output,
        style=shipped("paper/style.typ"),
        source=shipped("paper/report.typ"),
        code=modules(
            "_analysis/claims",
            "_analysis/provenance",
            "_analysis/report",
            "_analysis/style",
        ),
        script=shipped("workflow/scripts/write_report.py"),
    output:
        pdf=report(
            f"{OUT}/report.pdf", caption="../report/report.rst", category="Reports"
        ),
        claims=f"{OUT}/claims.csv",
        provenance=f"{OUT}/provenance.json",
    log:
        f"{OUT}/logs/write_report.log",
    benchmark:
        f"{OUT}/benchmarks/write_report.tsv"
    localrule: True
    conda:
        "../../environment.yml"
    resources:
        mem_mb=400,
        runtime=5,
    params:
        spec=lambda _: specs.report(PLAN, [PAPER]),
    message:
        "Writing the report"
    shell:
        '"$SEQDFO_PYTHON" {input.script:q} {params.spec:q} {input.source:q} {output:q} >{log:q} 2>&1'


rule extended:
    """The further studies and their report. Not part of the default target."""
    input:
        expand(rules.summarize_study.output, study=[PAPER, *PLAN.extended]),
        expand(rules.plot_study.output, study=PLAN.extended),
        style=shipped("paper/style.typ"),
        source=shipped("paper/extended.typ"),
        code=modules(
            "_analysis/claims",
            "_analysis/provenance",
            "_analysis/plots",
            "_analysis/report",
            "_analysis/style",
        ),
        script=shipped("workflow/scripts/write_extended.py"),
    output:
        pdf=report(
            f"{OUT}/extended.pdf", caption="../report/extended.rst", category="Reports"
        ),
        claims=f"{OUT}/extended_claims.csv",
        overview=f"{OUT}/figures/studies.pdf",
    log:
        f"{OUT}/logs/write_extended.log",
    benchmark:
        f"{OUT}/benchmarks/write_extended.tsv"
    localrule: True
    conda:
        "../../environment.yml"
    resources:
        mem_mb=500,
        runtime=5,
    params:
        spec=lambda _: specs.report(PLAN, [PAPER, *PLAN.extended]),
    message:
        "Writing the extended report"
    shell:
        '"$SEQDFO_PYTHON" {input.script:q} {params.spec:q} {input.source:q} {output:q} >{log:q} 2>&1'
