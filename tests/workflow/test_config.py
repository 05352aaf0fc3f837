import re
import tomllib

import pooch
import pytest

from eegrepro import InputError, catalogue
from eegrepro.assets import PACKAGE, ROOT, load_yaml
from eegrepro.steps.config import load_config
from eegrepro.steps.plan import Plan
from eegrepro.steps.scratch import environment_file

BONN = {"paper": "yucel", "dataset": "bonn"}


@pytest.mark.parametrize(
    ("overlay", "message"),
    [
        ({"miror": "x"}, "miror: unknown key; did you mean 'mirror'?"),
        ({"yucel": {"binz": 3}}, "yucel.binz: unknown key; did you mean 'bins'?"),
        ({"yucel": {"k": 0}}, "yucel.k: 0 is less than the minimum"),
        ({"yucel": {"settle": "nan"}}, "yucel.settle: nan is not a finite number"),
        ({"offline": "maybe"}, "offline: 'maybe' is not of type 'boolean'"),
        ({"studies": [BONN | {"params": {"drows": 1}}]}, "studies[0].params.drows: unknown key"),
        ({"studies": [BONN | {"paper": "yücel"}]}, "did you mean 'yucel'?"),
        ({"studies": [BONN | {"dataset": "bon"}]}, "did you mean 'bonn'?"),
        ({"studies": [BONN, BONN]}, "listed twice"),
        ({"datasets": {"lab": {"shet": "a"}}}, "datasets.lab.shet: unknown key"),
        ({"datasets": {"../lab": {"sheet": "a"}}}, "does not match"),
        ({"datasets": {"bonn": {"params": {"yucel": {"kk": 1}}}}}, "params.yucel.kk: unknown key"),
    ],
)
def test_a_fault_is_named(overlay, message):
    with pytest.raises(InputError, match=re.escape(message)):
        load_config(overlay)


def test_text_from_the_command_line_is_converted():
    config = load_config(
        {"offline": "true", "batch_size": "null", "yucel": {"k": "5", "settle": "9e-1"}}
    )
    assert (config["offline"], config["batch_size"]) == (True, None)
    assert config["yucel"] == load_config({"yucel": {"k": 5}})["yucel"]


def test_a_study_overrides_its_dataset_which_overrides_the_paper():
    overlay = {
        "yucel": {"k": 1, "bins": 2, "draws": 1},
        "datasets": {"bonn": {"params": {"yucel": {"bins": 4, "draws": 2}}}},
        "studies": [BONN | {"params": {"draws": 3}}],
    }
    (study,) = load_config(overlay)["studies"]
    assert [study["params"][key] for key in ("k", "bins", "draws")] == [1, 4, 3]


def test_the_cache_is_the_configs_then_the_environments_then_poochs(monkeypatch):
    monkeypatch.delenv("EEGREPRO_CACHE", raising=False)
    assert load_config({})["cache"] == str(pooch.os_cache("eegrepro"))
    monkeypatch.setenv("EEGREPRO_CACHE", "/a")
    assert [load_config(overlay)["cache"] for overlay in ({}, {"cache": "/b"})] == ["/a", "/b"]


def test_only_the_committed_manifest_is_a_papers_own_data():
    manifest = str(ROOT / "config/manifests/bonn.tsv")
    plan = Plan(load_config({"datasets": {"copy": {"source": "bonn", "manifest": manifest}}}))
    assert "yucel" in plan.facts("bonn")["own_data_of"]
    assert not plan.dataset("bonn").simulated
    assert (plan.facts("copy")["own_data_of"], plan.dataset("copy").simulated) == ([], True)


@pytest.mark.parametrize("size", [None, 1, 7, 999])
def test_batches_hold_each_recording_once(size):
    batches = Plan(load_config({"batch_size": size})).batches("bonn")
    assert len({name for batch in batches for name in batch}) == sum(map(len, batches)) == 500
    assert len(batches[0]) == min(size or 125, 500)


@pytest.mark.parametrize("paper", catalogue.PAPERS)
def test_every_parameter_has_a_default_and_is_used(paper):
    defaults = load_config({})[paper]
    assert set(defaults) == set(catalogue.schema(paper)["properties"])
    folder = PACKAGE.parent / catalogue.PAPERS[paper].replace(".", "/")
    code = "".join(path.read_text() for path in folder.glob("*.py"))
    for other in catalogue.feature_sets():
        code += repr([*catalogue.about(other)["feature_set"].get("constants", {})])
    assert [key for key in defaults if not re.search(f"[\"']{key}[\"']", code)] == []


def test_every_key_is_commented():
    lines = (ROOT / "config/config.yaml").read_text().splitlines()
    bare = [
        line
        for above, line in zip(["", *lines], lines, strict=False)
        if re.match(r"( {2})?\w[\w-]*:", line)
        and "#" not in line
        and not above.lstrip().startswith("#")
    ]
    assert bare == []


def test_the_pins_cover_the_package_and_reach_conda_from_their_one_place():
    pins = re.findall(r"^[\w-]+==.*", (ROOT / "envs/requirements.txt").read_text(), re.M)
    project = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]
    needed = {re.match(r"[\w-]+", requirement)[0] for requirement in project["dependencies"]}
    assert needed <= {pin.partition("==")[0] for pin in pins}
    committed, built = load_yaml("envs/environment.yaml"), load_yaml(environment_file())
    assert committed["dependencies"][-1] == {"pip": ["-r requirements.txt"]}
    assert built["dependencies"] == [*committed["dependencies"][:-1], {"pip": pins}]
    assert built["channels"] == ["conda-forge"]
