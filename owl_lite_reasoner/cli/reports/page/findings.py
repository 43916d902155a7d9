"""The findings and the repairs, as markup."""

from collections.abc import Iterator

from owl_lite_reasoner.cli.reports.formats import outline, repair_lines
from owl_lite_reasoner.cli.reports.page.diagram import diagram
from owl_lite_reasoner.cli.reports.page.markup import indented, text
from owl_lite_reasoner.cli.reports.report import HEADINGS, Report, inheritance, sharing
from owl_lite_reasoner.diagnosis.checking import Finding
from owl_lite_reasoner.diagnosis.repair.ranking import Repairs

_MOST_DIAGRAMS, _MOST_OPEN = 100, 3  # in a section


def findings(report: Report, repairs: Repairs | None, inputs: str) -> Iterator[str]:
    for cause in report.shared:
        yield f'<article class="shared"><h2>{text(sharing(report, cause))}</h2>{indented(cause.axioms)}</article>'
    for kind, section in report.sections().items():
        yield f"<h2>{HEADINGS[kind]} ({len(section):,})</h2>"
        for at, finding in enumerate(section):
            yield f'<article class="{"fails" if kind in report.failing else "note"}">'
            yield from _finding(finding, at)
            yield "</article>"
        if repairs and kind in ("inconsistency", "unsatisfiable"):
            yield from _repairs(repairs, f"<code>owl-lite repair {text(inputs)}</code>")


def _finding(finding: Finding, at: int) -> Iterator[str]:
    yield f"<h3>{text(finding.title)}</h3>"
    if explanation := finding.explanation:
        yield indented(outline(explanation))
        if at < _MOST_DIAGRAMS and (drawn := diagram(explanation.links)):
            yield f"<details{' open' * (at < _MOST_OPEN)}><summary>Diagram</summary>{drawn}</details>"
    if finding.inheritors:
        yield f"<p>{text(inheritance(finding))}</p>"


def _repairs(repairs: Repairs, command: str) -> Iterator[str]:
    yield '<section id="repairs"><h2>Repairs</h2>'
    if not repairs.best:
        yield f"<p>None was found{' in the time that this page allows' * repairs.timed_out}. Try {command}.</p>"
    elif repairs.omissions:
        yield "<p>Each mends the faults that were found. Some axioms were not fully used, so there may be others.</p>"
    else:
        yield "<p>Any one of these is enough.</p>" * (len(repairs.best) > 1)
    for number, repair in enumerate(repairs.best, 1):
        yield f'<article class="repair"><h3>Repair {number}</h3>{indented(repair_lines(repair))}</article>'
    if repairs.best and repairs.timed_out:
        yield f"<p>The search was cut short. These work, but may lose more, and {command} may find better ones.</p>"
    yield "</section>"
