from seqdfo._analysis.claims import paper_claims
from seqdfo._analysis.csv_files import read_csv, write_csv
from seqdfo._analysis.provenance import provenance, write_provenance
from seqdfo._analysis.report import replication_report
from seqdfo._workflow.job import Job
from seqdfo._workflow.locations import REFERENCE, ROOT


def main(job: Job) -> None:
    studies, config, _ = job.spec
    results = job.output.pdf.parent
    origin = provenance(config, ROOT)
    verdicts = replication_report(
        studies, origin, results, REFERENCE, job.input.source, job.output.pdf
    )
    write_csv(verdicts, job.output.verdicts)
    contrasts = read_csv(results / studies[0].name / "contrasts.csv")
    write_csv(paper_claims(studies[0], contrasts), job.output.claims, digits=10)
    write_provenance(origin, job.output.provenance)
