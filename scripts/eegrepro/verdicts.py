"""From a claim in config/claims/ and a paper's analysis to a verdict, as docs/verdicts.md says.

A claim has these keys:

    statement, published    the claim in our words, and the paper's value
    test, value, tolerance  the test; what it compares with, if not `published`; the margin, or 0
    holds_only_if           the method that must beat chance for the claim to hold
    decided_only_if         the method that must beat chance for the claim to hold or to fail
    needs                   amounts that the data must reach, and names that they must have
    headline                a few words under which it stands among its chapter's main claims
    true_without_effect     it asserts no effect, so it may hold on noise
    true_when_overstated    any real effect reaches this rate, so it may hold in `overstated`
    printed                 it is judged on the paper's printed numbers alone
    planted                 the statement, value, test and tolerance for the demo's simulated cohort
"""

import math
import re
from collections.abc import Iterator, Mapping
from typing import Any, NamedTuple

import pandas as pd

from eegrepro.recording import Params
from eegrepro.stats.intervals import TAILS
from eegrepro.study.analysis import (
    Analysis,
    Available,
    Measurement,
    NotTested,
    Outcome,
    Readings,
    Skill,
    Value,
)

# What is said of a claim that holds, and of one that fails, by what it was judged on.
VERDICTS = {
    "own data": ("replicated", "not replicated"),
    "other data": ("supported", "not supported"),
    "simulation": ("recovered", "missed"),
    "printed numbers": ("consistent", "inconsistent"),
}
_ROUNDING = 1e-9
_KINDEST_FIRST = (True, None, False)


def judge(
    claims: Mapping[str, Params],
    analysis: Analysis,
    basis: str,
    planted: Mapping[str, Value | None],
) -> pd.DataFrame:
    """claims.tsv. `basis` is a key of VERDICTS; `planted` overrides a claim's planted value."""
    if unknown := set(analysis.outcomes) - set(claims):
        raise ValueError(f"outcomes and claims differ in {sorted(unknown)}")
    rows = []
    for name, claim in claims.items():
        own_basis = "printed numbers" if claim.get("printed") else basis
        rule = {"value": claim["published"], **claim}
        outcome = _outcome(name, claim, analysis)
        truth = planted.get(name, claim["planted"]["value"]) if "planted" in claim else None
        if own_basis == "simulation" and truth is not None:
            rule = {**claim["planted"], "value": truth}
        elif own_basis == "simulation" and not isinstance(outcome, NotTested):
            outcome = NotTested("The simulation plants nothing for this claim.")
        rows.append(
            {"claim": name, "statement": claim["statement"], "published": claim["published"]}
            | _verdict(outcome, rule, analysis.skills, own_basis)
        )
    return pd.DataFrame(rows)


class Decision(NamedTuple):
    """Whether a claim holds, or None if that is left open; and why, in a few words."""

    holds: bool | None
    reason: str


def decide(measurement: Measurement, test: str, value: Value, tolerance: float) -> Decision:
    """What the measurement says of the claim, by its estimate and its interval alone."""
    ours = measurement.ours
    if isinstance(ours, str) or isinstance(value, str):
        if ours == value:
            return Decision(True, "the same answer")
        if value in measurement.plausible:
            return Decision(None, "another answer, but the published one is not ruled out")
        return Decision(False, "another answer, and the published one is ruled out")
    if math.isnan(ours):
        raise ValueError("a measurement cannot be NaN; say why with NotTested")
    low = ours if math.isnan(measurement.low) else measurement.low
    high = ours if math.isnan(measurement.high) else measurement.high
    all_of_it = "the whole interval is" if low < high else "it is"
    floor, ceiling = value - tolerance, value + tolerance

    if test == "at least":
        if high < floor - _ROUNDING:
            return Decision(False, f"{all_of_it} lower by more than the tolerance")
        if high < value - _ROUNDING:
            return Decision(None, f"{all_of_it} lower, but maybe within the tolerance")
        if ours < floor - _ROUNDING:
            return Decision(None, "lower than the tolerance allows, but the interval is wide")
        if ours < value - _ROUNDING:
            return Decision(True, "within the tolerance, and the interval reaches it")
        return Decision(True, "as high, or higher")
    if test == "near":
        if floor - _ROUNDING <= low and high <= ceiling + _ROUNDING:
            return Decision(True, f"{all_of_it} within the tolerance" if tolerance else "the same")
        if high < floor - _ROUNDING or low > ceiling + _ROUNDING:
            return Decision(
                False, f"{all_of_it} outside the tolerance" if tolerance else "it differs"
            )
        return Decision(None, "the interval is partly outside the tolerance")
    if test == "above":
        if low > floor:
            return Decision(True, f"{all_of_it} above {floor:g}")
        if high <= floor:
            return Decision(False, f"{all_of_it} at or below {floor:g}")
        return Decision(None, f"the interval includes {floor:g}")
    if test == "below":
        if high < ceiling:
            return Decision(True, f"{all_of_it} below {ceiling:g}")
        if low >= ceiling:
            return Decision(False, f"{all_of_it} at or above {ceiling:g}")
        return Decision(None, f"the interval includes {ceiling:g}")
    raise ValueError(f"unknown test '{test}'")


def obstacle(skill: Skill) -> str:
    """Why no claim can rest on this method; empty if it beats chance, and no confound does too."""
    score = f"{skill.what} is {_with_interval(*skill.score)}"
    if math.isnan(skill.p):
        is_better, against = skill.score.low > skill.chance, f"chance is {skill.chance:.3g}"
    else:
        is_better, against = skill.p <= TAILS[0], f"p = {skill.p:.2g}"
    if not is_better:
        return f"The method is not shown to beat chance: {score}, and {against}."
    for name, confound in skill.confounds.items():
        if not obstacle(confound) and confound.score.value >= skill.score.low:
            return (
                f"The confound '{name}' predicts the groups as well: it alone scores "
                f"{_with_interval(*confound.score)}, and {score}."
            )
    return ""


def unmet(needs: Params, available: Available) -> Iterator[str]:
    """A sentence for each need that these data do not meet."""
    for what, needed in needs.items():
        found: Any = available[what]
        if isinstance(needed, list):
            if absent := [name for name in needed if name not in found]:
                yield f"It needs the {what} {', '.join(absent)}, which these data lack."
        elif isinstance(needed, str):
            if found != needed:
                yield f"It needs {needed} as the {what}; these data have {found}."
        elif found < needed:
            yield f"It needs {needed:g} or more {what}; these data have {found:g}."


def _outcome(name: str, claim: Params, analysis: Analysis) -> Outcome:
    outcome = analysis.outcomes.get(name)
    if reasons := [*unmet(claim.get("needs", {}), analysis.available)]:
        if isinstance(outcome, Measurement):
            reasons.append(f"They give {_described(outcome)}, which decides nothing.")
        return NotTested(" ".join(reasons))
    if outcome is None:
        raise ValueError(f"outcomes and claims differ in {name}")
    return outcome


def _verdict(
    outcome: Outcome, rule: Params, skills: Mapping[str, Skill], basis: str
) -> dict[str, Any]:
    if isinstance(outcome, NotTested):
        shown, verdict, remarks = Measurement(math.nan), "not tested", [outcome.reason]
        reason = _first_clause(outcome.reason)
    else:
        readings = outcome.measurements if isinstance(outcome, Readings) else {"": outcome}
        results = {name: _decide(each, rule, skills) for name, each in readings.items()}
        kindest = min(results, key=lambda name: _KINDEST_FIRST.index(results[name][0].holds))
        shown, ((result, reason), doubt) = readings[kindest], results[kindest]
        if result:
            verdict = VERDICTS[basis][0]
        elif result is None and basis in ("own data", "other data"):
            verdict = "inconclusive"
        else:
            verdict = VERDICTS[basis][1]
        remarks = [f"Planted: {rule['statement']}"] if basis == "simulation" else []
        remarks.append(doubt)
        if isinstance(outcome, Readings):
            remarks += [f"Read as {name}: {_described(each)}." for name, each in readings.items()]
        remarks.append(shown.note)
    return {
        "ours": float(f"{shown.ours:.6g}") if isinstance(shown.ours, float) else shown.ours,
        "low": shown.low,
        "high": shown.high,
        "verdict": verdict,
        "note": " ".join(filter(None, remarks)),
        "criterion": _criterion(*_test(rule)),
        "basis": basis,
        "chance": shown.chance,
        "reason": reason,
        **_accepted(*_test(rule)),
    }


def _decide(
    measurement: Measurement, rule: Params, skills: Mapping[str, Skill]
) -> tuple[Decision, str]:
    """The decision, and the doubt in full where more than the interval leaves the claim open."""
    decision, doubt = decide(measurement, *_test(rule)), measurement.doubt
    skills = {**skills, **measurement.skills}
    if "decided_only_if" in rule:
        doubt = doubt or obstacle(skills[rule["decided_only_if"]])
    if "holds_only_if" in rule and decision.holds is not False:
        doubt = doubt or obstacle(skills[rule["holds_only_if"]])
    return (Decision(None, _first_clause(doubt)) if doubt else decision), doubt


def _first_clause(text: str) -> str:
    """Up to the first colon or full stop, and with no capital unless that is a name's."""
    clause = re.split(r"[.:](?: |$)", text)[0]
    return re.sub(r"^(The|These|It|Its|No|There|Only|A|An)\b", lambda word: word[0].lower(), clause)


def _accepted(test: str, value: Any, tolerance: float) -> dict[str, float]:
    """The ends of the range of values that bear the claim out; NaN where it has no such end."""
    has_floor = test != "below" and not isinstance(value, str)
    has_ceiling = test in ("near", "below") and not isinstance(value, str)
    return {
        "accepted_from": round(value - tolerance, 9) if has_floor else math.nan,
        "accepted_to": round(value + tolerance, 9) if has_ceiling else math.nan,
    }


def _test(rule: Params) -> tuple[str, Any, float]:
    return rule.get("test", "near"), rule["value"], rule.get("tolerance", 0)


def _criterion(test: str, value: Any, tolerance: float) -> str:
    if test == "near":
        return f"within {tolerance:g} of {value}" if tolerance else f"equal to {value}"
    return f"{test} {value + tolerance if test == 'below' else value - tolerance:g}"


def _described(measurement: Measurement) -> str:
    if isinstance(measurement.ours, str):
        return measurement.ours
    return _with_interval(measurement.ours, measurement.low, measurement.high)


def _with_interval(value: float, low: float, high: float) -> str:
    return f"{value:.3g}" if math.isnan(low) else f"{value:.3g} ({low:.3g} to {high:.3g})"
