from seqdfo._analysis.csv_files import write_csv
from seqdfo._analysis.provenance import provenance
from seqdfo._analysis.study_reports import extended_report
from seqdfo._workflow.job import Job
from seqdfo._workflow.locations import ROOT


def main(job: Job) -> None:
    studies, config, _ = job.spec
    origin = provenance(config, ROOT)
    write_csv(
        extended_report(studies, origin, job.input.source, job.output.pdf, job.output.overview),
        job.output.claims,
    )
