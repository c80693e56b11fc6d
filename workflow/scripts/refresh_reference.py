from seqdfo._analysis.csv_files import write_csv
from seqdfo._analysis.provenance import provenance, write_provenance
from seqdfo._analysis.reference import refresh
from seqdfo._analysis.report import replication_report
from seqdfo._workflow.job import Job
from seqdfo._workflow.locations import REFERENCE, ROOT
from seqdfo._workflow.plan import CONTROLS, PAPER


def main(job: Job) -> None:
    studies, config, _ = job.spec
    results = job.input.variation.parent
    origin = provenance(config, ROOT)
    refresh(studies, results, REFERENCE)
    # The report quotes the reference's further studies, so it is set again from the new ones.
    default = [study for study in studies if study.name in (PAPER, CONTROLS)]
    pdf = REFERENCE / "report.pdf"
    verdicts = replication_report(default, origin, results, REFERENCE, job.input.source, pdf)
    write_csv(verdicts, REFERENCE / "verdicts.csv")
    write_provenance(origin, REFERENCE / "provenance.json")
