from functools import partial

from seqdfo._analysis.csv_files import read_csv, write_csv
from seqdfo._analysis.plots import profile_figure, sample_figure
from seqdfo._analysis.style import save
from seqdfo._experiment.study import figure_name
from seqdfo._workflow.job import Job


def main(job: Job) -> None:
    study, curves = job.spec, read_csv(job.input.profiles)
    samples = job.output.samples
    figures = [(samples.stem, sample_figure, read_csv(job.input.decisions))]
    for variance in study.settings.variances:
        numbers = curves[curves["variance"] == variance]
        figures.append((figure_name(variance), partial(profile_figure, in_words=True), numbers))
    for name, draw, numbers in figures:
        pdf, png, csv = (samples.with_name(f"{name}.{kind}") for kind in ("pdf", "png", "csv"))
        save(draw(study, numbers), pdf, png)
        write_csv(numbers, csv)
