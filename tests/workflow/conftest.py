"""Fixtures that give a test a folder in which to run the workflow."""

import pytest

from helpers.workflows import Checkout, StudyFolder


@pytest.fixture(scope="session")
def smoke_run(tmp_path_factory):
    """A checkout after one smoke run, at an awkward path and beside another python3 kernel.

    Tests must not change it.
    """
    checkout = Checkout.create(tmp_path_factory.mktemp("smoke") / "my réplication")
    (kernel := checkout.folder.parent / "jupyter/kernels/python3").mkdir(parents=True)
    (kernel / "kernel.json").write_text('{"argv": ["false"], "display_name": "not ours"}')
    checkout.output = checkout.run(variables={"JUPYTER_PATH": str(kernel.parent.parent)})
    return checkout


@pytest.fixture
def smoke_run_copy(smoke_run, tmp_path):
    """A copy of `smoke_run` that the test may change."""
    return smoke_run.copy(tmp_path / "copy")


@pytest.fixture
def clean_checkout(tmp_path):
    """A copy of the project in which nothing has run yet."""
    return Checkout.create(tmp_path / "fresh")


@pytest.fixture
def user_study(tmp_path):
    """A user's folder with their own solver, problem and config."""
    return StudyFolder.create(tmp_path / "my study")
