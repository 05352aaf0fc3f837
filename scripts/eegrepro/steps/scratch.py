"""Files that Snakemake wants while it plans, made from text that we keep elsewhere.

They lie in a temporary folder, since planning writes nothing into the project.
"""

import hashlib
import re
import tempfile
from functools import cache
from pathlib import Path

import yaml

from eegrepro.assets import ROOT, load_yaml


def caption_file(text: str) -> Path:
    """`snakemake --report` wants each caption in a file of its own; ours stand in about.yaml."""
    name = f"{hashlib.sha256(text.encode()).hexdigest()}.rst"
    return _write(name, re.sub(r"([*|_`{])", r"\\\1", text) + "\n")


def environment_file() -> Path:
    """envs/environment.yaml, with the pins of requirements.txt written into it.

    Snakemake builds from a copy of the file, beside which pip would not find the pins. It also
    builds again only when the file's own text changes.
    """
    environment = load_yaml("envs/environment.yaml")
    lines = (ROOT / "envs/requirements.txt").read_text().splitlines()
    environment["dependencies"][-1]["pip"] = [line for line in lines if "==" in line]
    return _write("environment.yaml", yaml.safe_dump(environment))


def _write(name: str, text: str) -> Path:
    path = Path(_folder().name, name)
    path.write_text(text, encoding="utf-8")
    return path


@cache
def _folder() -> tempfile.TemporaryDirectory[str]:
    """It is deleted when Python ends."""
    return tempfile.TemporaryDirectory(prefix="eegrepro-")
