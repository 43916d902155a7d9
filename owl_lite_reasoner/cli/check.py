"""`owl-lite check`"""

import gc
import sys
from argparse import Namespace
from collections.abc import Callable

from owl_lite_reasoner.cli.inputs import read_database, read_task
from owl_lite_reasoner.cli.terminal import Status, caveats, complain, out_of_time, printable, working
from owl_lite_reasoner.errors import InputError
from owl_lite_reasoner.knowledge.entailment import inconsistency

_EQUIVALENCES = {"all": [], "asserted-only": ["equivalence"], "none": ["equivalence", "asserted-equivalence"]}


def run(arguments: Namespace) -> Status:
    check = _consistency if arguments.only else _everything
    return _each(check, arguments) if arguments.each else check(arguments)


def _each(check: Callable[[Namespace], Status], arguments: Namespace) -> Status:
    """The worst status. A file that cannot be read does not keep the others from being checked."""
    if arguments.output or arguments.format not in ("text", "markdown"):
        raise InputError("--each prints a report for each file, so it takes no -o, and only text or markdown")
    statuses: list[Status] = []
    for path in arguments.files:
        print("\n" * bool(statuses) + printable(f"{path}:"), flush=True)
        try:
            statuses.append(check(Namespace(**vars(arguments) | {"files": [path]})))
        except InputError as error:
            statuses.append(complain("error", str(error), Status.BAD_INPUT))
        sys.stdout.flush()
        gc.collect()  # the collector is off, and the ontologies would pile up
    return max(statuses, key=[Status.DONE, Status.INCOMPLETE, Status.NO, Status.BAD_INPUT].index)


def _consistency(arguments: Namespace) -> Status:
    with working(arguments) as budget:
        task = read_task(arguments, arguments.files, budget)
        mapped = read_database(arguments, task.ontology, budget)
        verdict = mapped.inconsistency(budget) if mapped else inconsistency(task)
    print("inconsistent" if verdict.holds else "unknown" if verdict.omissions else "consistent")
    return caveats(verdict.omissions, verdict.warnings) or (Status.NO if verdict.holds else Status.DONE)


def _everything(arguments: Namespace) -> Status:
    from owl_lite_reasoner.adapters.files.atomic import replacing
    from owl_lite_reasoner.cli.reports import WRITERS, Report
    from owl_lite_reasoner.diagnosis.checking import Check

    with working(arguments) as budget:
        task = read_task(arguments, arguments.files, budget)
        check = Check(task, read_database(arguments, task.ontology, budget))
        failing = {
            "inconsistency",
            "violation",
            "unsatisfiable",
            *arguments.fail_on,
            *_EQUIVALENCES[arguments.equivalent_classes_allowed],
        }
        findings = [each for each in check.findings if each.kind != "asserted-equivalence" or each.kind in failing]
        names = [path.name for path in arguments.files]
        report = Report(", ".join(names), check.inferences, findings, failing, check.shared)
        if arguments.format == "html":
            from owl_lite_reasoner.cli.reports.page import as_html

            text = as_html(report, task, names)
        else:
            text = WRITERS[arguments.format](report)
    if arguments.output:
        with replacing(arguments.output) as file:
            file.write(text.encode())
        print(report.verdict)
    else:
        sys.stdout.write(text)
    caveats([], check.inferences.warnings)
    if check.inferences.timed_out:
        out_of_time(budget)
    return Status.NO if report.failed else Status.DONE if check.inferences.complete else Status.INCOMPLETE
