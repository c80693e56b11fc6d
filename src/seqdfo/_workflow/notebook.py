"""Executes the verification notebook, and writes it as an HTML page that works offline."""

import json
import os
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

import nbformat
from nbclient.exceptions import CellExecutionError
from nbconvert import HTMLExporter
from nbconvert.preprocessors import ExecutePreprocessor

from seqdfo._files import replacing
from seqdfo._workflow.locations import ROOT

_TEMPLATE = ROOT / "workflow/notebooks/offline.html.j2"
# An extra last cell that lists the kernel's modules, and which the page leaves out. For an
# installed package one file is enough, as it is tracked by its version.
_LIST_MODULES = """
import json, sys
names = [name for name in sys.modules if "." not in name or name.startswith("seqdfo.")]
print(json.dumps([getattr(sys.modules[name], "__file__", None) for name in names]))
"""


def execute(source: Path, settings: dict[str, Any], page: Path) -> list[str]:
    """Run the notebook with these settings, write it to `page`, and return its modules' files.

    The caller needs those files because its tracker cannot see into the kernel's process.
    """
    os.environ["SEQDFO_NOTEBOOK"] = json.dumps(settings)
    os.environ.pop("JUPYTER_PATH", None)  # its kernels and templates would come first
    os.environ["JUPYTER_PREFER_ENV_PATH"] = "1"  # this environment's python3, not the user's
    notebook = nbformat.read(source, as_version=4)
    notebook.cells.append(nbformat.v4.new_code_cell(_LIST_MODULES))
    try:
        with TemporaryDirectory() as os.environ["IPYTHONDIR"]:  # without the user's start-up files
            ExecutePreprocessor(kernel_name="python3", timeout=600).preprocess(notebook)
    except CellExecutionError as error:
        raise RuntimeError(f"The notebook stopped. {error.evalue}") from error
    printed = [out.text for out in notebook.cells.pop().outputs if out.get("name") == "stdout"]
    exporter = HTMLExporter(
        raw_template=_TEMPLATE.read_text(encoding="utf-8"),
        exclude_input_prompt=True,
        exclude_output_prompt=True,
    )
    with replacing(page) as draft:
        draft.write_text(exporter.from_notebook_node(notebook)[0], encoding="utf-8")
    return list(filter(None, json.loads("".join(printed))))
