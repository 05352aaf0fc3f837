import shlex
import shutil
import subprocess

import numpy as np
import pandas as pd
import pytest

from eegrepro import Event, feature_table, read_recording
from eegrepro.assets import ROOT
from eegrepro.datasets.simulation import write_edf
from eegrepro.feature_sets.registry import BUILT_IN
from precision import rounding
from support import planned, snakemake

MINE = 'from beside import GAIN\ndef peak(x, rate):\n    return {"peak": GAIN * x.max(-1)}\n'


@pytest.fixture
def config(tmp_path):
    """Two recordings with no labels and different channels, and a function in two files."""
    signals = np.random.default_rng(0).normal(0, 30, (2, 8 * 64))
    write_edf(tmp_path / "=a.edf", signals, 64, ["C3", "C4"], [Event(2, 3, "seizure")])
    write_edf(tmp_path / "b.edf", signals, 64, ["C4", "O1"])
    (tmp_path / "sheet.csv").write_text("path\n=a.edf\nb.edf\n")
    (tmp_path / "mine.py").write_text(MINE)
    (tmp_path / "beside.py").write_text("GAIN = 1\n")
    return {
        "batch_size": 2,
        "datasets": {"lab": {"sheet": "sheet.csv"}},
        "feature_sets": {"mine": {"function": "mine.py:peak"}},
    }


@pytest.mark.slow
def test_a_users_set_is_exported_and_an_edit_reruns_it_alone(tmp_path, config):
    assert planned(tmp_path, "features", config=config)["features_table"] == len(BUILT_IN) + 1
    files = [f"results/features/lab/{name}.tsv.gz" for name in ("mine", "yucel")]
    assert "64 Hz cannot hold the gamma subband" in snakemake(tmp_path, *files, config=config)
    table = pd.read_csv(tmp_path / files[0], sep="\t")
    assert [*table] == [
        *("recording", "subject", "group", "onset", "duration", "seizure"),
        *("peak", "peak_C3", "peak_C4", "peak_O1"),
    ]
    assert table.groupby("recording").seizure.agg(list).to_dict() == {
        "'=a": [0, 0, 1, 1, 1, 0, 0, 0],
        "b": [0] * 8,
    }
    direct = feature_table(read_recording(tmp_path / "b.edf"), lambda x, rate: {"peak": x.max(-1)})
    np.testing.assert_allclose(table[direct.columns][8:], direct, rtol=rounding(np.float32))
    assert planned(tmp_path, *files, config=config) == {}
    (tmp_path / "beside.py").write_text("GAIN = float('nan')\n")
    output = snakemake(tmp_path, *files, config=config, fails=True)
    assert "feature set 'mine', on b: 'peak' is NaN on C4 at 0 s" in output
    assert (tmp_path / files[1]).stat().st_mtime < (tmp_path / "beside.py").stat().st_mtime


def test_a_public_datasets_table_can_be_asked_for_without_a_study(tmp_path):
    jobs = planned(tmp_path, "results/features/bonn/tito.tsv.gz", config={"studies": []})
    assert jobs["download_bonn"] == jobs["features_table"] == 1


@pytest.mark.slow
def test_the_worked_example_runs_as_written_and_an_edit_reruns_only_what_used_it(tmp_path):
    shutil.copytree(ROOT / "docs/example", tmp_path / "docs/example")
    commands = (ROOT / "docs/features.md").read_text().split("```sh\n")[-1].split("```")[0]

    def run(line):
        program, *arguments = shlex.split(line)
        done = subprocess.run([ROOT / program, *arguments], cwd=tmp_path, capture_output=True)
        assert done.returncode == 0, done.stderr.decode()[-3000:]

    for line in commands.splitlines():
        run(line)
    ranking = pd.read_csv(tmp_path / "results/comparison/mylab/ranking.tsv", sep="\t")
    assert {"mine", "tito", "bandpower"} <= set(ranking.features)
    files = [*tmp_path.glob("results/features/mylab/*.gz"), *tmp_path.glob("results/**/*.npz")]
    before = {file: file.stat().st_mtime_ns for file in files}
    function = tmp_path / "docs/example/my_features.py"
    function.write_text(function.read_text().replace("log1p", "sqrt"))
    run(line)
    changed = {file for file in files if file.stat().st_mtime_ns != before[file]}
    assert changed == {file for file in files if "mine" in str(file.relative_to(tmp_path))} != set()
