"""What the page tells of each paper, and in which order."""

import logging
import re
from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, NamedTuple

import pandas as pd

from eegrepro.report.article import StaleProseError, article
from eegrepro.report.chapter import Chapter, Picture
from eegrepro.report.items import Item, items_of

log = logging.getLogger("eegrepro")

_MOST_ON_FIRST_SCREEN = 3  # claims of one paper


class Claim(NamedTuple):
    """A row of a study's claims.tsv."""

    study: Chapter
    row: Any

    @property
    def name(self) -> str:
        name: str = self.row.headline or self.row.statement
        return name[0].upper() + name[1:]

    @property
    def judged_on(self) -> str:
        if self.row.basis == "printed numbers":
            return "its printed numbers"
        return "no data here can test it" if self.row.verdict == "not tested" else self.study.title


@dataclass
class Section:
    """A paper's studies on public data, or one study on a user's or on simulated data.

    `prose` has the parts of the paper's findings.md. Without them, sentences are generated.
    """

    chapters: list[Chapter]
    prose: dict[str, str] = field(default_factory=dict)

    @property
    def lead(self) -> Chapter:
        return self.chapters[0]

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
    def by_dataset(self) -> dict[str, Chapter]:
        return {chapter.dataset["name"]: chapter for chapter in self.chapters}

    @cached_property
    def items(self) -> list[Item]:
        return items_of(self.chapters)

    @property
    def numbered_items(self) -> list[Item]:
        return [item for item in self.items if item.number]

    @property
    def lead_items(self) -> list[Item]:
        """The paper's main tables and figures. Tables come first, as they bear its claims."""
        leads = [item for item in self.items if item.is_lead and item.study]
        return sorted(leads, key=lambda item: item.picture is not None)

    @cached_property
    def key_figures(self) -> list[tuple[Chapter, Picture]]:
        """Each figure of our controls once, from the first study in which it shows something."""
        drawn: dict[str, tuple[Chapter, Picture]] = {}
        for chapter in self.chapters:
            for picture in chapter.pictures:
                if not picture.why_not_drawn:
                    drawn.setdefault(picture.name, (chapter, picture))
        leads = [item.picture.name for item in self.lead_items if item.picture]
        names = [name for name in self.about["key_figures"] if name not in leads]
        return [drawn[name] for name in names if name in drawn]

    def other_figures(self, chapter: Chapter) -> list[Picture]:
        shown = [item.picture for item in self.lead_items] + [p for _, p in self.key_figures]
        return [p for p in chapter.pictures if not p.why_not_drawn and p not in shown]

    @cached_property
    def headlines(self) -> list[Claim]:
        """Each headline claim on each dataset that tests it, or once if none does."""
        if self.lead.simulated:
            return []
        main = self.about.get("main_claims", [])
        by_name: dict[str, list[Claim]] = {name: [] for name in main}
        for chapter in self.chapters:
            # The printed numbers are the same in every study, and say nothing of a user's data.
            has_printed = chapter is self.lead and not chapter.is_users
            for row in (chapter.claims if has_printed else chapter.measured).itertuples():
                if row.headline or row.claim in main:
                    by_name.setdefault(row.claim, []).append(Claim(chapter, row))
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


def sections_of(chapters: Sequence[Chapter]) -> list[Section]:
    """A user's studies, then each paper's on public data, then the simulated checks."""
    grouped: dict[str | Chapter, list[Chapter]] = {}
    for chapter in sorted(chapters, key=lambda c: (not c.is_users, c.simulated)):
        key = chapter if _stands_alone(chapter) else chapter.paper
        grouped.setdefault(key, []).append(chapter)
    return [Section(sorted(group, key=_weight, reverse=True)) for group in grouped.values()]


def sections_with_prose(chapters: Sequence[Chapter]) -> list[Section]:
    """For the reference's studies. Prose that their tables do not bear out is left off."""
    sections = sections_of(chapters)
    for section in sections:
        try:
            section.prose = article(section.lead.paper, section.by_dataset)
        except StaleProseError as error:
            log.warning("%s, so generated sentences stand in its place", error)
    return sections


def anchor(chapter: Chapter) -> str:
    return re.sub(r"[^\w-]", "_", f"{chapter.paper}-{chapter.dataset['name']}")


def _stands_alone(chapter: Chapter) -> bool:
    return chapter.is_users or chapter.simulated


def _weight(chapter: Chapter) -> tuple[bool, int]:
    """The paper's own data come first, then those that test most, whatever their verdicts."""
    return chapter.record["basis"] == "own data", len(chapter.tested)
