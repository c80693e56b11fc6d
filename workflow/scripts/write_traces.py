from seqdfo._experiment.store import export
from seqdfo._workflow.job import Job


def main(job: Job) -> None:
    study, _ = job.spec
    export.write(study, job.input.runs, job.output.traces, job.places)
