rule simulate_runs:
    """A batch of runs that the store lacks. A job for each run would spend its time starting up."""
    output:
        f"{OUT}/.runs/{{batch}}",
    log:
        f"{OUT}/logs/simulate_runs/{{batch}}.log",
    benchmark:
        f"{OUT}/benchmarks/simulate_runs/{{batch}}.tsv"
    priority: lambda w: SESSION.batches.minutes(w.batch)
    conda:
        "../../environment.yml"
    resources:
        mem_mb=lambda w, attempt: 500 * attempt,
        runtime=lambda w, attempt: SESSION.batches.minutes(w.batch) * attempt,
    params:
        # Snakemake does not compare params that take `output`. The file's name says what it holds.
        command=lambda w, output: SESSION.launcher.command(w.batch),
        runs=lambda w, output: SESSION.batches.describe(w.batch),
    message:
        "Running {params.runs}"
    shell:
        "{params.command} >{log:q} 2>&1"


# A rule for each study, as the names of its trace files depend on its solvers and problems.
for name in PLAN.studies:
    SCRIPT = SESSION.traces_rule(name)

    rule:
        name:
            f"write_traces_{name}"
        input:
            runs=lambda _, name=name: SESSION.kept_runs(name),
            due=SCRIPT.due,
        output:
            traces=PLAN.traces(name),
        log:
            f"{OUT}/logs/write_traces/{name}.log",
        benchmark:
            f"{OUT}/benchmarks/write_traces/{name}.tsv"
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
            f"Writing the traces of {name}"
        shell:
            "{params.command} >{log:q} 2>&1"
