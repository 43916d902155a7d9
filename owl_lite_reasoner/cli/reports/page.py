"""One self-contained HTML page. The hierarchy goes in as data, and the page draws only the rows that are open."""

import json
from collections.abc import Iterator
from html import escape
from importlib.resources import files
from string import Template

from owl_lite_reasoner.cli.reports.formats import outline
from owl_lite_reasoner.cli.reports.report import HEADINGS, Report, inheritance
from owl_lite_reasoner.cli.terminal import printable
from owl_lite_reasoner.cli.tree import Tree

_WIDTH, _HEIGHT, _COLUMN, _ROW = 170, 26, 190, 66
_MOST_DRAWN = 24  # links


def as_html(report: Report) -> str:
    template = Template(files(__package__).joinpath("page.html").read_text(encoding="utf-8"))
    rows = Tree(report.inferences).as_rows() if report.inferences.consistent else []
    prefixes = report.inferences.ontology.abbreviations.prefixes
    return template.substitute(
        name=_text(report.name),
        verdict=report.verdict,
        state="failed" if report.failed else "passed",
        findings="\n".join(_findings(report)) or "<p>Nothing to report.</p>",
        hierarchy=_data(rows),
        prefixes=_data([(prefix, iri) for prefix, iris in prefixes.items() for iri in sorted(iris)]),
    )


def _data(value: object) -> str:
    return json.dumps(value, separators=(",", ":")).replace("<", "\\u003c")


def _text(text: str) -> str:
    return escape(printable(text))


def _findings(report: Report) -> Iterator[str]:
    for kind, findings in report.sections().items():
        yield f"<h2>{HEADINGS[kind]} ({len(findings):,})</h2>"
        for finding in findings:
            yield f'<article class="{"fails" if kind in report.failing else "note"}"><h3>{_text(finding.title)}</h3>'
            if finding.explanation:
                yield "<pre>" + escape("\n".join(outline(finding.explanation))) + "</pre>"
                yield _diagram(finding.explanation.links[:_MOST_DRAWN])
            yield f"<p>{_text(inheritance(finding))}</p></article>"


def _diagram(links: tuple[tuple[str, str, str], ...]) -> str:
    """Each name is drawn one row below the name that first leads to it."""
    depths: dict[str, int] = {}
    for source, _, target in links:
        depths.setdefault(target, depths.setdefault(source, max(0, depths.get(target, 1) - 1)) + 1)
    rows = [[name for name in depths if depths[name] == depth] for depth in sorted(set(depths.values()))]
    width = _COLUMN * max(map(len, rows), default=0)
    centres: dict[str, tuple[float, float]] = {
        name: (width / 2 + (at - (len(row) - 1) / 2) * _COLUMN, _HEIGHT + depth * _ROW)
        for depth, row in enumerate(rows)
        for at, name in enumerate(row)
    }
    shapes, captions = [], []
    for source, word, target in links:
        (x1, y1), (x2, y2) = centres[source], centres[target]
        # Between the near edges of the boxes; within a row, an arc below them.
        lift = _HEIGHT / 2 * (-1 if y2 < y1 else 1)
        y1, y2, sag = y1 + lift, y2 + (lift if y1 == y2 else -lift), 36 * (y1 == y2)
        style = "clash" if word in ("disjoint", "different") else "link"
        shapes.append(f'<path class="{style}" d="M{x1},{y1} Q{(x1 + x2) / 2},{(y1 + y2) / 2 + sag} {x2},{y2}"/>')
        captions.append(f'<text class="word" x="{(x1 + x2) / 2}" y="{(y1 + y2 + sag) / 2}">{_text(word[:24])}</text>')
    for name, (x, y) in centres.items():
        box = f'<rect x="{x - _WIDTH / 2}" y="{y - _HEIGHT / 2}" width="{_WIDTH}" height="{_HEIGHT}" rx="6"/>'
        shapes.append(
            f'<g><title>{_text(name)}</title>{box}<text x="{x}" y="{y}">{_text(name if len(name) < 26 else name[:24] + "…")}</text></g>'
        )
    size = f'width="{width}" viewBox="0 0 {width} {len(rows) * _ROW + 4}"'
    return (
        f'<svg role="img" aria-label="The explanation as a diagram" {size}>{"".join(shapes + captions)}</svg>'
        if links
        else ""
    )
