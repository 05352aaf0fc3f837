"""Snakemake does not see library code, so each rule carries a hash of the code it depends on."""

import hashlib
import re
from functools import cache
from pathlib import Path

from eegrepro.assets import PACKAGE

_IMPORT = re.compile(r"^\s*from (eegrepro[\w.]*) import (\([^)]*\)|.*)", re.M)


def code_hash(*modules: str) -> str:
    """A digest of these modules and of all that they import from eegrepro, directly or not."""
    seen: set[str] = set()
    waiting = list(modules)
    while waiting:
        module = waiting.pop()
        if module not in seen:
            seen.add(module)
            waiting += _imports(module)
    return hashlib.sha256("".join(map(_source, sorted(seen))).encode()).hexdigest()[:16]


def files_hash(*paths: Path) -> str:
    return hashlib.sha256(b"".join(path.read_bytes() for path in sorted(paths))).hexdigest()[:16]


@cache
def _source(module: str) -> str:
    """Empty for a name that is a function or a package rather than a module."""
    path = PACKAGE.joinpath(*module.split(".")[1:]).with_suffix(".py")
    return path.read_text(encoding="utf-8") if path.is_file() else ""


@cache
def _imports(module: str) -> list[str]:
    found = []
    for parent, names in _IMPORT.findall(_source(module)):
        is_module = bool(_source(parent))
        found += [parent] if is_module else [f"{parent}.{n}" for n in re.findall(r"\w+", names)]
    return found
