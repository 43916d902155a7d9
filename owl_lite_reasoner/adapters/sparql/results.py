"""The SPARQL 1.1 result formats. Each writes rows as they come."""

import csv
import json
import re
from collections.abc import Iterable, Mapping, Sequence
from typing import TextIO

from owl_lite_reasoner.model.ntriples import escape_controls, iri_node, ntriples
from owl_lite_reasoner.model.terms import Term
from owl_lite_reasoner.model.vocabulary import XSD

Rows = Iterable[Sequence[Term | None]]


def write_csv(names: Sequence[str], rows: Rows, out: TextIO) -> None:
    writer = csv.writer(out)
    writer.writerow(names)
    writer.writerows(
        ["_:" * (cell[0] == "AnonymousIndividual") + cell[1] if cell else "" for cell in row] for row in rows
    )


def write_tsv(names: Sequence[str], rows: Rows, out: TextIO) -> None:
    out.write("\t".join("?" + name for name in names) + "\n")
    out.writelines("\t".join(_node(cell) if cell else "" for cell in row) + "\n" for row in rows)


def write_json(names: Sequence[str], rows: Rows, out: TextIO) -> None:
    out.write(f'{{"head": {{"vars": {json.dumps(list(names))}}}, "results": {{"bindings": [')
    for at, row in enumerate(rows):
        binding = {name: _json_term(cell) for name, cell in zip(names, row, strict=True) if cell}
        out.write("," * bool(at) + "\n" + escape_controls(json.dumps(binding, ensure_ascii=False)))
    out.write("\n]}}\n")


def write_turtle(prefixes: Mapping[str, str], triples: Rows, out: TextIO) -> None:
    """One triple a line."""
    usable = {name: iri for name, iri in prefixes.items() if re.fullmatch(r"([A-Za-z]\w*)?", name, re.ASCII)}

    def node(term: Term) -> str:
        for name, namespace in usable.items() if term[0] == "IRI" else ():
            if term[1].startswith(namespace) and re.fullmatch(r"\w+", local := term[1][len(namespace) :], re.ASCII):
                return f"{name}:{local}"
        return _node(term)

    out.writelines(f"@prefix {name}: {iri_node(iri)} .\n" for name, iri in usable.items())
    out.writelines(" ".join(node(term) for term in triple if term) + " .\n" for triple in triples)


def _node(term: Term) -> str:
    return "_:" + re.sub(r"[^\w-]", "_", term[1]) if term[0] == "AnonymousIndividual" else ntriples(term)


def _json_term(term: Term) -> dict[str, str]:
    if term[0] != "Literal":
        return {"type": "bnode" if term[0] == "AnonymousIndividual" else "uri", "value": term[1]}
    _, lexical, datatype, language = term
    extra = {"xml:lang": language} if language else {} if datatype == XSD + "string" else {"datatype": datatype}
    return {"type": "literal", "value": lexical, **extra}
