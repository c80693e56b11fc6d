from seqdfo._analysis.reference import check
from seqdfo._workflow.job import Job
from seqdfo._workflow.locations import REFERENCE


def main(job: Job) -> None:
    check(job.spec, job.input.verification.parent, REFERENCE)
