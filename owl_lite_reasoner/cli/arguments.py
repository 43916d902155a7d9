"""The commands and their options. Each command runs from the module of its name."""

from argparse import REMAINDER, ArgumentParser, ArgumentTypeError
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
        sub = commands.add_parser(
            name, help=summary, description=summary[0].upper() + summary[1:] + ".", epilog=_EXIT_STATUS
        )
        if files:
            sub.add_argument(
                "files", nargs="+", type=Path, metavar="FILE", help="an ontology, a .zip of some, or - for stdin"
            )
        sub.add_argument("--timeout", type=_seconds, metavar="SECONDS", help="stop after this long")
        sub.add_argument("--workers", type=_count, metavar="N", help="use at most this many threads")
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
    classify.add_argument("--closure", action="store_true", help="with -o, write all entailed facts, indirect ones too")

    classify.add_argument(
        "--property-values", action="store_true", help="also infer object property values and equalities"
    )
    classify.add_argument("--data-values", action="store_true", help="also infer data property values")

    classify.add_argument(
        "--materialize",
        action="append",
        default=[],
        metavar="PROPERTY",
        help="with -o, add each class's most specific 'PROPERTY some X'; repeatable, or 'all'",
    )
    classify.add_argument("--annotate-inferred", action="store_true", help="with -o, mark inferences as is_inferred")
    classify.add_argument("--exclude-imported", action="store_true", help="with -o, link no two imported classes")
    classify.add_argument("--require-coherent", action="store_true", help="with -o, fail if a class is unsatisfiable")

    convert = command("convert", "write the ontology in another syntax, with no inferences")
    convert.add_argument("-o", "--output", type=Path, required=True, metavar="OUT", help="a file, or - for stdout")
    for each in (classify, convert):
        each.add_argument("--relax", action="store_true", help="add the SubClassOf axioms that definitions imply")
        each.add_argument("--reduce", action="store_true", help="remove redundant SubClassOf axioms, unless annotated")

    check = command("check", "report what is broken, and why")
    check.add_argument("--each", action="store_true", help="check each file by itself, not all as one ontology")
    check.add_argument("--only", choices=["consistency"], help="print just consistent or inconsistent")
    check.add_argument("--format", choices=["text", "json", "markdown", "junit", "html"], default="text")
    check.add_argument("-o", "--output", type=Path, metavar="OUT", help="write the report to a file")
    check.add_argument("--equivalent-classes-allowed", choices=["all", "asserted-only", "none"], default="all")
    check.add_argument(
        "--fail-on",
        action="append",
        default=[],
        choices=["empty-property", "not-dl", "not-used"],
        help="a further kind of finding that fails the check",
    )

    explain = command("explain", "show the axioms that imply something; by default, the inconsistency")
    subject = explain.add_mutually_exclusive_group()
    subject.add_argument("--axiom", help="such as 'A SubClassOf r some B', 'a Type A' or 'a r b'")
    subject.add_argument("--unsatisfiable", metavar="CLASS")
    explain.add_argument("--max", type=_count, default=1, metavar="N", help="show up to N explanations")

    repair = command("repair", "show which axioms to remove, so that every class is satisfiable")
    repair.add_argument("--axiom", help="instead, so that this no longer follows")
    repair.add_argument("--max", type=_count, default=3, metavar="N", help="show up to N repairs (default: 3)")
    repair.add_argument("-o", "--output", type=Path, metavar="OUT", help="write the input with the first repair made")

    for each in (classify, convert, repair):
        each.add_argument("--to", metavar="SYNTAX", help="that of OUT, if not by its extension: turtle, obo, ofn, …")

    ask = command("ask", "show the subclasses, superclasses, equivalents and instances of a class expression")
    ask.add_argument("expression", metavar="EXPRESSION", help="in Manchester syntax, by name or by 'label'")
    ask.add_argument("--direct", action="store_true", help="only the nearest ones")

    profile = command("profile", "show which profiles of OWL 2 the ontology is in, and its logic")
    profile.add_argument(
        "--require", action="append", default=[], choices=["EL", "QL", "RL", "DL"], help="fail unless in it"
    )
    for each in (explain, repair, ask, profile):
        each.add_argument("--format", choices=["text", "json"], default="text")

    entails = command("entails", "decide whether one ontology implies another", files=False)
    entails.add_argument("premise", type=Path, metavar="PREMISE")
    entails.add_argument("conclusion", type=Path, metavar="CONCLUSION", help="read with the premise's declarations")

    query = command("query", "print the certain answers to a query")
    query.add_argument(
        "--format", choices=["table", "csv", "tsv", "json"], help="default: table, or Turtle for triples"
    )
    query.add_argument(
        "--regime", choices=["certain", "w3c"], default="certain", help="w3c: variables match only names"
    )
    rewrite = command("rewrite", "print a query with the ontology folded in, to be run without reasoning")
    rewrite.add_argument("--to", choices=["ucq", "sql", "sparql"], default="ucq")
    for each in (query, rewrite):
        each.add_argument("--query", required=True, help="SPARQL or 'q(x) :- A(x), r(x, y)', or a file that holds it")
    rewrite.add_argument("--dialect", metavar="NAME", help="of the SQL for a mapping; default: the database's own")
    for each in (query, rewrite, check):
        each.add_argument("--mapping", type=Path, metavar="FILE", help="an R2RML mapping of the database")
        each.add_argument("--database", metavar="URL", help="such as sqlite:///shop.db or postgresql://user@host/shop")

    run = commands.add_parser(
        "run",
        help="run an owlready2 program, unchanged, with this reasoner in place of Java",
        usage="%(prog)s [-h] (SCRIPT | -m MODULE) [ARGS ...]",
        description="Run an owlready2 program as python would, with this reasoner in place of Java.",
        epilog="The exit status is the program's.",
    )
    run.add_argument("-m", dest="module", action="store_true", help="the program is a module, as with python -m")
    run.add_argument("program", nargs=REMAINDER, metavar="SCRIPT", help="the program; all that follows is passed to it")
    return main


def _count(text: str) -> int:
    if not (text.isascii() and text.isdigit() and 0 < int(text) < 10**9):
        raise ArgumentTypeError(f"{text!r} is not a positive whole number")
    return int(text)


def _seconds(text: str) -> float:
    try:
        if float(text) > 0:
            return float(text)
    except ValueError:
        pass
    raise ArgumentTypeError(f"{text!r} is not a positive number of seconds")
