"""What the paper prints, and those numbers checked against each other and the database."""

from datetime import datetime, timedelta
from typing import NamedTuple

import pandas as pd

from eegrepro.marks import Span
from eegrepro.papers.shrestha.method import Counts
from eegrepro.study.analysis import Measurement, Outcomes, Readings, Value

# ---- The paper


class Row(NamedTuple):
    """A row of Table II: whether it gives the file a seizure, and whether it gives the pattern."""

    exact: bool
    pattern: bool


_LISTED = (*range(1, 28), *range(29, 35), 36, *range(38, 44), 46)
_WITH_SEIZURE = (3, 4, 15, 16, 18, 26)
_WITH_PATTERN = (*_WITH_SEIZURE, 36, 38, 39, 40, 41, 43)
TABLE2 = {f"chb01_{n:02d}": Row(n in _WITH_SEIZURE, n in _WITH_PATTERN) for n in _LISTED}
TABLE3 = Counts(tp=7, fp=0, tn=28, fn=6)
# Section III names these seizure files, and says that each shows the pattern.
IN_THE_TEXT = [f"chb01_{n:02d}" for n in (3, 4, 15, 16, 18, 21, 26)]


def in_words(is_present: object) -> str:
    return "Present" if is_present else "Absent"


# ---- The database: when the patient was recorded and had her seizures, from chb01-summary.txt

# fmt: off
_STARTS = {
    1: "11:42:54", 2: "12:42:57", 3: "13:43:04", 4: "14:43:12", 5: "15:43:19", 6: "16:43:26",
    7: "17:43:33", 8: "18:43:40", 9: "19:43:56", 10: "20:44:07", 11: "21:44:14", 12: "22:44:22",
    13: "23:44:29", 14: "00:44:37", 15: "01:44:44", 16: "02:44:51", 17: "03:44:59", 18: "04:45:06",
    19: "05:45:13", 20: "06:45:20", 21: "07:33:46", 22: "08:33:49", 23: "09:33:58", 24: "10:34:06",
    25: "11:34:14", 26: "12:34:22", 27: "13:13:21", 29: "13:24:08", 30: "14:24:15", 31: "15:24:24",
    32: "16:24:32", 33: "17:24:39", 34: "18:24:46", 36: "22:14:43", 37: "23:14:46", 38: "00:14:53",
    39: "01:15:01", 40: "02:15:08", 41: "03:15:15", 42: "04:15:22", 43: "05:15:29", 46: "08:15:51",
}
# fmt: on
_SHORT_FILES = {20: 2663, 26: 2325, 27: 600}
_SEIZURES = {
    3: (2996, 3036),
    4: (1467, 1494),
    15: (1732, 1772),
    16: (1015, 1066),
    18: (1720, 1810),
    21: (327, 420),
    26: (1862, 1963),
}


class Chb01File(NamedTuple):
    """The summary gives no dates, so `start` counts its days from an arbitrary one."""

    start: datetime
    seconds: int
    seizure: Span | None


def _files() -> dict[str, Chb01File]:
    files, previous = {}, datetime(2000, 1, 1)
    for number, clock in _STARTS.items():
        start = datetime.combine(previous, datetime.strptime(clock, "%H:%M:%S").time())
        if start < previous:
            start += timedelta(days=1)
        seconds, previous = _SHORT_FILES.get(number, 3600), start
        files[f"chb01_{number:02d}"] = Chb01File(start, seconds, _SEIZURES.get(number))
    return files


FILES = _files()


# ---- Table II on the patient's clock

_NIGHT_STARTS, _NIGHT_HOURS = 22, 8


def table2_on_the_clock() -> pd.DataFrame:
    """Table II with each file's start. `night` numbers the nights, from 22:00 to 06:00, or is 0."""
    first, rows = min(file.start for file in FILES.values()).date(), []
    for name, (exact, pattern) in TABLE2.items():
        start = FILES[name].start
        since_dusk = start - timedelta(hours=_NIGHT_STARTS)
        is_night = since_dusk.hour < _NIGHT_HOURS
        rows.append(
            {
                "recording": name,
                "day": 1 + (start.date() - first).days,
                "hour": start.hour + start.minute / 60 + start.second / 3600,
                "hours": FILES[name].seconds / 3600,
                "night": 1 + (since_dusk.date() - first).days if is_night else 0,
                "paper_exact": in_words(exact),
                "paper_pattern": in_words(pattern),
            }
        )
    return pd.DataFrame(rows)


def free_files_of_table2() -> pd.DataFrame:
    """Those that it gives no seizure, on the clock and with the column `is_false_alarm`."""
    free = table2_on_the_clock().query("paper_exact == 'Absent'")
    return free.assign(is_false_alarm=free.paper_pattern == "Present")


def worst_night(free: pd.DataFrame) -> int:
    return int(free[free.night > 0].groupby("night").is_false_alarm.sum().idxmax())


# ---- The audit


def audit() -> Outcomes:
    """An outcome for each claim that is marked `printed`.

    Two slips explain every difference: Table II's row for one file, and the names of Table III's
    errors. A claim is also read with the first put right. The paper defines its predictive values
    in words, so they have no second reading.
    """
    exact, pattern = zip(*TABLE2.values(), strict=True)
    official = [FILES[name].seizure is not None for name in TABLE2]
    with_text = [said or name in IN_THE_TEXT for name, said in zip(TABLE2, pattern, strict=True)]
    table2 = Counts.of(exact, pattern)
    against_database, mended = Counts.of(official, pattern), Counts.of(official, with_text)
    unlisted = ", ".join(name for name in FILES if name not in TABLE2)
    slipped = ", ".join(name for name in IN_THE_TEXT if not TABLE2[name].exact)
    as_text = f"having the pattern in {slipped}, as the text says"
    rates = (TABLE3.ppv, TABLE3.npv, TABLE3.accuracy)
    misnamed = "By the paper's own definition. The stated figure is the {}, which is {:.2%}."
    return {
        "table3_rates": Measurement(", ".join(f"{rate.value:.2%}" for rate in rates)),
        "table2_counts": _readings(
            {"printed": str(table2), as_text: str(mended)},
            "Table III has the false alarms under FN, against the paper's own definitions.",
        ),
        "table2_accuracy": Measurement(table2.accuracy.value, note=_one_night()),
        "table2_ppv": Measurement(
            table2.ppv.value, note=misnamed.format("sensitivity", table2.sensitivity.value)
        ),
        "table2_npv": Measurement(
            table2.npv.value, note=misnamed.format("specificity", mended.specificity.value)
        ),
        "files": _readings(
            {"all that the database holds": len(FILES), "those that were used": len(TABLE2)},
            f"Table II leaves out {unlisted}.",
        ),
        "seizure_files": Measurement(
            sum(exact), note=f"It marks {slipped} Absent, against the text and the database."
        ),
        "official_accuracy": _readings(
            {"printed": against_database.accuracy.value, as_text: mended.accuracy.value},
            f"Always answering Absent scores {mended.baseline:.2%}.",
        ),
    }


def _readings(values: dict[str, Value], note: str) -> Readings:
    return Readings({name: Measurement(value, note=note) for name, value in values.items()})


def _one_night() -> str:
    free = free_files_of_table2()
    night = worst_night(free)
    alarms, that_night = free[free.is_false_alarm], free[free.night == night]
    first, last = (f"{FILES[name].start:%H:%M}" for name in alarms.recording.iloc[[0, -1]])
    other_night = free[~free.night.isin([0, night])]
    return (
        f"{that_night.is_false_alarm.sum()} of its {len(alarms)} false alarms lie in one night, in "
        f"files that start from {first} to {last}. The other night has "
        f"{other_night.is_false_alarm.sum()} in {len(other_night)} files."
    )
