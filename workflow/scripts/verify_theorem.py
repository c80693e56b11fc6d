from seqdfo._workflow.job import Job
from seqdfo._workflow.locations import PACKAGE
from seqdfo._workflow.notebook import execute

# The kernel is another process, so what it imports is not recorded.
IMPORTED = ["theory/*.py", "_sampling/*.py", "_solver/direct_search.py", "_solver/parameters.py"]
IMPORTED += ["_analysis/style.py", "_analysis/fonts.py", "_workflow/notebook_helpers.py"]


def main(job: Job) -> None:
    for file in (file for pattern in IMPORTED for file in PACKAGE.glob(pattern)):
        job.tracker.add(file)
    paths = {name: str(path) for name, path in vars(job.output).items()}
    execute(job.input.notebook, job.spec | paths, job.output.page)
