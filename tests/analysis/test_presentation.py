"""Users' text and settings in CSV files and figures."""

import csv
import sys
from dataclasses import replace
from itertools import product

import pandas as pd
import pytest
from fontTools.fontBuilder import FontBuilder
from fontTools.pens.ttGlyphPen import TTGlyphPen
from matplotlib.figure import Figure
from pypdf import PdfReader

from seqdfo._analysis import fonts, style
from seqdfo._analysis.csv_files import read_csv, write_csv
from seqdfo._analysis.plots import profile_figure
from seqdfo._experiment.study import Study
from seqdfo._problems.instance import Instance

from helpers.commands import ROOT, run
from helpers.studies import SETTINGS

FORMULAS = ["=1+1", "+a", "-1+1", "@SUM(A1)", " =1", "\tx", "'=1"]


@pytest.mark.parametrize("labels", [[*FORMULAS, "'quoted'", "NA", "求解器"], ["007", "1e3", "-2"]])
def test_text_stays_text_in_a_csv_file(tmp_path, labels):
    table = pd.DataFrame({"solver": labels, "=lead": -0.5})
    write_csv(table, tmp_path / "table.csv")
    with (tmp_path / "table.csv").open(encoding="utf-8", newline="") as file:
        header, *rows = csv.reader(file)
    assert header == ["solver", "'=lead"]
    assert rows == [["'" * (label in FORMULAS) + label, "-0.5"] for label in labels]
    assert read_csv(tmp_path / "table.csv").to_dict() == table.to_dict()


@pytest.mark.parametrize("solvers", [list(style._LOOKS), ["fixed", *map(str, range(48))]])
def test_every_solver_has_a_look_of_its_own(solvers):
    looks = {(look["color"], look["linestyle"]) for look in style.line_styles(solvers).values()}
    assert len(looks) == len(solvers) >= 13


def printed(labels, path):
    figure = Figure()
    axes = figure.subplots()
    for look in style.line_styles(labels).values():
        axes.plot([0, 1], **look)
    axes.legend()
    style.save(figure, path)
    return PdfReader(path).pages[0].extract_text()


def test_labels_are_printed_as_written(tmp_path):
    labels = ["_private", r"$\bad$ or $5"]
    text = printed(labels, tmp_path / "figure.pdf")
    assert all(label in text for label in labels)


@pytest.mark.filterwarnings("ignore:Glyph")
def test_a_character_without_a_font_is_announced(tmp_path, monkeypatch):
    monkeypatch.setattr(fonts, "_installed", list)
    assert "No installed font has the characters U+4E00." in printed(["一"], tmp_path / "a.pdf")


@pytest.mark.filterwarnings("error:Glyph")
def test_an_installed_font_is_used(tmp_path, monkeypatch):
    font = FontBuilder(1000)
    font.setupGlyphOrder(names := [".notdef", "one"])
    font.setupCharacterMap({ord("一"): "one"})
    font.setupGlyf({name: TTGlyphPen(None).glyph() for name in names})
    font.setupHorizontalMetrics(dict.fromkeys(names, (1000, 0)))
    font.setupHorizontalHeader(ascent=800, descent=-200)
    font.setupNameTable({"familyName": "One", "styleName": "Regular", "psName": "One"})
    font.setupOS2()
    font.setupPost()
    font.save(tmp_path / "one.ttf")
    monkeypatch.setattr(fonts, "_installed", lambda: [str(tmp_path / "one.ttf")])
    text = printed(["一"], tmp_path / "figure.pdf")
    assert "一" in text and "No installed font" not in text


def test_a_users_matplotlibrc_changes_nothing(tmp_path):
    printed(["a_b"], tmp_path / "ours.pdf")
    (tmp_path / "matplotlibrc").write_text("text.usetex: True\nfigure.facecolor: red\n")
    paths = [str(ROOT / "src"), str(ROOT / "tests"), str(ROOT / "tests/analysis")]
    code = f"import sys, pathlib; sys.path[:0] = {paths}; import test_presentation as t; "
    run([sys.executable, "-c", code + "t.printed(['a_b'], pathlib.Path('theirs.pdf'))"], tmp_path)
    assert (tmp_path / "theirs.pdf").read_bytes() == (tmp_path / "ours.pdf").read_bytes()


@pytest.mark.parametrize("label", ["search", "a long label " * 15, "W" * 150])
def test_the_legend_fits_and_names_solvers_as_the_tables_do(label):
    solvers = [label, f"{label}2", "fixed"]
    study = Study("x", [Instance("A", 2)], replace(SETTINGS, solvers=solvers), [0.1])
    point = {"variance": 1, "tau": 0.1, "x": 1.0, "share": 0, "low": 0, "high": 0}
    cases = product(solvers, ("performance", "data"))
    figure = profile_figure(
        study, pd.DataFrame(point | {"solver": s, "profile": p} for s, p in cases)
    )
    figure.draw_without_rendering()
    (legend,) = figure.legends
    assert all(figure.bbox.contains(*corner) for corner in legend.get_window_extent().corners())
    assert figure.axes[0].get_window_extent().height > 1.5 * figure.dpi
    shown = ["".join(text.get_text().split()) for text in legend.get_texts()]
    assert shown == ["".join(solver.split()) for solver in solvers]
