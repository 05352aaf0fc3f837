import hashlib
import shutil
import zipfile

import pytest

from support import prepare


@pytest.fixture(scope="session")
def cohort(tmp_path_factory):
    """A folder of simulated text recordings."""
    return prepare(tmp_path_factory.mktemp("cohort"), "sim-yucel").parent


@pytest.fixture(scope="session")
def make_lab(cohort):
    """Writes a user's folder of twelve recordings with its sheet, and returns the sheet."""

    def make(folder):
        folder.mkdir(parents=True)
        rows = ["path,group,rate"]
        for group in ("healthy", "interictal", "ictal"):
            for name in (f"{group}-{number:02d}.txt" for number in range(1, 5)):
                shutil.copy(cohort / name, folder)
                rows.append(f"{name},{group},173.61")
        (folder / "recordings.csv").write_text("\n".join(rows) + "\n")
        return folder / "recordings.csv"

    return make


@pytest.fixture
def bonn_mirror(cohort, tmp_path):
    """A mirror of short simulated archives under Bonn's names, and their test manifest."""
    (tmp_path / "mirror/bonn").mkdir(parents=True)
    rows = ["path\tbytes\thash\tsources"]
    groups = ("healthy", "healthy", "interictal", "interictal", "ictal")
    for letter, group in zip("ZONFS", groups, strict=True):
        path = tmp_path / f"mirror/bonn/{letter}.zip"
        with zipfile.ZipFile(path, "w") as archive:
            for n in range(100):
                lines = (cohort / f"{group}-{n % 30 + 1:02d}.txt").read_text().split()
                archive.writestr(f"{letter}{n + 1:03d}.txt", "\n".join(lines[n * 9 :][:900]))
        digest = hashlib.sha256(path.read_bytes()).hexdigest()
        rows.append(f"{path.name}\t{path.stat().st_size}\tsha256:{digest}\t")
    (tmp_path / "manifest.tsv").write_text("\n".join(rows) + "\n")
    return tmp_path / "mirror", tmp_path / "manifest.tsv"
