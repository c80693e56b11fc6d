from seqdfo._experiment import store
from seqdfo._workflow.job import Job


def main(job: Job) -> None:
    store.make(job.spec, job.output.runs, job.tracker)
