"""The detection study takes a paper's features from that paper's own study, where it can."""

from dataclasses import replace
from importlib import import_module

import numpy as np
import pytest

from eegrepro import catalogue
from eegrepro.detection.features import extract
from eegrepro.feature_sets.registry import OF_PAPERS, settings_of
from eegrepro.formats.features import Facts, write_features
from eegrepro.recording import Recording, Segment
from support import params_of, planned

STORED = [paper for paper in OF_PAPERS if catalogue.about(paper)["feature_set"].get("stored")]


def noise(rate, seed=0):
    """With a gap, a flat lead, and a second in which every lead is flat."""
    x = np.random.default_rng(seed).normal(0, 30, (4, round(40 * rate)))
    x[1], x[:, round(9 * rate) : round(11 * rate)] = 0, 0
    gap = round(20.3 * rate)
    segments = [Segment(0, gap, 0.0), Segment(gap, x.shape[1], 100.0)]
    recording = Recording.from_array(x, rate, ["C3", "C4", "P3", "P4"])
    return replace(recording, name="a/1", segments=segments)


def store(paper, recording, folder, **facts):
    features = import_module(OF_PAPERS[paper]).extract(recording, params_of(paper))
    write_features(folder / "a%2F1.npz", Facts(**facts), features.arrays)


def values(paper, recording, **params):
    sets = {paper: settings_of(paper, catalogue.defaults())}
    arrays = extract(recording, {"sets": sets, **params}).arrays
    return arrays[f"names.{paper}"].tolist(), arrays[f"values.{paper}"]


def test_a_paper_says_so_if_its_set_can_be_read_back():
    readable = [p for p, name in OF_PAPERS.items() if import_module(name).FEATURE_SET.from_stored]
    assert readable == STORED
    assert {"tito", "shrestha"} <= set(STORED)


@pytest.mark.parametrize("rate", [256, 173.61, 64])
@pytest.mark.parametrize("paper", STORED)
def test_stored_features_give_what_their_signal_gives(paper, rate, tmp_path):
    store(paper, noise(rate), tmp_path)
    names, computed = values(paper, noise(rate))
    # Another signal, so that only the file can give the same values.
    read_names, read = values(paper, noise(rate, seed=1), stored={paper: tmp_path})
    assert read_names == names
    np.testing.assert_array_equal(read, computed)


@pytest.mark.parametrize("facts", [None, {"fault": "too short"}, {"release": "0.1.0"}])
def test_a_missing_faulty_or_older_file_is_passed_over(facts, tmp_path):
    if facts:
        store("tito", noise(64, seed=1), tmp_path, **facts)
    _, read = values("tito", noise(64), stored={"tito": tmp_path})
    np.testing.assert_array_equal(read, values("tito", noise(64))[1])


@pytest.mark.slow
def test_only_a_study_on_the_same_data_with_the_same_settings_is_waited_for(tmp_path):
    def jobs(*studies):
        config = {"studies": [{"paper": "detection", "dataset": "sim-detection"}, *studies]}
        return {rule for rule in planned(tmp_path, "detection", config=config) if "_feat" in rule}

    tito, shrestha = ({"paper": name, "dataset": "sim-detection"} for name in ("tito", "shrestha"))
    assert jobs(tito, shrestha) == {"detection_features", "tito_features", "shrestha_features"}
    others = tito | {"params": {"radius": 20}}, shrestha | {"dataset": "sim-shrestha"}
    assert jobs(*others) == {"detection_features"}
