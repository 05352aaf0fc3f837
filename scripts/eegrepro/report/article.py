"""The findings as prose, with every number filled in from the reference's tables.

A paper's findings.md is Markdown and a Jinja template. Its parts stand under these headings:

    ## claimed     what the paper claimed, in a sentence
    ## found       what we found and on what data, in a sentence or two
    ## method      what the paper did, in a few lines
    ## rests_on    what the controls show
    ## limits      a list

In it, `study("bonn")` is that study's `Results`: `.claim("overall")` and `.controls["shuffled"]`
are rows, `["table3"]` is a table, and `.params` has the settings. A number is printed to two
decimals, or else by the filters `decimals(3)`, `percent` and `estimate`, the last of which takes
a row and adds its interval. `{{ expect(condition) }}` prints nothing, and withdraws the whole
text if the tables no longer bear out the words beside it. To read a paper's text as filled in:

    ./run python -m eegrepro.report.article PAPER
"""

import re
import sys
from collections.abc import Mapping

import jinja2
from markdown_it import MarkdownIt
from markupsafe import Markup

from eegrepro import catalogue
from eegrepro.report.inputs import kept_studies, reference_folder
from eegrepro.study.results import Results
from eegrepro.wording import decimals, estimate, percent

PARTS = ("claimed", "found", "method", "rests_on", "limits")
# What `expect` leaves behind, so that a line which has nothing else does not break a paragraph.
_NOTHING = "\0"


class StaleProseError(Exception):
    """The prose speaks of a study that is absent, or says what the tables do not."""


def article(paper: str, studies: Mapping[str, Results]) -> dict[str, str]:
    """The parts of the paper's findings as Markdown, from its studies by dataset.

    A paper with no findings.md has no parts.
    """
    source = catalogue.file_of(paper, "findings.md")
    if not source.exists():
        return {}

    def study(dataset: str) -> Results:
        if dataset not in studies or studies[dataset].is_outdated:
            raise StaleProseError(f"{source} needs this release's results on {dataset}")
        return studies[dataset]

    def expect(condition: bool) -> str:
        if not condition:
            raise StaleProseError(f"the tables no longer bear out a sentence of {source}")
        return _NOTHING

    environment = jinja2.Environment(
        loader=jinja2.FileSystemLoader(source.parent),
        undefined=jinja2.StrictUndefined,
        finalize=lambda value: decimals(value) if isinstance(value, float) else value,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.filters |= {"decimals": decimals, "percent": percent, "estimate": estimate}
    filled = environment.get_template(source.name).render(study=study, expect=expect)
    text = re.sub(f"^{_NOTHING}+\n|{_NOTHING}", "", filled, flags=re.MULTILINE)
    _, *pieces = re.split(r"^## (.*)\n", text, flags=re.MULTILINE)
    parts = dict(zip(pieces[::2], map(str.strip, pieces[1::2]), strict=True))
    if unknown := set(parts) - set(PARTS):
        raise ValueError(f"{source} has the unknown parts {sorted(unknown)}")
    return parts


def kept_article(paper: str) -> dict[str, str]:
    """The paper's findings on the reference's studies."""
    reference = reference_folder()
    datasets = [dataset for name, dataset in kept_studies(reference) if name == paper]
    return article(paper, {name: Results(reference / paper / name) for name in datasets})


def as_html(markdown: str) -> Markup:
    """HTML that stands in the text, as a dataset's title might have it, stays text."""
    return Markup(MarkdownIt("commonmark", {"html": False}).render(markdown))


if __name__ == "__main__":
    for part, prose in kept_article(sys.argv[1]).items():
        print(f"## {part} ({len(prose.split())} words)\n\n{prose}\n")
