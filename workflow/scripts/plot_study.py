from seqdfo._analysis.csv_files import read_csv
from seqdfo._analysis.plots import profile_figure, profile_pages
from seqdfo._analysis.style import save, save_pages
from seqdfo._workflow.job import Job


def main(job: Job) -> None:
    curves = read_csv(job.input.profiles)
    save(profile_figure(job.spec, curves), job.output.png)
    save_pages(profile_pages(job.spec, curves), job.output.pdf)
