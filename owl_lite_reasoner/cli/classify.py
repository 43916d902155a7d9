"""`owl-lite classify`"""

import json
import sys
import time
from argparse import Namespace
from dataclasses import replace

from owl_lite_reasoner.adapters.rdf.inferred import Triple
from owl_lite_reasoner.cli.inputs import read_task
from owl_lite_reasoner.cli.terminal import Status, caveats, complain, out_of_time, working
from owl_lite_reasoner.cli.tree import Tree
from owl_lite_reasoner.errors import InputError
from owl_lite_reasoner.knowledge.base import Task
from owl_lite_reasoner.knowledge.inference import infer
from owl_lite_reasoner.model.ntriples import escape_controls
from owl_lite_reasoner.results import Inferences, Wanted


def run(arguments: Namespace) -> Status:
    start = time.perf_counter()
    output = arguments.output
    if arguments.inferred_only and not output:
        raise InputError("--inferred-only needs -o OUT")
    if arguments.closure and not output:
        raise InputError("--closure needs -o OUT")
    if output:
        from owl_lite_reasoner.adapters.files.writers import syntax_of
        from owl_lite_reasoner.adapters.files.writing import write_inferences

        syntax_of(output)  # a wrong name should not cost the wait
    wanted = Wanted(bool(output), arguments.property_values, arguments.data_values)
    with working(arguments) as budget:
        task = read_task(arguments, arguments.files, budget)
        inferences, closure = infer(task, wanted), None
        if arguments.closure and inferences.consistent and not inferences.timed_out:
            inferences, closure = _with_closure(task, inferences)
    seconds = time.perf_counter() - start

    written = output and inferences.consistent and not inferences.timed_out
    if written:
        write_inferences(inferences, output, arguments.inferred_only, closure)
    if arguments.format == "facts":
        sys.stdout.writelines(sorted("\t".join(map(escape_controls, fact)) + "\n" for fact in inferences.facts()))
    elif arguments.format == "json":
        print(escape_controls(json.dumps(_as_json(inferences), ensure_ascii=False)))
    elif not inferences.consistent:
        print("inconsistent")
    else:
        tree = Tree(inferences)
        if arguments.format or not output:
            tree.show()
        print(_summary(inferences, tree.inferred_count(), seconds))

    status = caveats(inferences.omissions, inferences.warnings)
    if inferences.timed_out:
        status = out_of_time(budget)
    if output and not written:
        complain("warning", f"{output} was not written")
    if inferences.consistent:
        return status
    from owl_lite_reasoner.diagnosis.explanations import conflict

    return complain("error", conflict(task), Status.NO)


def _with_closure(task: Task, inferences: Inferences) -> tuple[Inferences, list[Triple]]:
    from owl_lite_reasoner.query.closure import Closure

    try:
        closure = Closure(task)
        triples = closure.whole()
    except TimeoutError:
        return replace(inferences, timed_out=True), []
    return replace(inferences, omissions=list(dict.fromkeys([*inferences.omissions, *closure.omissions]))), triples


def _summary(inferences: Inferences, inferred: int, seconds: float) -> str:
    def counted(number: int, one: str, many: str) -> str:
        return f"{number:,} {one if number == 1 else many}"

    signature, classes = inferences.ontology.signature, inferences.classes
    counts = [
        counted(len(signature["Class"]), "class", "classes"),
        counted(len(signature["NamedIndividual"]), "individual", "individuals"),
        counted(inferred, "inferred link (*)", "inferred links (*)"),
        f"{len(classes.members(classes.bottom)) - 1:,} unsatisfiable",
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
