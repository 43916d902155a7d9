"""`owl-lite repair`"""

import json
from argparse import Namespace
from collections.abc import Iterator
from dataclasses import asdict

from owl_lite_reasoner.adapters.files.loading import imported_axioms
from owl_lite_reasoner.adapters.files.manchester.questions import Question
from owl_lite_reasoner.cli.inputs import read_task
from owl_lite_reasoner.cli.reports.formats import repair_lines
from owl_lite_reasoner.cli.terminal import Status, caveats, complain, working
from owl_lite_reasoner.diagnosis.repair.ranking import Repairs, repairs


def run(arguments: Namespace) -> Status:
    with working(arguments) as budget:
        task = read_task(arguments, arguments.files, budget)
        conclusion = Question(task.ontology, arguments.axiom).axioms() if arguments.axiom else None
        found = repairs(task, conclusion, arguments.max, imported_axioms(task.ontology, budget))
    is_complete = not (found.omissions or found.timed_out)
    if arguments.format == "json":
        listed = list(map(asdict, found.best))
        print(json.dumps({"needed": found.has_fault, "complete": is_complete, "repairs": listed}, indent=1))
    else:
        print("\n".join(_lines(found, conclusion is not None)))
    status = caveats(found.omissions, task.ontology.warnings)
    if found.timed_out:
        complain("warning", "out of time; these repairs work, but they may lose more, and there may be better ones")
        return complain("stopped", budget.overdue(), Status.INCOMPLETE)
    return status or (Status.NO if found.has_fault and not found.best else Status.DONE)


def _lines(found: Repairs, has_conclusion: bool) -> Iterator[str]:
    if not found.has_fault and found.omissions:
        yield "No fault was found."
    elif not found.has_fault:
        state = "the axiom does not follow" if has_conclusion else "it is consistent, and every class is satisfiable"
        yield f"Nothing to repair: {state}."
    elif not found.best:
        yield "No repair was found in time." if found.timed_out else "No repair: the axiom holds in every ontology."
    for number, repair in enumerate(found.best, 1):
        yield "\n" * (number > 1) + f"Repair {number}"
        yield from ("  " + line for line in repair_lines(repair))
    if found.gave_up:
        yield "\nAny other repair takes more axioms, or imported ones."
