from seqdfo._analysis.csv_files import read_csv, write_csv
from seqdfo._analysis.soundness import require_sound
from seqdfo._analysis.summary import load_runs, tables
from seqdfo._workflow.job import Job


def main(job: Job) -> None:
    runs = load_runs(job.spec, job.input.traces)
    require_sound(job.spec, runs)
    for name, table in tables(job.spec, runs, read_csv(job.input.best_known)).items():
        write_csv(table, getattr(job.output, name), digits=None if name == "runs" else 10)
