"""`owl-lite explain`"""

import json
from argparse import Namespace
from dataclasses import asdict

from owl_lite_reasoner.adapters.files.manchester.questions import Question
from owl_lite_reasoner.cli.deadline import Overdue
from owl_lite_reasoner.cli.inputs import read_task
from owl_lite_reasoner.cli.reports.formats import outline
from owl_lite_reasoner.cli.terminal import Status, caveats, complain, printable, working
from owl_lite_reasoner.diagnosis.explanations import Explanation, contradiction, explain
from owl_lite_reasoner.diagnosis.justifications import Justifier
from owl_lite_reasoner.diagnosis.why_not.analysis import WhyNot, why_not
from owl_lite_reasoner.knowledge.base import Task
from owl_lite_reasoner.knowledge.entailment import entailment
from owl_lite_reasoner.model.terms import NOTHING


def run(arguments: Namespace) -> Status:
    with working(arguments) as budget:
        task = read_task(arguments, arguments.files, budget)
        ontology = task.ontology
        if arguments.unsatisfiable:
            conclusion = [
                ontology.terms.add("SubClassOf", Question(ontology, arguments.unsatisfiable).term("Class"), NOTHING)
            ]
        else:
            conclusion = Question(ontology, arguments.axiom).axioms() if arguments.axiom else [contradiction(ontology)]
        explanations = explain(Justifier(task), conclusion, arguments.max)
        omissions = [] if explanations else entailment(task, conclusion).omissions
        is_refuted = bool(arguments.axiom or arguments.unsatisfiable) and not (explanations or omissions)
        reasons = _why_not(task, conclusion) if is_refuted else None
    if arguments.format == "json":
        found = [{"conclusion": each.conclusion, "axioms": each.axioms, "steps": each.steps} for each in explanations]
        result = {"entailed": bool(explanations), "complete": not omissions, "explanations": found}
        print(json.dumps(result | ({"why_not": asdict(reasons)} if reasons else {}), indent=1))
    elif explanations:
        print("\n\n".join(_text(each, number) for number, each in enumerate(explanations, 1)))
    elif reasons:
        print("not entailed", *map(printable, reasons.lines()), sep="\n")
    else:
        print("unknown" if omissions else "consistent")
    if reasons and reasons.timed_out:
        complain("warning", "out of time; it is certain that this does not follow, but there may be more to say on why")
    return caveats(omissions, ontology.warnings) or (Status.DONE if explanations else Status.NO)


def _why_not(task: Task, conclusion: list[int]) -> WhyNot:
    """The answer is known by now, so not even the hard end of the timeout may lose it."""
    try:
        return why_not(task, task.ontology.terms, conclusion)
    except Overdue:
        return WhyNot(timed_out=True)


def _text(explanation: Explanation, number: int) -> str:
    lines = [f"Explanation {number}: {printable(explanation.conclusion)}"]
    lines += ["  " + line for line in outline(explanation) or ["This holds in every ontology."]]
    if explanation.steps:
        lines += ["Proof:", *("  " + printable(step) for step in explanation.steps)]
    return "\n".join(lines)
