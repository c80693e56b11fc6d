from seqdfo._analysis.csv_files import write_csv
from seqdfo._analysis.decision_cost import along_runs
from seqdfo._workflow.job import Job


def main(job: Job) -> None:
    write_csv(along_runs(*job.spec), job.output.table, digits=6)
