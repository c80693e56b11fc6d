from seqdfo._experiment.store import kept_runs
from seqdfo._workflow.job import Job


def main(job: Job) -> None:
    kept_runs.make(job.spec, job.output.runs, job.tracker)
