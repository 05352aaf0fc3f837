"""Which marks are seizures, and when each one ends.

A label is taken apart into words. It is a seizure if one word names a seizure and none of the
others puts that in doubt. Whatever is not understood is passed over, and `passed_over` lists it.
`seizures` then joins the marks into episodes: an onset, any later stages, and an end.
"""

import math
import re
import unicodedata
from collections import Counter
from collections.abc import Collection, Iterable
from dataclasses import dataclass, field
from functools import lru_cache

Span = tuple[float, float]
Mark = tuple[float, float, str]

SEIZURE, SEIZURE_END, BREAK = "seizure", "seizure end", "break"
BACKGROUND, PASSED_OVER = "background", "passed over"

_BREAK = re.compile(r"discontinuity|((edge|bad) )?boundary|new segment/?|bad_acq_skip", re.I)
_BACKGROUND = re.compile(r"bckg|background", re.I)
# Plain words, clinical abbreviations and TUSZ's codes; then German, French, Dutch and others.
_SEIZURE_WORD = re.compile(
    r"seizures?|ictal|szs?|seiz|f?b?gtcs?|fbtcs?|(fn|gn|sp|cp|ab|tn|cn|tc|at|my)sz"
    r"|(krampf)?anfall(s(?=$))?|crises?|crisis?|aanval"
)
_START = {"onset", "start", "starts", "started", "begin", "begins", "beginning", "on"}
_START |= {"beginn", "anfang", "début", "debut", "inicio", "inizio"}
_END = {"offset", "end", "ends", "ended", "ending", "stop", "stops", "stopped", "off", "over"}
_END |= {"termination", "terminated", "finished", "resolved", "resolves"}
_END |= {"ende", "fin", "fine", "einde"}
# What may stand beside the word for a seizure: its kind, its place, and small words.
_DESCRIPTION = re.compile(
    r"focal|generali[sz]ed|(sub)?clinical|electro(graphic|clinical)|epil[eé]p\w+|absence|a?typical"
    r"|a?tonic|(myo)?clonic|(hyper)?motor|convulsive|partial|simple|complex"
    r"|secondar(y|ily)|hyperkinetic|aware(ness)?|impaired|unknown|left|right|bilateral"
    r"|fi?as?|w?ias|btc|[cs]ps|[lr]t?|lobe|hemisphere|mesial"
    r"|(front|tempor|pariet|occipit|centr)(al|o)|eeg|event|type|activity|episode|number|nr"
    r"|of|the|to|with|de|la|du|des|van|[a-z]"
)
_DOUBT = re.compile(
    r"no|not|non|none|kein|pas|free|like|without|false|arte?i?facts?|possibl[ey]|probabl[ey]|maybe"
    r"|suspected|questionable|unclear|pre|post|inter|peri|after|before|pnes|psychogenic|pseudo"
    r"|nonepileptic|detect\w*|alarm|button|test|history|risk|spread\w*|continu\w*|ongoing"
    r"|den(y|ies|ied)|ruled?|excluded|rejected|retracted|cancell?ed|deleted|negative|absent|never"
    r"|unlikely|unconfirmed|uncertain|mistaken?|error|keine[nr]?|nicht|geen|sans"
    r"|until|till|prior|ago|since|countdown"
)
# The kind in `seizure: preictal` denies a seizure. The remark in `sz end, postictal` does not.
_OTHER_PHASE = re.compile(r"(pre|post|inter|non)(ictal|seizure)\W*$", re.I)
# `30 s to seizure`, `seizure in 2 min` and `seizure -30 s` point to a seizure at another time.
_TIME = r"\d+[\s_]*(s|sec(ond)?s?|m|min(ute)?s?|h|hours?)(?![a-z])"
_COUNTDOWN = re.compile(
    rf"{_TIME}\.?[\s_]+(to|from)[\s_]+\D|(\bin |(^|[\s(]|\bt)[-−+]|\+){_TIME}|^t?[-−]\d|\br/o\b",
    re.I,
)
# What may stand beside a bare `onset` or `end`. Some centres put a Z before a reviewer's marks.
_ELECTRICAL = {"eeg", "electrographic", "electrical", "electric"}
_BESIDE_BARE = _ELECTRICAL | {"clinical", "event", "episode", "definite", "of", "the", "z"}
_LATER_STAGE = re.compile(r"f?b?gtcs?|fbtcs?|generali[sz]ed|bilateral|tonic|clonic|(gn|tc)sz")
# A remark may follow, in brackets or after a colon or dash.
_REMARK = re.compile(r"[(:,;]|\s[-–]\s|(?<=^sz)[_-]", re.I)
_SZCORE = re.compile(r"sz[_-](foc|gen|uo)([_-].*)?", re.I)
# Many formats cannot mark an instant, and give it one sample.
_INSTANT = 0.05
# In seconds: how far apart marks of one moment may lie, and two signs of one onset or end.
_AT_ONCE, _SOON = 5.0, 60.0
# A mark that could belong to something else is not taken for part of a seizure longer than this.
_LONGEST_SEIZURE = 1200.0


def read_as(label: str, labels: Collection[str] = ()) -> str:
    """How a label is read: seizure, seizure end, break, background or passed over.

    `labels` mean a seizure, as well as the usual ones.
    """
    return _read_as(_without_channel(label), tuple(labels))


def _without_channel(label: str) -> str:
    """EDF+ links a mark to a channel as `seizure@@Fp1`."""
    return label.partition("@@")[0].strip()


@lru_cache(maxsize=4096)
def _read_as(label: str, labels: tuple[str, ...]) -> str:
    words = _words(label)
    core = [word for word in words if word not in _START | _END]
    # BrainVision puts a marker's type before its text, and HED-SCORE the parents of a tag.
    last = label.rpartition("/")[2].strip()
    if any(_is_listed(text, own) for own in labels for text in (label, last)):
        return _edge(words)
    if _BREAK.fullmatch(label):
        return BREAK
    if _BACKGROUND.fullmatch(label):
        return BACKGROUND
    if _SZCORE.fullmatch(label) and not _END & {*words}:
        return SEIZURE
    if is_doubtful(label) or (_OTHER_PHASE.search(label) and _edge(words) == SEIZURE):
        return PASSED_OVER
    if core in (["eeg"], ["electrographic"]) and {"onset", "offset"} & {*words}:
        return _edge(words)
    for text in (label, last):
        head, *remark = _REMARK.split(text, maxsplit=1)
        if _names_seizure(said := _words(head)):
            # `Seizure: end` is an end, but `Seizure (falls off the bed)` is not.
            others = [word for word in _words("".join(remark)) if not _DESCRIPTION.fullmatch(word)]
            return _edge([*said, *others[:1]])
    return _edge(words) if _names_seizure(words) else PASSED_OVER


def _is_listed(label: str, own: str) -> bool:
    """Whether this is the user's label, perhaps with a number or a word for its start or end."""
    if label.casefold() == own.strip().casefold():
        return True
    core, own_core = ([w for w in _words(text) if w not in _START | _END] for text in (label, own))
    numbers, own_numbers = (re.findall(r"\d+", text) for text in (label, own))
    if own_core or own_numbers:
        is_same = core == own_core and own_numbers in ([], numbers)
    else:  # A bare `onset` does not stand for every other word for a start or an end.
        is_same = [word for word in _words(label) if word != "definite"] == _words(own) != []
    return is_same and "?" not in label


def is_doubtful(text: str) -> bool:
    """Whether a text has a word that would deny a seizure, doubt it, or put it at another time."""
    return "?" in text or bool(_COUNTDOWN.search(text)) or any(map(_DOUBT.fullmatch, _words(text)))


@lru_cache(maxsize=4096)
def _bare_edge(label: str) -> str:
    """Seizure for a label such as `onset`, and seizure end for `EEG end`, which say not of what."""
    head = re.split(r"[(,;]|\bwith\b", _without_channel(label), maxsplit=1, flags=re.I)[0]
    words = [word for word in _words(head) if word not in _BESIDE_BARE]
    is_bare = len(words) == 1 and words[0] in _START | _END and not is_doubtful(label)
    return _edge(words) if is_bare else ""


def _names_seizure(words: list[str]) -> bool:
    others = [word for word in words if not _SEIZURE_WORD.fullmatch(word)]
    is_described = all(word in _START | _END or _DESCRIPTION.fullmatch(word) for word in others)
    return is_described and len(others) < len(words)


def _edge(words: list[str]) -> str:
    # An end wins: `focal onset seizure, end`. But a seizure may be `over the left hemisphere`.
    return SEIZURE_END if (_END - {"over"}) & {*words} or words[-1:] == ["over"] else SEIZURE


def _words(label: str) -> list[str]:
    # East Asian keyboards type full-width letters, and a Mac may store an accent apart.
    composed = unicodedata.normalize("NFKC", label)
    spaced = re.sub(r"(?<=[a-z]{2})(?=[A-Z])", " ", composed).casefold()
    spaced = re.sub(r"\b(seizure|sz|anfall)s?(?=onset|offset|start|begin|end|stop)", r"\1 ", spaced)
    # `Non-motor` and `no. 2` deny nothing.
    plain = re.sub(r"non.?(?=motor|convulsive)|\bno\.? ?(?=\d|clinical)", "", spaced)
    return re.findall(r"[^\W\d_]+", plain)


def mentions_seizure(label: str) -> bool:
    """Whether a label has a word for a seizure in it, however it is read."""
    is_akin = re.search(r"convulsion|epilepticus|\bnesz\b", label, re.I)
    return bool(is_akin) or any(map(_SEIZURE_WORD.fullmatch, _words(label)))


def half_understood(events: Iterable[Mark], labels: Collection[str] = ()) -> list[str]:
    """The labels that were read as seizures, though a remark in them could say otherwise."""
    return sorted(
        label
        for label in {_without_channel(label) for _, _, label in events}
        if read_as(label) == SEIZURE
        and not (_SZCORE.fullmatch(label) or any(_is_listed(label, own) for own in labels))
        and _REMARK.search(last := label.rpartition("/")[2])
        and not _names_seizure(_words(last))
    )


def passed_over(events: Iterable[Mark], labels: Collection[str] = ()) -> list[str]:
    """The labels that were given no meaning: those that speak of seizures, then the commonest."""
    read = meanings(events, labels)
    counts = Counter(label for label, _ in read if label)
    unread = counts.keys() - {label for label, meaning in read if meaning != PASSED_OVER}
    return sorted(unread, key=lambda label: (not mentions_seizure(label), -counts[label], label))


def passed_over_notes(events: Iterable[Mark], labels: Collection[str] = ()) -> list[str]:
    """For a study of seizures: one sentence that names those labels, or none if there are none."""
    unread = passed_over(events, labels)
    if not unread:
        return []
    named = ", ".join(f"'{label}'" for label in unread[:30])
    if len(unread) > 30:
        named += f" and {len(unread) - 30} more"
    return [f"Marks not read as seizures: {named}. List any that are in `seizure_labels`."]


def meanings(events: Iterable[Mark], labels: Collection[str] = ()) -> list[tuple[str, str]]:
    """Each mark's label and how it is read. A bare `end` is a seizure's end where it ends one."""
    marks = list(events)
    ends = {mark for episode in _episodes(marks, labels)[0] for mark in episode.end_marks}
    return [
        (mark[2].strip(), SEIZURE_END if mark in ends else read_as(mark[2], labels))
        for mark in marks
    ]


def seizures(events: Iterable[Mark], labels: Collection[str] = ()) -> list[Span]:
    """(onset, end) of each seizure, in order. `labels` mean a seizure, as well as the usual ones.

    A seizure ends where its duration or the next end mark says; with neither, its end is NaN.
    Seizures that overlap or touch are one, as are a file's copies of one for each channel.
    """
    spans: list[Span] = []
    for episode in _episodes(events, labels)[0]:
        # Rows that touch are one seizure, unless the later has an onset and end mark of its own.
        reach = -_INSTANT if episode.awaits_end and episode.end_marks else _INSTANT
        if not (spans and episode.onset <= spans[-1][1] + reach):
            spans.append((episode.onset, episode.end))
        elif episode.end > spans[-1][1]:
            spans[-1] = (spans[-1][0], episode.end)
    return spans


def stray_ends(events: Iterable[Mark], labels: Collection[str] = ()) -> list[float]:
    """When a seizure is said to end, though none has begun."""
    strays = _episodes(events, labels)[1]
    return [onset for onset, _, label in strays if read_as(label, labels) == SEIZURE_END]


def unexplained_edges(events: Iterable[Mark], labels: Collection[str] = ()) -> list[str]:
    """The labels such as a bare `onset` that lie outside every seizure, and so may mark another."""
    marks = sorted(events)
    spans = ended(seizures(marks, labels), _SOON)
    bare = [
        (onset, label.strip())
        for onset, _, label in marks
        if _bare_edge(label)
        and read_as(label, labels) == PASSED_OVER
        and not any(start - _AT_ONCE <= onset <= end + _SOON for start, end in spans)
    ]
    # A lone `start` or `end`, or a pair from the first seconds on, is usually the recording's.
    has_pair = len({_bare_edge(label) for onset, label in bare if onset > _AT_ONCE}) == 2
    named = (label for _, label in bare if has_pair or {"onset", "offset"} & {*_words(label)})
    return [*dict.fromkeys(named)]


@dataclass
class _Episode:
    """One seizure, as its marks are gathered. `label` is that of the first."""

    onset: float
    label: str
    awaits_end: bool
    end_by_duration: float = math.nan
    end_marks: list[Mark] = field(default_factory=list)

    @property
    def end(self) -> float:
        if not (self.awaits_end and self.end_marks):
            return self.end_by_duration
        best = min(self.end_marks, key=lambda mark: _rank_of_end(mark[2]))
        # Of copies for each channel, the last one ends the seizure.
        copies = [onset for onset, _, label in self.end_marks if "@@" in label]
        return max(copies) if "@@" in best[2] else best[0]


def _episodes(events: Iterable[Mark], labels: Collection[str]) -> tuple[list[_Episode], list[Mark]]:
    """The seizures, and the end marks that belong to none."""

    def is_end(label: str) -> bool:
        meaning = read_as(label, labels)
        return (_bare_edge(label) if meaning == PASSED_OVER else meaning) == SEIZURE_END

    marks = [mark for mark in events if is_end(mark[2]) or read_as(mark[2], labels) == SEIZURE]
    marks.sort(key=lambda mark: (mark[0], not is_end(mark[2]), mark))
    episodes: list[_Episode] = []
    strays = []
    for index, (onset, duration, label) in enumerate(marks):
        last = episodes[-1] if episodes else None
        if is_end(label):
            is_bare = read_as(label, labels) == PASSED_OVER
            if last and _is_ended_by(last, onset, is_bare, labels):
                last.end_marks.append(marks[index])
            else:
                strays.append(marks[index])
            continue
        later = (other for _, _, other in marks[index + 1 : index + 20])
        is_end_next = is_end(next((x for x in later if is_end(x) or not _is_stage(x)), ""))
        if not (last and _goes_on(last, onset, label, is_end_next)):
            # An onset mark's own length is only that of the mark, if an end mark follows.
            awaits_end = duration <= _INSTANT or bool(_START & {*_words(label)})
            episodes.append(last := _Episode(onset, label, awaits_end))
        if duration > _INSTANT and not onset + duration <= last.end_by_duration:
            last.end_by_duration = onset + duration
    return episodes, strays


def _goes_on(episode: _Episode, onset: float, label: str, is_end_next: bool) -> bool:
    """Whether the mark of a seizure belongs to the one that is open, and begins no other."""
    is_open = math.isnan(episode.end) or (episode.awaits_end and is_end_next)
    first, this = (_without_channel(text) for text in (episode.label, label))
    numbers = [re.findall(r"\d+", text) for text in (first, this)]
    if episode.end_marks or not is_open or (all(numbers) and numbers[0] != numbers[1]):
        return False
    delay, is_other_label = onset - episode.onset, _words(first) != _words(this)
    if is_other_label and (_is_stage(this) or "clinical" in _words(first)):
        return delay <= (_LONGEST_SEIZURE / 2 if is_end_next else _SOON)
    is_other_channel = label.partition("@@")[2] != episode.label.partition("@@")[2]
    return delay <= (_SOON if is_other_channel or (is_other_label and is_end_next) else _AT_ONCE)


def _is_stage(label: str) -> bool:
    """Whether this can mark a later stage of a seizure, such as `GTC` or its clinical onset."""
    return any(word == "clinical" or _LATER_STAGE.fullmatch(word) for word in _words(label))


def _is_ended_by(episode: _Episode, time: float, is_bare: bool, labels: Collection[str]) -> bool:
    """Whether an end mark is this seizure's. Several may be: a clinical one, and the EEG's."""
    is_in_reach = time - episode.onset <= _LONGEST_SEIZURE
    if episode.end_marks:
        all_bare = all(read_as(label, labels) == PASSED_OVER for _, _, label in episode.end_marks)
        return time - episode.end_marks[0][0] <= _SOON or (all_bare and not is_bare and is_in_reach)
    if not episode.awaits_end:
        return time <= episode.end + _SOON and not is_bare
    has_own_length = episode.end - episode.onset > _AT_ONCE
    return not is_bare or (is_in_reach and not has_own_length)


def _rank_of_end(label: str) -> int:
    """The end in the EEG goes before a bare `end`, and that before the end of the signs."""
    words = {*_words(label)}
    if "clinical" in words:
        return 2
    return 1 if _bare_edge(label) and not words & _ELECTRICAL else 0


def ended(spans: Iterable[Span], unknown_duration: float) -> list[Span]:
    """The seizures with an end given to those that lack one, and overlapping ones merged."""
    return merge((on, on + unknown_duration if math.isnan(end) else end) for on, end in spans)


def merge(spans: Iterable[Span], within: float = 0.0) -> list[Span]:
    """Sorted spans, joined where they overlap or lie no more than `within` apart."""
    merged: list[Span] = []
    for start, end in sorted(spans):
        if merged and start - merged[-1][1] <= within:
            merged[-1] = (merged[-1][0], max(end, merged[-1][1]))
        else:
            merged.append((start, end))
    return merged
