"""Text and tables as people save them: any common encoding, delimiter and decimal mark."""

import codecs
import contextlib
import csv
import io
import math
import re
import zipfile
from collections.abc import Callable
from pathlib import Path
from typing import Any, NamedTuple

from eegrepro.errors import InputError, refuse
from eegrepro.limits import check_limit

MISSING = {"", "n/a", "na", "nan", "#n/a"}
_BYTE_ORDER_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}
_FORMULA = re.compile(r"'*[=+\-@\t\r]")
_HEADER_SEARCH_ROWS = 20
SURPLUS = "*"  # `column_name` gives no column this name.


class NoHeaderError(InputError):
    """The file is no table of the kind that was sought."""


class Row(NamedTuple):
    number: int
    cells: dict[str, str]


def _as_cp1252(error: Any) -> tuple[str, int]:
    return error.object[error.start : error.end].decode("cp1252", "replace"), error.end


codecs.register_error("eegrepro.cp1252", _as_cp1252)


def decode(content: bytes) -> str:
    """Text with plain newlines. Unmarked bytes that are not valid UTF-8 are Windows-1252."""
    marked = (name for mark, name in _BYTE_ORDER_MARKS.items() if content.startswith(mark))
    encoding = next(marked, "utf-8")
    head = content[:200]
    if encoding == "utf-8" and head.count(0) > len(head) / 3:
        encoding = "utf-16-le" if head[1::2].count(0) > head[::2].count(0) else "utf-16-be"
    errors = "eegrepro.cp1252" if encoding == "utf-8" else "replace"
    text = content.decode(encoding, errors).lstrip("\ufeff").rstrip("\x1a")
    return re.sub(r"\r+\n?", "\n", text) if "\r" in text else text


def protect(cell: str) -> str:
    """Keep a spreadsheet from running a cell as a formula."""
    return f"'{cell}" if _FORMULA.match(cell) else cell


def unprotect(cell: str) -> str:
    return cell[1:] if cell.startswith("'") and _FORMULA.match(cell) else cell


def parse_number(text: str) -> float:
    """A finite number, with a decimal point or comma. The ValueError says what is wrong."""
    plain = re.sub(r"\s", "", text).replace("−", "-")
    if "," in plain and "." in plain:
        plain = plain.replace("," if plain.rfind(",") < plain.rfind(".") else ".", "")
    try:
        value = float(plain.replace(",", "."))
    except ValueError:
        value = math.nan
    if not math.isfinite(value):
        raise ValueError(f"'{text}' is not a number" if text else "is empty")
    return value


def number_parser(rows: list[Row], *columns: str) -> Callable[[str], float]:
    """`parse_number` for these columns: it refuses 1,234 or 1.234 if they leave that in doubt."""
    grouped = re.compile(r"[1-9]\d{0,2}[,.]\d{3}")
    cells = (row.cells.get(column, "") for row in rows for column in columns)
    has_commas = any(re.search(r"\d,\d+$", cell) and not grouped.fullmatch(cell) for cell in cells)

    def parse(text: str) -> float:
        if grouped.fullmatch(text) and has_commas != ("," in text):
            whole, decimal = (f"{text[:-4]}{mark}{text[-3:]}" for mark in ("", ".,"[has_commas]))
            raise ValueError(f"'{text}' could be {whole} or {decimal}; write it as one of those")
        return parse_number(text)

    return parse


def column_name(text: str) -> str:
    """`Trial Type`, `trial-type` and ` trial_type ` are one name, as are `Rate (Hz)` and `rate`."""
    bare = re.sub(r"[(\[](hz|s|sec|seconds)[)\]]", "", text.casefold())
    return re.sub(r"[\s_\-]+", "_", bare.strip(" \t\xa0#:*"))


def table_bytes(path: Path) -> bytes:
    try:
        check_limit(path, "bytes of table", path.stat().st_size)
        return path.read_bytes()
    except OSError as error:
        raise InputError(f"{path}: {error.strerror}") from None


def count_worksheets(path: Path) -> int:
    """How many of a workbook's sheets hold anything. A text file is one."""
    if not table_bytes(path).startswith(b"PK\3\4"):
        return 1
    return sum(any(map(any, grid)) for grid in _worksheets(path))


def read_rows(
    path: Path, key: str, also: re.Pattern[str] | None = None, keep_surplus: bool = False
) -> list[Row]:
    """The non-empty rows below the header, which has a column named `key`, or else like `also`.

    A row with more cells than the header is refused. With `keep_surplus` it is kept, with the text
    of those cells under `SURPLUS`, and a column with no heading is named by its place.
    """
    content = table_bytes(path)
    if content.startswith(b"\xd0\xcf\x11\xe0"):
        raise InputError(f"{path}: an Excel 97 workbook; save it as .xlsx or as CSV")
    grids = _worksheets(path) if content.startswith(b"PK\3\4") else _splits(path, decode(content))
    tops = [
        (grid, index, [column_name(cell) for cell in cells])
        for grid in grids
        for index, cells in enumerate(grid[:_HEADER_SEARCH_ROWS])
    ]
    found = [(grid, index) for grid, index, names in tops if key in names]
    if also and not found:
        found = [(grid, index) for grid, index, names in tops if any(map(also.fullmatch, names))]
    if not found:
        raise NoHeaderError(f"{path}: found no header row with a column named '{key}'")
    grid, top = max(found, key=lambda place: sum(map(bool, place[0][place[1]])))
    header = [column_name(cell) for cell in grid[top]]
    names = header
    if keep_surplus:  # The first may be the index that pandas writes.
        names = [name or (f"#{n}" if n > 1 else "") for n, name in enumerate(header, 1)]
    twice = sorted({name for name in header if name and header.count(name) > 1})
    faults = [f"row {top + 1}: two columns are named '{name}'" for name in twice]
    rows = []
    for number, raw in enumerate(grid[top + 1 :], start=top + 2):
        cells = [unprotect(cell.strip().strip("\u200b\ufeff\0")) for cell in raw]
        surplus = " ".join(cells[len(header) :]).strip()
        if surplus and not keep_surplus:
            faults.append(
                f"row {number}: more cells than the header's {len(header)}; "
                "put quotes around a value that holds the delimiter"
            )
        elif any(cells) and [column_name(cell) for cell in cells] != header:
            padded = zip(names, cells + [""] * len(header), strict=False)
            named = {name: cell for name, cell in padded if name}
            rows.append(Row(number, named | ({SURPLUS: surplus} if surplus else {})))
    refuse(f"{path}:", faults)
    return rows


def _splits(path: Path, text: str) -> list[list[list[str]]]:
    """The text split at each delimiter in turn; the header shows which one is right."""
    check_limit(path, "rows", text.rstrip().count("\n"))
    try:
        return [_split(text, delimiter) for delimiter in "\t;,|"]
    except csv.Error as error:
        raise InputError(f"{path}: not a table ({error})") from None


def _split(text: str, delimiter: str) -> list[list[str]]:
    """A quoted cell may span lines, but a quote that is never closed must not swallow rows."""

    def parse(part: str, strict: bool = False) -> list[list[str]]:
        file = io.StringIO(part)
        return list(csv.reader(file, delimiter=delimiter, skipinitialspace=True, strict=strict))

    with contextlib.suppress(csv.Error):
        grid = parse(text)
        spanning = [cell for row in grid for cell in row if "\n" in cell]
        if not spanning:
            return grid
        parse(text, strict=True)
        # Prose has a space after its commas, and a swallowed row has none.
        tight, width = re.compile(re.escape(delimiter) + "(?! )"), max(map(len, grid))
        later_lines = (line for cell in spanning for line in cell.split("\n")[1:])
        if not any(0 < width - 1 <= len(tight.findall(line)) for line in later_lines):
            return grid
    lines = text.split("\n")
    return [
        line.split(delimiter) if line.count('"') % 2 else parse(line + "\n")[0] for line in lines
    ]


def _worksheets(path: Path) -> list[list[list[str]]]:
    import openpyxl

    try:
        with zipfile.ZipFile(path) as archive:
            unpacked = sum(member.file_size for member in archive.infolist())
        check_limit(path, "bytes of table", unpacked)
        with path.open("rb") as file:
            grids = []
            for sheet in openpyxl.load_workbook(file, read_only=True, data_only=True).worksheets:
                sheet.reset_dimensions()  # Some writers state a wrong extent.
                grids.append([[_shown(cell) for cell in row] for row in sheet.iter_rows()])
                check_limit(path, "rows", sum(map(any, grids[-1])) - 1)
    except InputError:
        raise
    except Exception as error:  # openpyxl fails on a damaged file with errors of every type.
        raise InputError(f"{path}: not a readable .xlsx workbook ({error})") from None
    return grids


def _shown(cell: object) -> str:
    """A cell as its author saw it: the number 7 in the format 000 is the identifier 007."""
    value, layout = getattr(cell, "value", None), getattr(cell, "number_format", None) or ""
    if isinstance(value, int | float) and float(value).is_integer():
        return str(int(value)).zfill(len(layout) if set(layout) == {"0"} else 0)
    return "" if value is None else str(value)
