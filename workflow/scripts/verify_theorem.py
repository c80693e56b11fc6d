from seqdfo._workflow.job import Job
from seqdfo._workflow.notebook import execute


def main(job: Job) -> None:
    paths = {name: str(path) for name, path in vars(job.output).items()}
    for file in execute(job.input.notebook, job.spec | paths, job.output.page):
        job.tracker.add(file)
