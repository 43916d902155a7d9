"""`owl-lite repair`"""

import json
import os
from argparse import Namespace
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import asdict
from pathlib import Path

from owl_lite_reasoner.adapters.files.loading import imported_axioms, stated_in
from owl_lite_reasoner.adapters.files.manchester.questions import Question
from owl_lite_reasoner.adapters.files.whole import WholeDocument
from owl_lite_reasoner.adapters.files.writers import syntax_of, write
from owl_lite_reasoner.budget import Budget, paused_collector
from owl_lite_reasoner.cli.inputs import read_task
from owl_lite_reasoner.cli.reports.formats import repair_lines
from owl_lite_reasoner.cli.terminal import Status, beside, caveats, complain, working
from owl_lite_reasoner.diagnosis.repair.ranking import Repairs, repairs
from owl_lite_reasoner.errors import InputError
from owl_lite_reasoner.model.ontology import Ontology

_IS_AN_INPUT = "this is one of the inputs, which are never changed; write to another file"


def run(arguments: Namespace) -> Status:
    if output := arguments.output:
        syntax_of(output, arguments.to)  # a wrong name should not cost the wait
        if any(_is_same_file(output, path) for path in arguments.files):
            raise InputError(_IS_AN_INPUT, str(output))
    with working(arguments) as budget:
        task = read_task(arguments, arguments.files, budget)
        if output and output.resolve().as_uri() in (origin(budget).base for origin in task.ontology.imported):
            raise InputError(_IS_AN_INPUT, str(output))
        conclusion = Question(task.ontology, arguments.axiom).axioms() if arguments.axiom else None
        found = repairs(task, conclusion, arguments.max, imported_axioms(task.ontology, budget))
    is_complete = not (found.omissions or found.timed_out)
    with beside(output):
        if arguments.format == "json":
            listed = list(map(asdict, found.best))
            print(json.dumps({"needed": found.has_fault, "complete": is_complete, "repairs": listed}, indent=1))
        else:
            print("\n".join(_lines(found, conclusion is not None)))
    status = caveats(found.omissions, task.ontology.warnings)
    if output and (obstacle := _write(task.ontology, found, output, arguments.to)):
        status = complain("error", f"{output} was not written: {obstacle}", status or Status.NO)
    if found.timed_out:
        if found.best:
            complain("warning", "out of time; these repairs work, but they may lose more, and there may be better ones")
        return complain("stopped", budget.overdue(), Status.INCOMPLETE)
    return status or (Status.NO if found.has_fault and not found.best else Status.DONE)


def _is_same_file(output: Path, given: Path) -> bool:
    with suppress(OSError):
        return os.path.samestat(output.stat(), os.fstat(0) if str(given) == "-" else given.stat())
    return False


@paused_collector()
def _write(ontology: Ontology, found: Repairs, output: Path, syntax: str | None) -> str | None:
    """Write the ontology with the first repair made, or else return why not."""
    if found.timed_out:
        return "the search was not finished"
    if found.has_fault and not found.changes:
        return "there is no repair"
    budget = Budget()
    document = WholeDocument(ontology, budget)
    if found.changes:
        changes, imported = found.changes[0], stated_in(ontology, ontology.imported, budget)
        removed = document.remove(each.axiom for each in changes)
        for (axiom, _, kept), text in zip(changes, found.best[0].axioms, strict=True):
            if axiom in imported:
                return f"an imported ontology states {text}; give its file as well, to merge it in"
            if axiom not in removed:
                return f"the given files have no statement of their own for {text}"
            new = [each for each in kept if each in removed or each not in ontology.stated]
            for annotations in removed[axiom]:
                document.add(kept if annotations else new, annotations)
    write(document, output, syntax_of(output, syntax))
    return None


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
