"""The error that users are meant to read."""

from collections.abc import Iterable
from difflib import get_close_matches


class InputError(ValueError):
    """A file or setting cannot be used. The message names it and the cause."""


def suggest(word: str, known: Iterable[str]) -> str:
    """The nearest known name as a question, or else all of them."""
    names = sorted(known)
    nearest = get_close_matches(word.lower(), names, n=1)
    return f"did you mean '{nearest[0]}'?" if nearest else f"known: {', '.join(names)}"


def refuse(heading: str, faults: list[str]) -> None:
    """Raise every fault at once, so that one round of edits can mend them all."""
    if faults:
        raise InputError("\n  ".join([heading, *faults]))
