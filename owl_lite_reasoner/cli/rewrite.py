"""`owl-lite rewrite`"""

from argparse import Namespace

from owl_lite_reasoner.cli.inputs import read_query
from owl_lite_reasoner.cli.terminal import Status, caveats, printable, working


def run(arguments: Namespace) -> Status:
    with working(arguments) as budget:
        answerer, text = read_query(arguments, budget)
        rewriting, omissions = answerer.rewrite(text, arguments.to, budget, arguments.dialect)
    if arguments.to == "ucq":
        rewriting = "\n".join(map(printable, rewriting.split("\n")))
    print(rewriting, end="\n" * bool(rewriting))
    return caveats(omissions, [])
