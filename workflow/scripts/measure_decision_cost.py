from seqdfo._analysis.csv_files import write_csv
from seqdfo._analysis.decision_cost import along_runs, first_whole_runs
from seqdfo._workflow.job import Job


def main(job: Job) -> None:
    table = along_runs(*job.spec)
    write_csv(table, job.output.phases, digits=6)
    write_csv(first_whole_runs(table), job.output.table, digits=6)
