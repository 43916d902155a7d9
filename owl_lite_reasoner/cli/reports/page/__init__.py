"""One self-contained HTML page. The findings go in as markup, and the entities as data that the page draws on demand."""

import gzip
import json
import shlex
from base64 import b64encode
from collections.abc import Sequence
from importlib.resources import files
from string import Template

from owl_lite_reasoner.cli.reports.page.entities import Entities
from owl_lite_reasoner.cli.reports.page.extras import Extras
from owl_lite_reasoner.cli.reports.page.findings import findings
from owl_lite_reasoner.cli.reports.page.markup import text
from owl_lite_reasoner.cli.reports.report import Report
from owl_lite_reasoner.knowledge.base import Task

_MOST_BYTES = 10_000_000  # past it, the page goes without some explanations of links


def as_html(report: Report, task: Task, file_names: Sequence[str]) -> str:
    extras, inputs = Extras(task), shlex.join(file_names)
    entities = Entities(report.inferences)
    is_broken = not report.inferences.consistent or bool(report.unsatisfiable)
    repairs = extras.repairs() if is_broken else None
    annotations = extras.annotations() if report.inferences.consistent else None
    prefixes = task.ontology.abbreviations.prefixes
    data = {
        "rows": entities.rows(annotations),
        "prefixes": [(prefix, iri) for prefix, iris in prefixes.items() for iri in sorted(iris)],
        "inputs": inputs,
        "annotated": annotations is not None,
        "complete": report.inferences.complete,
    }
    parts = {
        "style": _resource("page.css"),
        "script": _resource("page.js"),
        "name": text(report.name),
        "verdict": report.verdict,
        "state": "failed" if report.failed else "passed" if report.inferences.complete else "incomplete",
        "findings": "\n".join(findings(report, repairs, inputs)) or "<p>Nothing to report.</p>",
        "entities": _packed(data),
    }
    template = Template(_resource("page.html"))
    room = _MOST_BYTES - len(template.substitute(parts, reasons="").encode())
    explained = extras.explanations(entities.inferred_links()) if room > 0 else []
    while len(reasons := _packed(entities.reasons(explained))) >= room and explained:
        del explained[len(explained) * 3 // 4 :]
    return template.substitute(parts, reasons=reasons)


def _resource(name: str) -> str:
    return files(__package__).joinpath(name).read_text(encoding="utf-8")


def _packed(value: object) -> str:
    """Compressed, since the definitions of a large ontology alone would fill the page."""
    return b64encode(gzip.compress(json.dumps(value, separators=(",", ":")).encode(), 6, mtime=0)).decode()
