"""`owl-lite convert`"""

from argparse import Namespace

from owl_lite_reasoner.adapters.files.writers import syntax_of, write
from owl_lite_reasoner.cli.inputs import read_task
from owl_lite_reasoner.cli.terminal import Status, caveats, working
from owl_lite_reasoner.release.saving import Steps, prepared


def run(arguments: Namespace) -> Status:
    syntax = syntax_of(arguments.output, arguments.to)  # a wrong name should not cost the wait
    with working(arguments) as budget:
        task = read_task(arguments, arguments.files, budget)
        document, omissions = prepared(task, None, Steps(relax=arguments.relax, reduce=arguments.reduce))
    write(document, arguments.output, syntax)
    return caveats(omissions, task.ontology.warnings)
