from seqdfo._experiment.study import figure_name

NAMES = [*map(figure_name, PLAN.studies[PAPER].settings.variances), "sample_sizes"]
FIGURES = [f"{OUT}/figures/{name}" for name in NAMES]


SCRIPT = SESSION.script_rule("plot_replication", lambda _: PLAN.studies[PAPER])


rule plot_replication:
    """Figures 4.1 and 4.2, the figure of sample sizes, and the numbers in each."""
    input:
        profiles=f"{OUT}/{PAPER}/profiles.csv",
        decisions=f"{OUT}/{PAPER}/decisions.csv",
        due=SCRIPT.due,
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
        recipe=SCRIPT.recipe,
        command=SCRIPT.command,
    message:
        "Drawing the figures"
    shell:
        "{params.command} >{log:q} 2>&1"


SCRIPT = SESSION.script_rule("plot_study", lambda w: PLAN.studies[w.study])


rule plot_study:
    """The profiles of a further study."""
    input:
        profiles=rules.summarize_study.output.profiles,
        due=SCRIPT.due,
    output:
        pdf=f"{OUT}/{{study}}/profiles.pdf",
        png=report(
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
        recipe=SCRIPT.recipe,
        command=SCRIPT.command,
    message:
        "Drawing {wildcards.study}"
    shell:
        "{params.command} >{log:q} 2>&1"


SCRIPT = SESSION.script_rule("plot_convergence", lambda _: PLAN.studies[PAPER])


rule convergence:
    """One page for each instance. Not part of the default target."""
    input:
        traces=lambda _: PLAN.traces(PAPER),
        due=SCRIPT.due,
    output:
        pdf=f"{OUT}/figures/convergence.pdf",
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
        recipe=SCRIPT.recipe,
        command=SCRIPT.command,
    message:
        "Drawing the convergence plots"
    shell:
        "{params.command} >{log:q} 2>&1"
