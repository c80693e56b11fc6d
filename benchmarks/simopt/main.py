"""Runs the studies of config.yaml, and copies their reports and main tables to one folder."""

import argparse
import shutil
import subprocess
import sys
from pathlib import Path

import yaml

HERE = Path(__file__).resolve().parent
ROOT = HERE.parent.parent
COPIED = ("report.pdf", "summary.csv", "gaps.csv")

parser = argparse.ArgumentParser(description=__doc__, epilog="Other options go to Snakemake.")
parser.add_argument("--cache", type=Path, default=ROOT / "results/.simopt", help="to work in")
parser.add_argument("--out", type=Path, default=HERE / "results", help="to copy to")
options, others = parser.parse_known_args()
studies = yaml.safe_load((HERE / "config.yaml").read_bytes())["studies"]

command = [sys.executable, "-P", "-m", "snakemake", *(f"results/{s}/report.pdf" for s in studies)]
command += ["--snakefile", ROOT / "workflow/Snakefile", "--configfile", HERE / "config.yaml"]
command += ["--directory", options.cache, "--cores", "all", *others]
if status := subprocess.call(command):
    sys.exit(status)
for study in studies:
    (options.out / study).mkdir(parents=True, exist_ok=True)
    for name in COPIED:
        shutil.copyfile(options.cache / "results" / study / name, options.out / study / name)
