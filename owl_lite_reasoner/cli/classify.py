"""`owl-lite classify`"""

import json
import time
from argparse import Namespace
from dataclasses import fields, replace
from itertools import chain, islice
from typing import TYPE_CHECKING

from owl_lite_reasoner.cli.inputs import read_task
from owl_lite_reasoner.cli.terminal import Status, beside, caveats, complain, out_of_time, working
from owl_lite_reasoner.cli.tree import Tree
from owl_lite_reasoner.errors import InputError
from owl_lite_reasoner.knowledge.base import Task
from owl_lite_reasoner.knowledge.inference import infer
from owl_lite_reasoner.model.ntriples import escape_controls
from owl_lite_reasoner.model.ontology import Ontology
from owl_lite_reasoner.results import Inferences, Wanted

if TYPE_CHECKING:
    from owl_lite_reasoner.adapters.files.whole import WholeDocument
    from owl_lite_reasoner.release.saving import Steps


_BATCH = 4096  # lines, which are quicker to check and to print together
_NEED_OUTPUT = (
    "inferred_only", "closure", "to", "materialize", "relax", "reduce", "annotate_inferred", "exclude_imported",
    "require_coherent",
)  # fmt: skip


def run(arguments: Namespace) -> Status:
    start = time.perf_counter()
    if output := arguments.output:
        from owl_lite_reasoner.adapters.files.writers import syntax_of, write

        syntax = syntax_of(output, arguments.to)  # a wrong name should not cost the wait
    elif flag := next((each for each in _NEED_OUTPUT if getattr(arguments, each)), None):
        raise InputError(f"--{flag.replace('_', '-')} needs -o OUT")
    with working(arguments) as budget:
        task = read_task(arguments, arguments.files, budget)
        steps = _steps(arguments, task.ontology) if output else None
        inferences, document = infer(task, Wanted(bool(output), arguments.property_values, arguments.data_values)), None
        seconds = time.perf_counter() - start
        if steps and inferences.consistent and not inferences.timed_out:
            inferences, document = _prepared(task, inferences, steps)
    if document:
        write(document, output, syntax)
    with beside(output):
        _show(arguments, inferences, seconds)

    status = caveats(inferences.omissions, inferences.warnings)
    if inferences.timed_out:
        status = out_of_time(budget)
    if output and not document:
        complain("warning", f"{output} was not written")
    if inferences.consistent:
        return status
    from owl_lite_reasoner.diagnosis.explanations import conflict

    return complain("error", conflict(task), Status.NO)


def _steps(arguments: Namespace, ontology: Ontology) -> "Steps":
    from owl_lite_reasoner.release.saving import Steps

    flags = {each.name: getattr(arguments, each.name) for each in fields(Steps)}
    names = [name.strip("<>'") for name in arguments.materialize if name != "all"]
    properties = [ontology.entity("ObjectProperty", ontology.resolve(name, ["ObjectProperty"])) for name in names]
    flags["materialize"] = ontology.signature["ObjectProperty"] if "all" in arguments.materialize else properties
    return Steps(**flags)


def _prepared(task: Task, inferences: Inferences, steps: "Steps") -> tuple[Inferences, "WholeDocument | None"]:
    from owl_lite_reasoner.release.saving import prepared

    try:
        document, omissions = prepared(task, inferences, steps)
    except TimeoutError:
        return replace(inferences, timed_out=True), None
    return replace(inferences, omissions=list(dict.fromkeys([*inferences.omissions, *omissions]))), document


def _show(arguments: Namespace, inferences: Inferences, seconds: float) -> None:
    if arguments.format == "facts":
        _show_facts(inferences)
    elif arguments.format == "json":
        print(escape_controls(json.dumps(_as_json(inferences), ensure_ascii=False)))
    elif not inferences.consistent:
        print("inconsistent")
    else:
        tree = Tree(inferences)
        if arguments.format or not arguments.output:
            tree.show()
        print(_summary(inferences, tree.inferred_count(), seconds))


def _show_facts(inferences: Inferences) -> None:
    facts, lines = inferences.facts(), list[str]()
    while batch := list(islice(facts, _BATCH)):
        if not "".join(chain.from_iterable(batch)).isprintable():
            batch = [tuple(map(escape_controls, fact)) for fact in batch]
        lines += map("\t".join, batch)
    lines.sort()
    for at in range(0, len(lines), _BATCH):
        print("\n".join(lines[at : at + _BATCH]))


def _summary(inferences: Inferences, inferred: int, seconds: float) -> str:
    def counted(number: int, one: str, many: str) -> str:
        return f"{number:,} {one if number == 1 else many}"

    signature, classes = inferences.ontology.signature, inferences.classes
    counts = [
        counted(len(signature["Class"]), "class", "classes"),
        counted(len(signature["NamedIndividual"]), "individual", "individuals"),
        counted(inferred, "inferred link (*)", "inferred links (*)"),
        f"{len(classes.unsatisfiable()):,} unsatisfiable",
    ]
    state = "complete" if inferences.complete else "INCOMPLETE"
    return f"{', '.join(counts)}; {state}, by {' and '.join(inferences.engines) or 'no engine'} in {seconds:.2f} s"


def _as_json(inferences: Inferences) -> dict[str, object]:
    facts: dict[str, list[object]] = {kind: [] for kind in ("unsatisfiable", "equivalent", "subclass", "type")}
    for kind, *iris in sorted(inferences.facts()) if inferences.consistent else ():
        facts.setdefault(kind, []).append(iris if len(iris) > 1 else iris[0])
    return {
        "consistent": inferences.consistent,
        "complete": inferences.complete,
        "engines": inferences.engines,
        "omissions": [omission._asdict() for omission in inferences.omissions],
        "warnings": inferences.warnings,
        **facts,
    }
