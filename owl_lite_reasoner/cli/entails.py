"""`owl-lite entails`"""

from argparse import Namespace

from owl_lite_reasoner.cli.inputs import read, read_task
from owl_lite_reasoner.cli.terminal import Status, caveats, working
from owl_lite_reasoner.knowledge.entailment import entails


def run(arguments: Namespace) -> Status:
    with working(arguments) as budget:
        task = read_task(arguments, [arguments.premise], budget)
        verdict = entails(task, read(arguments, [arguments.conclusion], budget, task.ontology.terms))
    print("entailed" if verdict.holds else "unknown" if verdict.omissions else "not entailed")
    return caveats(verdict.omissions, verdict.warnings) or (Status.DONE if verdict.holds else Status.NO)
