import sys
from types import SimpleNamespace

import pytest
import yaml
from snakemake.cli import parse_config

from seqdfo._workflow.config import given_to, over_shipped, require_utf8
from seqdfo._workflow.plan import Plan

from helpers.commands import ROOT

OWN = "test_config:solve"


def solve(fun, x0, *, budget, noise_variance, rng, callback, step=1.0):
    """A user's solver, for its signature."""


def plan(text):
    return Plan(yaml.safe_load(text), [ROOT])


@pytest.mark.parametrize(
    ("text", "key", "expected"),
    [
        ("variances: [1, 1e-2]", "variances", [1.0, 0.01]),
        ("variances: 1e-2", "variances", [0.01]),
        ("variances: [0.01, 1e-2, '0.01']", "variances", [0.01]),
        ("variances: [0.01, 1]", "variances", [1.0, 0.01]),
        ("results: 2024", "results", "2024"),
        ("variances: 0", "variances", [0.0]),
        ("budget: 1.0e4", "budget", 10_000),
        ("budget: 10000.0", "budget", 10_000),
        ("budget: 10_000", "budget", 10_000),
        ("tau: 1e-3", "tau", 0.001),
        ("base_seed: 123456789012345678901", "base_seed", 123456789012345678901),
    ],
)
def test_numbers_as_people_write_them(text, key, expected):
    assert repr(plan(text).config[key]) == repr(expected)


def test_the_defaults_are_the_shipped_config():
    shipped = plan((ROOT / "config/config.yaml").read_text()).config
    assert plan("{}").config == shipped | {"studies": {}}


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("budgte: 5", "Unknown config key budgte. Did you mean budget?"),
        ("variances: [1, -1]", "variances must be"),
        ("variances: .nan", "variances must be"),
        ("variances: nan", "variances must be"),
        ("variances: []", "variances must be"),
        ("variances: 0,01", "variances must be"),
        ("theta: 1", "theta must be"),
        ("theta: 0", "theta must be"),
        ("gamma: 1", "gamma must be"),
        ("gamma: .inf", "gamma must be"),
        ("tau: 1", "tau must be"),
        ("tau:", "tau must be"),
        ("seeds: 2.5", "seeds must be"),
        ("seeds: yes", "seeds must be"),
        ("seeds: 100000", "from 1 to 1,000"),
        ("budget: 1e12", "from 1 to 10,000,000"),
        ("problems: nowhere.csv", "problems names nowhere.csv"),
        ("s2mpj: config", "not an S2MPJ checkout"),
        (f"results: {ROOT}/results/reference", "among the reference results"),
        ("studies: [a]", "studies must be"),
        ("studies: {reference: {}}", "reserved"),
        ("studies: {../up: {}}", "letters, digits"),
        ("studies: {a: {sedes: 3}}", "studies.a.sedes. Did you mean seeds?"),
        ("studies: {a: {tau: [0.1, 2]}}", "studies.a.tau must be"),
        ("studies: {a: {noise: pink}}", "studies.a.noise must be"),
        ("studies: {a: {max_n: 1}}", "leaves no instance"),
        ("studies: {a: {solvers: sequental}}", "Did you mean sequential?"),
        ("studies: {a: {solvers: 'absent:solve'}}", "cannot be imported"),
        ("studies: {a: {solvers: cma, evaluations_per_observation: 1}}", "cannot be used with"),
        ("time_limit: 0", "time_limit must be"),
        ("studies: {yes: {}}", "letters, digits"),
        ("studies: {a: {solvers: {label: x}}}", "studies.a.solvers.name is missing"),
        ("studies: {a: {solvers: {name: cma, lable: x}}}", "Did you mean label?"),
        ("studies: {a: {solvers: {name: cma, label: fixed}}}", "another solver's already"),
        ("studies: {a: {solvers: [{name: cma, label: x}, {name: fixed, label: x}]}}", "already"),
        ("studies: {a: {solvers: {name: cma, options: {sigma: 2}}}}", "has no option sigma"),
        ("studies: {a: {solvers: {name: fixed, options: {seeds: 2}}}}", "has no option seeds"),
        ("studies: {a: {solvers: {name: slack, options: {horizon: 0}}}}", "horizon must be a"),
        ("studies: {a: {solvers: {name: fixed, options: {horizon: 9}}}}", "no option horizon"),
        ("studies: {a: {solvers: {name: fixed, options: {theta: 2}}}}", "options.theta must be"),
        (f"studies: {{a: {{solvers: {{name: '{OWN}', options: {{stpe: 2}}}}}}}}", "mean step?"),
        (f"studies: {{a: {{solvers: {{name: '{OWN}', options: {{rng: 2}}}}}}}}", "run provides"),
        ("studies: {a: {solvers: 'test_config:plan'}}", "cannot be called as (fun, x0"),
    ],
)
def test_refusals_name_the_key(text, message):
    with pytest.raises(ValueError) as caught:
        plan(text)
    assert message in str(caught.value)


def test_a_runs_identity_is_what_can_change_it():
    def identities(change):
        study = plan(f"seeds: 1\nstudies: {{a: {{max_n: 2, {change}}}}}").studies["a"]
        return {run.identity for _, run in study.runs(study.instances, study.settings.solvers)}

    base = identities("")
    assert identities("tau: 0.5, time_limit: 1") == base < identities("seeds: 2")
    assert identities("solvers: cma") == identities("solvers: cma, theta: 0.5")
    changes = ["budget: 5", "base_seed: 1", "noise: uniform", "variance_factor: 1", "c: 2"]
    for change in [*changes, "evaluations_per_observation: 1", "variances: 2", "solvers: single"]:
        assert not identities(change) & base


def test_a_problems_ignored_bounds_are_announced(tmp_path):
    (tmp_path / "t.csv").write_text("name,n\nHS4,2\n")
    warnings = Plan({"problems": "t.csv"}, [tmp_path]).warnings
    assert warnings == ["HS4 has bounds on its variables; they are ignored."]


def test_two_tables_cannot_each_have_a_module_of_one_name(tmp_path):
    for name in "ab":
        (tmp_path / name).mkdir()
        (tmp_path / name / "t.csv").write_text("name,n\ntwin:f,1\n")
        (tmp_path / name / "twin.py").write_text("def f(n): return sum, [1]")
    with pytest.raises(ValueError, match=r"b/twin\.py is hidden by .*a/twin\.py"):
        Plan({"problems": "a/t.csv", "studies": {"s": {"problems": "b/t.csv"}}}, [tmp_path])


def given(monkeypatch, *words, config=None, files=()):
    monkeypatch.setattr(sys, "argv", ["snakemake", *words])
    settings = SimpleNamespace(replace_workflow_config=True)
    workflow = SimpleNamespace(
        is_main_process=True, overwrite_configfiles=files, config_settings=settings
    )
    return given_to(workflow, config or {})


@pytest.mark.parametrize("flag", ["--config", "-C", "--configfile"])
def test_snakemake_itself_may_not_drop_an_option(monkeypatch, flag):
    with pytest.raises(ValueError, match="keeps only the last --config"):
        given(monkeypatch, flag, "a=1", flag, "b=2")


def test_nested_options_keep_their_types(monkeypatch):
    entry = "studies={a: {solvers: [{options: {p: false, q: 3, r: '007', s: None, t: [True]}}]}}"
    config = given(monkeypatch, "--config", entry, config=parse_config([entry]))
    (solver,) = config["studies"]["a"]["solvers"]
    assert repr(solver["options"]) == repr({"p": False, "q": 3, "r": "007", "s": None, "t": [True]})


@pytest.mark.parametrize(
    "text", ["a: 1\nb: 2\na: 3", "studies:\n  a: {}\n  'a': {}", '{"a": 1,\n"b": 1,\n"a": 1}']
)
def test_a_key_that_is_given_twice(monkeypatch, tmp_path, text):
    (file := tmp_path / "mine.yaml").write_text(text)
    with pytest.raises(ValueError, match=r"mine\.yaml, line 3: the key a is given twice"):
        given(monkeypatch, files=[file])


def test_our_studies_can_be_left_out():
    own = {"studies": {"peers": {"seeds": 1}}}
    assert over_shipped(own)["studies"]["peers"]["solvers"][0] == "search"
    assert over_shipped(own | {"shipped_studies": False})["studies"] == own["studies"]


def test_a_label_from_before_the_solver_of_that_name():
    solvers = [{"name": "fixed", "label": "slack"}, "sequential"]
    study = Plan({"studies": {"a": {"solvers": solvers}}}, [ROOT]).studies["a"]
    assert study.settings.definition("slack") == ("fixed", {})


def test_labels_and_options():
    entries = f"[{{name: '{OWN}', options: {{step: 1e-2}}}}, {{name: fixed, label: 2}}, fixed]"
    runs_made = plan(f"studies: {{2024: {{solvers: {entries}, max_n: 2}}}}")
    settings = runs_made.studies["2024"].settings
    assert settings.solvers == [f"{OWN}(step=0.01)", "2", "fixed"]
    assert settings.definition(settings.solvers[0]) == (OWN, {"step": 0.01})
    assert len({path.split("/")[3] for path in runs_made.traces("2024")}) == 3


@pytest.mark.parametrize(
    ("name", "text", "message"),
    [
        ("random", "def solve(*_, **__): pass", "hidden by another module named random. Rename"),
        ("leaving", "raise SystemExit(0)", "cannot be imported: SystemExit"),
    ],
)
def test_a_solvers_file_that_cannot_be_used(tmp_path, monkeypatch, name, text, message):
    (tmp_path / f"{name}.py").write_text(text)
    monkeypatch.syspath_prepend(tmp_path)
    with pytest.raises(ValueError, match=message):
        Plan({"studies": {"a": {"solvers": f"{name}:solve"}}}, [tmp_path])


@pytest.mark.parametrize("encoding", ["utf-16", "utf-16-le", "utf-32", "cp1252"])
def test_another_encoding_is_refused_as_such(tmp_path, encoding):
    text, path = "seeds: 2\n# café\n", tmp_path / "mine.yaml"
    path.write_text(text, "utf-8-sig")
    require_utf8(path)
    path.write_text(text, encoding)
    with pytest.raises(ValueError, match=r"mine\.yaml is .* Save it as UTF-8"):
        require_utf8(path)
