from seqdfo._analysis.csv_files import read_csv
from seqdfo._analysis.plots import profile_figure
from seqdfo._analysis.style import save
from seqdfo._workflow.job import Job


def main(job: Job) -> None:
    save(profile_figure(job.spec, read_csv(job.input.profiles)), job.output.pdf, job.output.png)
