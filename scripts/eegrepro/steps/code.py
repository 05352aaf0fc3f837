"""Snakemake does not see library code, so each rule carries a hash of the code it depends on."""

import hashlib
import re
from collections.abc import Iterator
from functools import cache
from pathlib import Path

from eegrepro.assets import PACKAGE

# Every job parses the Snakefile, and these patterns take a tenth of the time that `ast` would.
_FROM_IMPORT = re.compile(r"^\s*from (eegrepro[\w.]*) import (\([^)]*\)|.*)", re.M)
_PLAIN_IMPORT = re.compile(r"^\s*import (eegrepro[\w.]*(?: as \w+)?)", re.M)
_NAME_AND_ALIAS = re.compile(r"([\w.]+)(?: as (\w+))?")
_STUB_IMPORT = re.compile(r"^from \.([\w.]*) import (\([^)]*\)|.*)", re.M)


def code_hash(*modules: str) -> str:
    """A digest of these modules and of all that they import from eegrepro, directly or not."""
    sources = map(_source, sorted(modules_reached(*modules)))
    return hashlib.sha256("".join(sources).encode()).hexdigest()[:16]


def files_hash(*paths: Path) -> str:
    return hashlib.sha256(b"".join(path.read_bytes() for path in sorted(paths))).hexdigest()[:16]


def modules_reached(*modules: str) -> set[str]:
    seen: set[str] = set()
    waiting = list(modules)
    while waiting:
        module = waiting.pop()
        if module not in seen:
            seen.add(module)
            waiting += _imports(module)
    return seen


@cache
def _imports(module: str) -> list[str]:
    """The modules of eegrepro that this one imports, or uses through a package, as `dsp.cao`."""
    source = _source(module)
    imported = [_NAME_AND_ALIAS.findall(text)[0] for text in _PLAIN_IMPORT.findall(source)]
    for parent, names in _FROM_IMPORT.findall(source):
        for name, alias in _NAME_AND_ALIAS.findall(names.partition("#")[0]):
            imported.append((f"{parent}.{name}", alias or name))
    found = []
    for dotted, alias in imported:
        if home := _home(dotted):
            found.append(home)
        else:
            used = re.findall(rf"\b{re.escape(alias or dotted)}((?:\.\w+)+)", source)
            found += filter(None, (_home(dotted + attributes) for attributes in used))
    return found


@cache
def _home(dotted: str) -> str | None:
    """The module in which a dotted name is defined; None for a package."""
    place, *parts = dotted.split(".")
    for part in parts:
        place = dict(_lazy_names(place)).get(part, f"{place}.{part}")
        if _source(place):
            return place
    return None


def _lazy_names(package: str) -> Iterator[tuple[str, str]]:
    """Each name that a package loads lazily, and its module, from the package's stub."""
    for module, names in _STUB_IMPORT.findall(_text(_path(package) / "__init__.pyi")):
        for name, _ in _NAME_AND_ALIAS.findall(names):
            yield name, f"{package}.{module or name}"


@cache
def _source(module: str) -> str:
    """Empty for a name that is a function or a package rather than a module."""
    return _text(_path(module).with_suffix(".py"))


def _path(module: str) -> Path:
    return PACKAGE.joinpath(*module.split(".")[1:])


@cache
def _text(path: Path) -> str:
    return path.read_text(encoding="utf-8") if path.is_file() else ""
