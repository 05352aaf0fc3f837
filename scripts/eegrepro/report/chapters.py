"""What the page tells of each paper, and in which order."""

import logging
import re
from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, NamedTuple

import pandas as pd

from eegrepro.report.article import StaleProseError, article
from eegrepro.report.items import Item, items_of, preferring
from eegrepro.report.shown import Picture, ShownStudy

log = logging.getLogger("eegrepro")

_MOST_ON_FIRST_SCREEN = 3  # claims of one paper


class Claim(NamedTuple):
    """A row of a study's claims.tsv."""

    study: ShownStudy
    row: Any

    @property
    def name(self) -> str:
        name: str = self.row.headline or self.row.statement
        return name[0].upper() + name[1:]

    @property
    def judged_on(self) -> str:
        if self.row.basis == "printed numbers":
            return "its printed numbers"
        return "no suitable data here" if self.row.verdict == "not tested" else self.study.title


@dataclass
class Chapter:
    """A paper's studies on public data, or one study on a user's or on simulated data.

    `prose` has the parts of the paper's findings.md. Without them, sentences are generated.
    """

    studies: list[ShownStudy]
    prose: dict[str, str] = field(default_factory=dict)

    @property
    def lead(self) -> ShownStudy:
        return self.studies[0]

    @property
    def about(self) -> dict[str, Any]:
        return self.lead.about

    @property
    def anchor(self) -> str:
        return anchor(self.lead) if _stands_alone(self.lead) else self.lead.paper

    @property
    def heading(self) -> str:
        authors = str(self.about["authors"])
        return f"{authors}, on {self.lead.title}" if _stands_alone(self.lead) else authors

    @property
    def by_dataset(self) -> dict[str, ShownStudy]:
        return {study.dataset["name"]: study for study in self.studies}

    @cached_property
    def items(self) -> list[Item]:
        return items_of(self.studies)

    @property
    def numbered_items(self) -> list[Item]:
        return [item for item in self.items if item.number]

    @property
    def lead_items(self) -> list[Item]:
        """The paper's main tables and figures. Tables come first, as they bear its claims."""
        leads = [item for item in self.items if item.is_lead and item.study]
        return sorted(leads, key=lambda item: item.picture is not None)

    @cached_property
    def key_figures(self) -> list[tuple[ShownStudy, Picture]]:
        """Each figure of our controls once, from the first study in which it shows something.

        The dataset that about.yaml names as `key_figures_on` goes first.
        """
        drawn: dict[str, tuple[ShownStudy, Picture]] = {}
        for study in preferring(self.about.get("key_figures_on"), self.studies):
            for picture in study.pictures:
                if not picture.why_not_drawn:
                    drawn.setdefault(picture.name, (study, picture))
        leads = [item.picture.name for item in self.lead_items if item.picture]
        names = [name for name in self.about["key_figures"] if name not in leads]
        return [drawn[name] for name in names if name in drawn]

    def other_figures(self, study: ShownStudy) -> list[Picture]:
        shown = [item.picture for item in self.lead_items] + [p for _, p in self.key_figures]
        return [p for p in study.pictures if not p.why_not_drawn and p not in shown]

    @cached_property
    def headlines(self) -> list[Claim]:
        """Each headline claim on each dataset that tests it, or once if none does."""
        if self.lead.simulated:
            return []
        main = self.about.get("main_claims", [])
        by_name: dict[str, list[Claim]] = {name: [] for name in main}
        for study in self.studies:
            # The printed numbers are the same in every study, and say nothing of a user's data.
            has_printed = study is self.lead and not study.is_users
            for row in (study.claims if has_printed else study.measured).itertuples():
                if row.headline or row.claim in main:
                    by_name.setdefault(row.claim, []).append(Claim(study, row))
        shown = []
        for claims in by_name.values():
            shown += [claim for claim in claims if claim.row.verdict != "not tested"] or claims[:1]
        return shown

    @property
    def main_claims(self) -> list[Claim]:
        """Those of the first screen."""
        main = self.about.get("main_claims")
        claims = [claim for claim in self.headlines if not main or claim.row.claim in main]
        return claims[:_MOST_ON_FIRST_SCREEN]

    @property
    def printed(self) -> pd.DataFrame:
        """The checks of the paper's printed numbers, which are the same in each of its studies."""
        return self.lead.printed


def chapters_of(studies: Sequence[ShownStudy]) -> list[Chapter]:
    """A user's studies, then each paper's on public data, then the simulated checks."""
    grouped: dict[str | ShownStudy, list[ShownStudy]] = {}
    for study in sorted(studies, key=lambda c: (not c.is_users, c.simulated)):
        key = study if _stands_alone(study) else study.paper
        grouped.setdefault(key, []).append(study)
    return [Chapter(sorted(group, key=_weight, reverse=True)) for group in grouped.values()]


def chapters_with_prose(studies: Sequence[ShownStudy]) -> list[Chapter]:
    """For the reference's studies. Prose that their tables do not bear out is left off."""
    chapters = chapters_of(studies)
    for chapter in chapters:
        try:
            chapter.prose = article(chapter.lead.paper, chapter.by_dataset)
        except StaleProseError as error:
            log.warning("%s, so generated sentences stand in its place", error)
    return chapters


def anchor(study: ShownStudy) -> str:
    return re.sub(r"[^\w-]", "_", f"{study.paper}-{study.dataset['name']}")


def _stands_alone(study: ShownStudy) -> bool:
    return study.is_users or study.simulated


def _weight(study: ShownStudy) -> tuple[bool, int]:
    """The paper's own data come first, then those that test most, whatever their verdicts."""
    return study.record["basis"] == "own data", len(study.tested)
