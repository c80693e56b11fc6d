from seqdfo._analysis.provenance import provenance
from seqdfo._analysis.study_reports import study_report
from seqdfo._workflow.job import Job
from seqdfo._workflow.locations import ROOT


def main(job: Job) -> None:
    (study,), config, _ = job.spec
    study_report(study, provenance(config, ROOT), job.input.source, job.output.pdf)
