"""Join a dataset's sheet to its feature files."""

from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any
from urllib.parse import unquote

from eegrepro.errors import InputError, refuse
from eegrepro.formats.features import StoredArrays, file_stem, read_facts
from eegrepro.formats.sheet import Entry, read_sheet
from eegrepro.recording import Params
from eegrepro.steps.job import paths
from eegrepro.study.acquisition import with_confounds
from eegrepro.study.clock import in_recorded_order
from eegrepro.study.copies import copy_warnings, with_shared_origins, without_extra_copies
from eegrepro.study.study import Item, Study


def load_study(sheet: Path | None, folders: Sequence[Path], params: Params) -> Study:
    """Join the sheet to the feature files in `folders`; a recording may have one in several.

    With no sheet the items have no labels, for a step that must be blind to them.
    """
    files: dict[str, list[Path]] = {}
    for path in (path for folder in folders for path in folder.glob("*.npz")):
        files.setdefault(path.stem, []).append(path)
    if sheet:  # A file that could not be read has said so in its facts.
        entries = read_sheet(sheet, check_files=False)
    else:
        entries = [Entry(Path(), unquote(stem)) for stem in sorted(files)]
    items = []
    for entry in entries:
        own = files.get(file_stem(entry.recording))
        if not own:
            raise InputError(
                f"{folders[0].parent}: the features of {entry.recording} are gone; "
                "delete this folder to have them computed again"
            )
        passes = [read_facts(path) for path in own]
        notes = [*dict.fromkeys(note for facts in passes for note in facts.notes)]
        facts = next((facts for facts in passes if facts.fault), replace(passes[0], notes=notes))
        items.append(Item(entry, facts, StoredArrays(own)))
    return assemble(items, params)


def assemble(items: Sequence[Item], params: Params) -> Study:
    """The study of these recordings, without those that have a fault if the config allows that."""
    left_out = in_recorded_order([item for item in items if item.facts.fault])
    heading = f"{len(left_out)} of {len(items)} recordings cannot be used."
    if len(left_out) < len(items):
        heading += (
            " Mend them, or set `skip_unreadable: true` to go on with the others, whose features "
            "are kept."
        )
    if not params["skip_unreadable"] or len(left_out) == len(items):
        refuse(heading, [item.facts.fault for item in left_out])
    usable = with_shared_origins([item for item in items if not item.facts.fault])
    return Study(in_recorded_order(usable), params, left_out=left_out)


def for_analysis(study: Study, paper: str, dataset: Params) -> Study:
    """The study as its paper gets it, once the dataset's `confounds` and `own_data_of` are known.

    No copy stands under a second person, and every confound is a column of the entries.
    """
    kept, extra = without_extra_copies(study.items)
    if not kept:
        refuse("No recording is left:", copy_warnings(study.items))
    confounds, left_out = dataset.get("confounds", []), [*study.left_out, *extra]
    return replace(
        study,
        items=with_confounds(in_recorded_order(kept) if extra else kept, confounds),
        left_out=left_out,
        is_own_data=paper in dataset["own_data_of"] and not left_out,
        confounds=confounds,
    )


def study_of(snakemake: Any) -> Study:
    """The study of a job whose inputs are the `features` folders and, perhaps, a `sheet`."""
    sheet, folders = snakemake.input.get("sheet"), paths(snakemake.input.features)
    study = load_study(sheet and Path(sheet), folders, snakemake.params.settings)
    return replace(study, processes=snakemake.threads)
