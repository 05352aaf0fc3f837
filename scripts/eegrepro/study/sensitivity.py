"""A sensitivity analysis: each choice that a paper leaves open, changed by itself."""

from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

from eegrepro.recording import Params


class Variant(NamedTuple):
    """The study's `params` with the one `choice` set to another `value`."""

    choice: str
    value: Any
    params: Params


def variants(params: Params, alternatives: Mapping[str, Sequence[Any]]) -> list[Variant]:
    """A variant for each alternative value of each choice, in the order given.

    A value that is already the configured one, or that is listed twice, is passed over.
    """
    found = []
    for choice, values in alternatives.items():
        seen = [params[choice]]
        for value in values:
            if value not in seen:
                seen.append(value)
                found.append(Variant(choice, value, {**params, choice: value}))
    return found
