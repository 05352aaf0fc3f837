"""A paper's numbered tables and figures, each with its counterpart in our studies."""

from collections.abc import Sequence
from dataclasses import dataclass

import pandas as pd

from eegrepro.recording import Params
from eegrepro.report.shown import Picture, ShownStudy

_NO_DATA = "None of these data can give it."


@dataclass
class Item:
    """One of the `paper_items` of an about.yaml. Its `study` is None if it has no counterpart."""

    number: str
    shows: str
    is_lead: bool
    study: ShownStudy | None = None
    table_name: str = ""
    picture: Picture | None = None
    caption: str = ""
    why_none: str = ""

    @property
    def heading(self) -> str:
        return f"{self.number}. {self.shows}" if self.number else self.shows

    @property
    def table(self) -> pd.DataFrame:
        assert self.study
        return self.study.for_reader(self.table_name)

    @property
    def path(self) -> str:
        """Of the counterpart, from the working directory."""
        assert self.study
        study = f"{self.study.paper}/{self.study.dataset['name']}"
        if self.picture:
            root = "results/findings" if self.study.is_kept else "results"
            return f"{root}/{study}/figures/{self.picture.path.name}"
        root = "results/reference" if self.study.is_kept else "results"
        return f"{root}/{study}/{self.table_name}.tsv"


def items_of(studies: Sequence[ShownStudy]) -> list[Item]:
    """Each is taken from the dataset that it names, or else from the first study that has it."""
    return [_item(stated, studies) for stated in studies[0].about.get("paper_items", [])]


def preferring(dataset: str | None, studies: Sequence[ShownStudy]) -> list[ShownStudy]:
    """The same studies, with that dataset's first."""
    return sorted(studies, key=lambda study: study.dataset["name"] != dataset)


def _item(stated: Params, studies: Sequence[ShownStudy]) -> Item:
    item = Item(stated.get("number", ""), stated["shows"], stated.get("lead", False))
    reasons = [stated["why_none"]] if "why_none" in stated else []
    for study in preferring(stated.get("dataset"), studies):
        if "figure" in stated:
            picture = study.picture(stated["figure"])
            if picture.why_not_drawn:
                reasons.append(picture.why_not_drawn[0].upper() + picture.why_not_drawn[1:])
                continue
            item.study, item.picture = study, picture
            item.caption = stated.get("caption", picture.caption.removeprefix(f"{item.number}. "))
            return item
        if "table" in stated and stated["table"] in study and len(study[stated["table"]]):
            item.study, item.table_name = study, stated["table"]
            item.caption = stated.get("caption", study.about["tables"][item.table_name])
            return item
    item.why_none = reasons[0] if reasons else _NO_DATA
    return item
