"""The SPARQL 1.1 result formats. Each writes rows as they come."""

import csv
import json
from collections.abc import Iterable, Sequence
from typing import TextIO

from owl_lite_reasoner.model.ntriples import escape_controls, ntriples
from owl_lite_reasoner.model.terms import Term
from owl_lite_reasoner.model.vocabulary import XSD

Rows = Iterable[Sequence[Term | None]]


def write_csv(names: Sequence[str], rows: Rows, out: TextIO) -> None:
    writer = csv.writer(out)
    writer.writerow(names)
    writer.writerows([cell[1] if cell else "" for cell in row] for row in rows)


def write_tsv(names: Sequence[str], rows: Rows, out: TextIO) -> None:
    out.write("\t".join("?" + name for name in names) + "\n")
    out.writelines("\t".join(ntriples(cell) if cell else "" for cell in row) + "\n" for row in rows)


def write_json(names: Sequence[str], rows: Rows, out: TextIO) -> None:
    out.write(f'{{"head": {{"vars": {json.dumps(list(names))}}}, "results": {{"bindings": [')
    for at, row in enumerate(rows):
        binding = {name: _json_term(cell) for name, cell in zip(names, row, strict=True) if cell}
        out.write("," * bool(at) + "\n" + escape_controls(json.dumps(binding, ensure_ascii=False)))
    out.write("\n]}}\n")


def _json_term(term: Term) -> dict[str, str]:
    if term[0] != "Literal":
        return {"type": "uri", "value": term[1]}
    _, lexical, datatype, language = term
    extra = {"xml:lang": language} if language else {} if datatype == XSD + "string" else {"datatype": datatype}
    return {"type": "literal", "value": lexical, **extra}
