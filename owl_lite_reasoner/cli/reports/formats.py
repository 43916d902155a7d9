"""The formats other than HTML. Each keeps labels and IRIs from being taken for its own markup."""

import json
import re
from xml.etree import ElementTree

from owl_lite_reasoner.cli.reports.report import HEADINGS, Report, inheritance, sharing
from owl_lite_reasoner.cli.terminal import printable
from owl_lite_reasoner.diagnosis.checking import Finding
from owl_lite_reasoner.diagnosis.explanations import Explanation
from owl_lite_reasoner.diagnosis.repair.ranking import Repair
from owl_lite_reasoner.errors import summarise


def outline(explanation: Explanation | None) -> list[str]:
    pairs = zip(explanation.depths, explanation.axioms, strict=True) if explanation else ()
    return ["  " * depth + printable(axiom) for depth, axiom in pairs]


def repair_lines(repair: Repair) -> list[str]:
    lines = []
    for axiom, parts, kept, is_imported in zip(repair.axioms, repair.parts, repair.kept, repair.imported, strict=True):
        lines.append(f"{'Weaken' if parts else 'Remove'}: {axiom}{'  (imported)' * is_imported}")
        lines += [
            *(f"  drop only: {each}" for each in summarise(parts)),
            *(f"  keep: {each}" for each in summarise(kept)),
        ]
    for whose, facts in [("what was at fault", repair.gives_up), ("the rest", repair.loses)]:
        if facts:
            lines += [f"Of {whose}, it loses {len(facts):,}:", *("  " + each for each in summarise(facts))]
    if not (repair.loses or repair.gives_up):
        lines.append("It loses no other subsumption or type.")
    return list(map(printable, lines))


def as_text(report: Report) -> str:
    lines = []
    for cause in report.shared:
        lines += [sharing(report, cause), *("  " + printable(each) for each in cause.axioms), ""]
    for kind, findings in report.sections().items():
        lines.append(f"{HEADINGS[kind]} ({len(findings):,})")
        for finding in findings:
            lines += ["  " + printable(finding.title), *("    " + line for line in _details(finding))]
        lines.append("")
    return "\n".join([*lines, report.verdict, ""])


def as_json(report: Report) -> str:
    findings = [
        {
            "kind": each.kind,
            "title": each.title,
            "fails": each.kind in report.failing,
            "iris": each.iris,
            "axioms": each.explanation and each.explanation.axioms,
            "inheritors": each.inheritors,
        }
        for each in report.findings
    ]
    state = {
        "passed": not report.failed,
        "consistent": report.consistent,
        "complete": report.inferences.complete,
    }
    shared = [{"axioms": each.axioms, "iris": [one.iris[0] for one in each.findings]} for each in report.shared]
    fields = {"unsatisfiable": report.unsatisfiable, "shared": shared, "findings": findings}
    return json.dumps(state | fields, indent=1) + "\n"


def as_markdown(report: Report) -> str:
    def plain(text: str) -> str:
        return re.sub(r"([!-/:-@\[-`{-~])", r"\\\1", printable(text))

    lines = [f"# {plain(report.name)}", "", f"**{report.verdict}**", ""]
    for cause in report.shared:
        lines += [plain(sharing(report, cause)), "", *("    " + printable(each) for each in cause.axioms), ""]
    for kind, findings in report.sections().items():
        lines += [f"## {HEADINGS[kind]}", ""]
        for finding in findings:
            # An indented code block has no fence that a label could close.
            lines += [f"- {plain(finding.title)}", "", *("      " + line for line in _details(finding)), ""]
    return re.sub(r"\n{3,}", "\n\n", "\n".join(lines))


def as_junit(report: Report) -> str:
    suite = ElementTree.Element("testsuite", name=printable(report.name))
    sections = report.sections()
    for kind, heading in HEADINGS.items():
        if kind not in sections:
            ElementTree.SubElement(suite, "testcase", classname=kind, name=f"{heading}: none found")
        for finding in sections.get(kind, ()):
            case = ElementTree.SubElement(suite, "testcase", classname=kind, name=printable(finding.title))
            detail = ElementTree.SubElement(
                case, "failure" if kind in report.failing else "skipped", message=printable(finding.title)
            )
            detail.text = "\n".join(_details(finding))
    counts = {
        name: str(len(suite.findall(path)))
        for name, path in {"tests": "*", "failures": "*/failure", "skipped": "*/skipped"}.items()
    }
    suite.attrib.update(counts)
    ElementTree.indent(suite)
    return '<?xml version="1.0" encoding="UTF-8"?>\n' + ElementTree.tostring(suite, encoding="unicode") + "\n"


def _details(finding: Finding) -> list[str]:
    return [*outline(finding.explanation), *filter(None, [printable(inheritance(finding))])]
