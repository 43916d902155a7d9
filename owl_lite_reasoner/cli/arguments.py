"""The commands and their options. Each command runs from the module of its name."""

from argparse import ArgumentParser, ArgumentTypeError
from pathlib import Path

from owl_lite_reasoner import __version__
from owl_lite_reasoner.pools import COMPILED

_EXIT_STATUS = "Exit status: 0 done and complete; 1 a logical no; 2 bad input or usage; 3 incomplete or out of time."


def parser() -> ArgumentParser:
    main = ArgumentParser(prog="owl-lite", description="An OWL 2 reasoner with no Java.", epilog=_EXIT_STATUS)
    mode = "compiled" if COMPILED else "interpreted"
    main.add_argument("--version", action="version", version=f"owl-lite {__version__} ({mode})")
    commands = main.add_subparsers(dest="command", required=True, metavar="COMMAND")

    def command(name: str, summary: str, files: bool = True) -> ArgumentParser:
        sub = commands.add_parser(name, help=summary, description=summary.capitalize() + ".", epilog=_EXIT_STATUS)
        if files:
            sub.add_argument(
                "files", nargs="+", type=Path, metavar="FILE", help="an ontology, a .zip of some, or - for stdin"
            )
        sub.add_argument("--timeout", type=_seconds, metavar="SECONDS", help="stop after this long")
        sub.add_argument("--catalog", action="append", default=[], metavar="FILE", help="an XML catalog of imports")
        sub.add_argument("--import-path", action="append", default=[], metavar="FOLDER", help="a folder of imports")
        sub.add_argument("--fetch-imports", action="store_true", help="download the imports that are not found")
        sub.add_argument("--ignore-imports", action="store_true", help="go on without the imports that are not found")
        sub.add_argument("--engine", choices=["saturation", "tableau"], help="use only this one, for comparison")
        return sub

    classify = command("classify", "show the class hierarchy and the types of the individuals")
    classify.add_argument("--format", choices=["tree", "facts", "json"], help="default: tree, or nothing with -o")
    classify.add_argument("-o", "--output", type=Path, metavar="OUT", help="write the input with its inferences")
    classify.add_argument("--inferred-only", action="store_true", help="with -o, write only the inferences")

    classify.add_argument(
        "--property-values", action="store_true", help="also infer object property values and equalities"
    )
    classify.add_argument("--data-values", action="store_true", help="also infer data property values")

    check = command("check", "check whether the ontology is consistent")
    check.add_argument("--only", choices=["consistency"], required=True, help="what to check")

    entails = command("entails", "decide whether one ontology implies another", files=False)
    entails.add_argument("premise", type=Path, metavar="PREMISE")
    entails.add_argument("conclusion", type=Path, metavar="CONCLUSION", help="read with the premise's declarations")

    query = command("query", "print the certain answers to a query")
    query.add_argument("--format", choices=["table", "csv", "tsv", "json"], default="table")
    rewrite = command("rewrite", "print a query with the ontology folded in, to be run without reasoning")
    rewrite.add_argument("--to", choices=["ucq", "sql", "sparql"], default="ucq")
    for each in (query, rewrite):
        each.add_argument("--query", required=True, help="SPARQL or 'q(x) :- A(x), r(x, y)', or a file that holds it")
    return main


def _seconds(text: str) -> float:
    try:
        if float(text) > 0:
            return float(text)
    except ValueError:
        pass
    raise ArgumentTypeError(f"{text!r} is not a positive number of seconds")
