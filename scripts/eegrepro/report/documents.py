"""docs/findings.md and the README's findings, from the same source as the page.

Write them again after a change to the reference or to a paper's findings.md:

    ./run python -m eegrepro.report.documents
"""

import re
from pathlib import Path

import jinja2
import pandas as pd

from eegrepro.assets import PACKAGE, ROOT
from eegrepro.report.article import article
from eegrepro.report.chapters import chapters_of
from eegrepro.report.formatting import published, with_interval
from eegrepro.report.inputs import kept_studies
from eegrepro.report.shown import shown_reference

_README_FINDINGS = re.compile(r"(?<=<!-- findings -->\n).*(?=<!-- end of findings -->)", re.DOTALL)


def documents(root: Path = ROOT) -> dict[Path, str]:
    """What each of the two files should hold. Raises if any paper's prose has gone stale."""
    reference = root / "results" / "reference"
    folders = [reference.joinpath(*study) for study in kept_studies(reference)]
    chapters = chapters_of(shown_reference(folders, root / "results" / "findings"))
    for chapter in chapters:
        chapter.prose = article(chapter.lead.paper, chapter.by_dataset)

    environment = jinja2.Environment(
        loader=jinja2.FileSystemLoader(PACKAGE / "report" / "templates"),
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        keep_trailing_newline=True,
    )
    filters = (in_one_line, markdown_table, published, with_interval)
    environment.filters |= {function.__name__: function for function in filters}

    def filled(template: str) -> str:
        written = [chapter for chapter in chapters if chapter.prose]
        return environment.get_template(template).render(chapters=written)

    readme = (root / "README.md").read_text(encoding="utf-8")
    return {
        root / "README.md": _README_FINDINGS.sub(lambda _: filled("readme.md.jinja"), readme),
        root / "docs" / "findings.md": filled("findings.md.jinja"),
    }


def in_one_line(text: str) -> str:
    """For a cell of a Markdown table."""
    return " ".join(text.split()).replace("|", r"\|")


def markdown_table(table: pd.DataFrame) -> str:
    rows = [table.columns, ["---"] * len(table.columns), *table.to_numpy()]
    return "\n".join(f"| {' | '.join(in_one_line(str(cell)) for cell in row)} |" for row in rows)


if __name__ == "__main__":
    for path, text in documents().items():
        path.write_text(text, encoding="utf-8")
