PLOT_CODE = modules("_analysis/plots", "_analysis/style")
FIGURES = [*specs.paper_figures(PLAN), f"{OUT}/figures/sample_sizes"]


rule plot_replication:
    """Figures 4.1 and 4.2, the figure of sample sizes, and the numbers in each."""
    input:
        profiles=f"{OUT}/{PAPER}/profiles.csv",
        decisions=f"{OUT}/{PAPER}/decisions.csv",
        code=PLOT_CODE,
        script=shipped("workflow/scripts/plot_replication.py"),
    output:
        profiles=report(
            [f"{stem}.png" for stem in FIGURES[:-1]],
            caption="../report/profiles.rst",
            category="Figures",
        ),
        samples=report(
            f"{FIGURES[-1]}.png",
            caption="../report/sample_sizes.rst",
            category="Figures",
        ),
        others=[f"{stem}.{kind}" for stem in FIGURES for kind in ("pdf", "csv")],
    log:
        f"{OUT}/logs/plot_replication.log",
    benchmark:
        f"{OUT}/benchmarks/plot_replication.tsv"
    localrule: True
    conda:
        "../../environment.yml"
    resources:
        mem_mb=400,
        runtime=5,
    params:
        spec=lambda _: specs.study(PLAN, PAPER),
    message:
        "Drawing the figures"
    shell:
        '"$SEQDFO_PYTHON" {input.script:q} {params.spec:q} {input.profiles:q} {input.decisions:q} {output.samples:q} >{log:q} 2>&1'


rule plot_study:
    """The profiles of a further study."""
    input:
        profiles=rules.summarize_study.output.profiles,
        code=PLOT_CODE,
        script=shipped("workflow/scripts/plot_study.py"),
    output:
        f"{OUT}/{{study}}/profiles.pdf",
        report(
            f"{OUT}/{{study}}/profiles.png",
            caption="../report/profiles.rst",
            category="Studies",
            subcategory="{study}",
        ),
    log:
        f"{OUT}/logs/plot_study/{{study}}.log",
    benchmark:
        f"{OUT}/benchmarks/plot_study/{{study}}.tsv"
    localrule: True
    conda:
        "../../environment.yml"
    resources:
        mem_mb=400,
        runtime=5,
    params:
        spec=lambda w: specs.study(PLAN, w.study),
    message:
        "Drawing {wildcards.study}"
    shell:
        '"$SEQDFO_PYTHON" {input.script:q} {params.spec:q} {input.profiles:q} {output:q} >{log:q} 2>&1'


rule convergence:
    """One page for each instance. Not part of the default target."""
    input:
        traces=PLAN.traces[PAPER],
        code=PLOT_CODE,
        script=shipped("workflow/scripts/plot_convergence.py"),
    output:
        f"{OUT}/figures/convergence.pdf",
    log:
        f"{OUT}/logs/convergence.log",
    benchmark:
        f"{OUT}/benchmarks/convergence.tsv"
    localrule: True
    conda:
        "../../environment.yml"
    resources:
        mem_mb=500,
        runtime=10,
    params:
        spec=lambda _: specs.study(PLAN, PAPER),
    message:
        "Drawing the convergence plots"
    shell:
        '"$SEQDFO_PYTHON" {input.script:q} {params.spec:q} {output:q} {input.traces:q} >{log:q} 2>&1'
