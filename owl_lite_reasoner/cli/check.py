"""`owl-lite check`"""

from argparse import Namespace

from owl_lite_reasoner.cli.inputs import read_task
from owl_lite_reasoner.cli.terminal import Status, caveats, working
from owl_lite_reasoner.services.entailment import inconsistency


def run(arguments: Namespace) -> Status:
    with working(arguments.timeout) as budget:
        verdict = inconsistency(read_task(arguments, arguments.files, budget))
    print("inconsistent" if verdict.holds else "unknown" if verdict.omissions else "consistent")
    return caveats(verdict.omissions, verdict.warnings) or (Status.NO if verdict.holds else Status.DONE)
