from seqdfo._analysis.plots import convergence_pages
from seqdfo._analysis.style import save_pages
from seqdfo._analysis.summary import load_runs
from seqdfo._workflow.job import Job


def main(job: Job) -> None:
    study = job.spec
    save_pages(convergence_pages(study, load_runs(study, job.input.traces)), job.output.pdf)
