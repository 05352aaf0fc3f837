"""The files of marks that lie beside a recording."""

import os
import re
from pathlib import Path
from typing import NamedTuple

from eegrepro.formats.archive import ending
from eegrepro.formats.sidecars import Sidecars
from eegrepro.formats.tabular import decode
from eegrepro.formats.text import TEXT_ENDINGS
from eegrepro.formats.vendor import FORMATS, main_file

# What follows a recording's stem in the name of a file of its marks. The first one found is used.
_OWN_FILES = ["_events.tsv", ".seizures", ".csv_bi", ".tse_bi", ".csv", ".tse", "_a1.tsv"]
_TUSZ_CSV = re.compile(r"csv_v\d|channel\W+start_time\W+stop_time")
# A list of the marks of all the recordings in its folder.
_LIST = re.compile(r".*(summary|seizures?[-_ ]?list).*\.txt")
# A table that may hold the marks of several recordings, though none names it.
_SHARED_TABLE = re.compile(
    r"(all[-_ ]?)?((seizure|annotation)s?([-_ ]?[a-z]+)?|events|labels|marks)"
    r"\.(csv|tsv|txt|xlsx)"
)
# What follows a recording's stem in the name of any other file that may hold its marks.
_NAMESAKE = re.compile(r"([-_. ](annot|event|mark|label|seiz|sz|summary|a\d)[^.]*)?\.[^.]+")
SIGNAL_ENDINGS = {".edf", ".bdf", ".rec", ".npy", ".mat", *FORMATS}
_NO_MARKS = {".png", ".jpg", ".pdf", ".avi", ".mp4", ".md5", ".sha256", ".zip", ".gz", ".npz"}
_NO_MARKS |= {".py", ".m", ".html", ".svg", ".hea", *SIGNAL_ENDINGS}


class Companions(NamedTuple):
    """A recording's files of marks.

    `table` is the one that the user names, or else its `_events.tsv`. `lists` serve its whole
    folder, and `own` bear its name. `unknown` may hold marks too, and are not read.
    """

    table: Path | None
    lists: list[Path]
    own: list[Path]
    unknown: list[Path]

    @property
    def readable(self) -> list[Path]:
        """In the order of preference."""
        return [*filter(None, [self.table]), *self.lists, *self.own]


def stem(path: Path) -> str:
    return Path(re.sub(r"\.gz$", "", path.name, flags=re.I)).stem


def _starts(path: Path) -> list[str]:
    """How the names of a recording's other files start. BIDS leaves `_eeg` out of them."""
    return [*dict.fromkeys([stem(path), re.sub(r"_i?eeg$", "", stem(path))])]


def sidecar(path: Path, kind: str, sidecars: Sidecars | None = None) -> Path | None:
    """The `_events.tsv` or `_channels.tsv` beside a recording, or the one that it inherits."""
    sidecars = sidecars or Sidecars()
    for start in _starts(path):
        # A link that dangles counts, or a file that was never fetched would mean "no seizures".
        if beside := sidecars.starting_with(path.parent, f"{start}_{kind}.tsv").get(""):
            return beside
    return sidecars.nearest(path, f"{kind}.tsv")


def find_companions(path: Path, events: Path | None, sidecars: Sidecars) -> Companions:
    """`events` is the file that the user names, if any. It goes before all others."""
    namesakes = {
        rest.removeprefix(ending(path)) if rest.count(".") > 1 else rest: file
        for start in reversed(_starts(path))
        for rest, file in sidecars.starting_with(path.parent, start).items()
        if file != path
    }
    table = events or sidecar(path, "events", sidecars)
    own = [namesakes[rest] for rest in _OWN_FILES if rest in namesakes]
    # A .csv beside a recording may be anything, unless it starts as TUSZ's do.
    own = [file for file in own if ending(file) != ".csv" or _TUSZ_CSV.search(_head(file))]
    lists = [file for file in sidecars.matching(path.parent, _LIST) if _is_list(file)]
    taken = [*filter(None, [table]), *lists, *own, *sidecars.files(path)]
    unknown = [
        file
        for rest, file in namesakes.items()
        if _NAMESAKE.fullmatch(rest) and _others([file], taken) and _may_hold_marks(file, rest)
    ]
    if not (table or lists or own):
        shared = [*filter(_may_be_shared, sidecars.matching(path.parent, _SHARED_TABLE))]
        unknown += _others(shared, [path, *unknown])
    named = [table] if table else []
    return Companions(table, _others(lists, named), _others(own, named), unknown)


def _others(files: list[Path], taken: list[Path]) -> list[Path]:
    """Those of the files that are none of the `taken`, by any spelling of their paths."""

    def is_same(first: Path, second: Path) -> bool:
        return first == second or (
            first.name.lower() == second.name.lower()
            and os.path.realpath(first) == os.path.realpath(second)
        )

    return [file for file in files if not any(is_same(file, other) for other in taken)]


def _head(file: Path) -> str:
    try:
        with file.open("rb") as stream:
            return decode(stream.read(8192))
    except OSError:
        return ""


def _is_list(file: Path) -> bool:
    """A summary.txt may be anything. One that cannot be opened counts, so that it is reported."""
    head = _head(file)
    return bool(re.search(r"(?i)file\s*name\s*:", head)) or not file.exists()


def _may_be_shared(table: Path) -> bool:
    """A labels.csv that gives no times is a sheet of recordings."""
    return table.stem.lower() != "labels" or bool(re.search(r"(?i)onset|start", _head(table)))


def _may_hold_marks(file: Path, rest: str) -> bool:
    """`rest` is what follows the recording's stem in the file's name."""
    if file.is_dir():
        return False
    if re.search(r"annot|event|mark|label", rest):
        return True
    if ending(file) == ".rec":  # An old ending of EDF, and that of the TUH event corpus's marks.
        return not _head(file).startswith("0       ")
    if ending(file) in _NO_MARKS or main_file(file):
        return False
    if ending(file) in (*TEXT_ENDINGS, ".json"):
        # It may be the same signal as text, or the recording's settings.
        head = _head(file)
        is_short_table = len(head) < 200 and ending(file) != ".json"
        return is_short_table or bool(re.search(r"(?i)seiz|ictal|\bsz|onset|start|annot", head))
    return True
