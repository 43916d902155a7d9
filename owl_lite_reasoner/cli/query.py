"""`owl-lite query`"""

import json
import sys
from argparse import Namespace
from collections.abc import Sequence
from itertools import chain, islice
from typing import TextIO

from owl_lite_reasoner.adapters.sparql import results
from owl_lite_reasoner.cli.inputs import read_query
from owl_lite_reasoner.cli.terminal import Status, caveats, printable, working
from owl_lite_reasoner.model.manchester import literal_text, short_name
from owl_lite_reasoner.model.terms import Term

_WRITERS = {"csv": results.write_csv, "tsv": results.write_tsv, "json": results.write_json}
_SAMPLE = 1000  # the rows from which a table's widths are taken, so that the rest can stream


def run(arguments: Namespace) -> Status:
    with working(arguments) as budget:
        answerer, text = read_query(arguments, budget)
        solutions = answerer.answer(text, budget, regime=arguments.regime)
    if solutions.query.is_ask:
        holds = any(True for _ in solutions.rows)
        if not holds and solutions.omissions:
            print("unknown")
        else:
            print(json.dumps({"head": {}, "boolean": holds} if arguments.format == "json" else holds))
        return caveats([] if holds else solutions.omissions, solutions.warnings) or (
            Status.DONE if holds else Status.NO
        )
    if hasattr(sys.stdout, "reconfigure"):
        sys.stdout.reconfigure(newline="")  # CSV brings its own line ends
    if solutions.query.gives_triples and not arguments.format:
        results.write_turtle(solutions.query.prefixes, solutions.rows, sys.stdout)
    else:
        _WRITERS.get(arguments.format, _write_table)(solutions.variables, solutions.rows, sys.stdout)
    return caveats(solutions.omissions, solutions.warnings)


def _write_table(names: Sequence[str], rows: results.Rows, out: TextIO) -> None:
    cells = ([printable(_show(cell)) for cell in row] for row in rows)
    first = [list(names), *islice(cells, _SAMPLE)]
    widths = [max(len(row[at]) for row in first) for at in range(len(names))]
    first.insert(1, ["─" * width for width in widths])
    count = -2
    for row in chain(first, cells):
        out.write("  ".join(map(str.ljust, row, widths)).rstrip() + "\n")
        count += 1
    out.write(f"{count:,} answer{'s' * (count != 1)}\n")


def _show(term: Term | None) -> str:
    if term and term[0] == "AnonymousIndividual":
        return f"_:{term[1]}"
    return "" if term is None else literal_text(*term[1:]) if term[0] == "Literal" else short_name(term[1])
