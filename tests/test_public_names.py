"""Every public name has a docstring that describes each parameter, and all the examples run."""

import doctest
import inspect
import re
from functools import cached_property
from importlib import import_module

import numpy as np
import pytest

import eegrepro
from eegrepro import catalogue
from eegrepro.assets import ROOT
from support import shared

MANUAL = (ROOT / "docs/library.md").read_text()
PAPERS = [package for package in catalogue.PAPERS.values() if ".papers." in package]
# scikit-learn documents these for all estimators.
CONVENTIONAL = {"self", "cls", "X", "y", "sample_weight", "input_features"}


def public_names():
    """Yield the full name and the object of each public function and class."""
    for package in map(import_module, ["eegrepro", "eegrepro.dsp", *PAPERS]):
        for name in getattr(package, "__all__", ()):
            if callable(found := getattr(package, name)):
                yield f"{package.__name__}.{name}", found


def own_members(name, cls):
    """Yield the public methods and properties that the class itself defines."""
    for key, member in vars(cls).items():
        is_code = inspect.isroutine(member) or isinstance(member, property | cached_property)
        if is_code and not key.startswith("_") and not re.fullmatch(r"set_\w+_request", key):
            yield f"{name}.{key}", getattr(cls, key)


NAMES = dict(public_names())
MEMBERS = dict(
    each for name, cls in NAMES.items() if inspect.isclass(cls) for each in own_members(name, cls)
)
EVERYTHING = NAMES | MEMBERS


def described(docstring):
    """The names that head an entry under "Parameters" or "Attributes", in numpy's style."""
    parts = re.split(r"^(\w[\w ]*)\n-{3,}\n", docstring, flags=re.M)
    sections = dict(zip(parts[1::2], parts[2::2], strict=True))
    text = "\n".join(sections.get(heading, "") for heading in ("Parameters", "Attributes"))
    return set(re.findall(r"\w+", " ".join(re.findall(r"^\S[^:\n]*", text, re.M))))


def parameters(found):
    # An exception takes a message, and users never construct a LoadedDataset.
    if not callable(found) or found in (eegrepro.InputError, eegrepro.LoadedDataset):
        return set()
    return {name for name in inspect.signature(found).parameters if not name.startswith("_")}


@pytest.mark.parametrize("name", EVERYTHING)
def test_it_has_a_docstring_that_describes_every_parameter(name):
    found = EVERYTHING[name]
    assert found.__doc__, "it has no docstring of its own"
    needed = parameters(found) - (CONVENTIONAL if name in MEMBERS else set())
    assert needed - described(inspect.cleandoc(found.__doc__)) == set()


@pytest.mark.parametrize("name", [n for n in EVERYTHING if ">>>" in (EVERYTHING[n].__doc__ or "")])
def test_its_example_runs(name):
    found = EVERYTHING[name]
    scope = {**vars(inspect.getmodule(found)), "np": np}
    example = doctest.DocTestParser().get_doctest(found.__doc__, scope, name, None, 0)
    assert not doctest.DocTestRunner().run(example).failed


@pytest.mark.parametrize("name", NAMES)
def test_the_manual_names_it(name):
    last = name.rpartition(".")[2]
    assert re.search(rf"`[\w.]*\b{last}\b", MANUAL)


def test_each_call_that_the_manual_shows_is_public_and_takes_those_arguments():
    calls = re.findall(r"`([\w.]+)(\([^`]*\))`", MANUAL)
    assert len(calls) > 30
    for name, arguments in (call for call in calls if call[0] != "help"):
        fitting = [found for full, found in EVERYTHING.items() if full.endswith(f".{name}")]
        shown = set(re.findall(r"(?:\(|, )\**([a-z_]+)", arguments))
        assert any(shown <= set(inspect.signature(each).parameters) for each in fitting), name


def scores_of_the_example(capsys, page=MANUAL):
    exec(re.search(r"```python\n(.*?)```", page, re.S)[1], {})
    return [float(line.split()[-1]) for line in capsys.readouterr().out.splitlines()]


@pytest.mark.slow
def test_the_opening_example_separates_a_simulated_cohort(monkeypatch, tmp_path, capsys):
    cohort = eegrepro.load_dataset("sim-yucel", cache=tmp_path)
    cohort.sheet["origin"] = cohort.sheet.person
    monkeypatch.setattr(eegrepro, "load_dataset", {"bonn": cohort}.get)
    assert scores_of_the_example(capsys) == pytest.approx([1, 1], abs=0.1)
    readme = (ROOT / "README.md").read_text()
    assert scores_of_the_example(capsys, readme) == pytest.approx([1], abs=0.1)


@pytest.mark.slow
def test_the_opening_example_gives_on_bonn_what_the_manual_says(monkeypatch, tmp_path, capsys):
    monkeypatch.setenv("EEGREPRO_MIRROR", str(shared("mirror/bonn").parent))
    monkeypatch.setenv("EEGREPRO_CACHE", str(tmp_path))
    stated = map(float, re.search(r"prints (0\.\d+) and (0\.\d+)", MANUAL).groups())
    assert scores_of_the_example(capsys) == pytest.approx([*stated], abs=0.02)
