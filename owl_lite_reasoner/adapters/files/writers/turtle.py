"""The writer for Turtle."""

from collections.abc import Iterator

from owl_lite_reasoner.adapters.files.whole import WholeDocument
from owl_lite_reasoner.adapters.files.writers.layout import TYPE, Layout
from owl_lite_reasoner.adapters.files.writers.names import Names
from owl_lite_reasoner.adapters.files.writers.ntriples import token
from owl_lite_reasoner.adapters.rdf.statements import Subject, Value

_WIDEST = 100  # of a blank node or a list on one line


def write_turtle(document: WholeDocument) -> Iterator[str]:
    layout, names = Layout(document), Names(document.prefixes)

    def predicates(subject: Subject, depth: int) -> list[str]:
        return [f"{'a' if p == TYPE else names[p]} {value(p, o, depth)}" for p, o in layout.pairs(subject)]

    def value(predicate: str, node: Value, depth: int) -> str:
        if not (isinstance(node, int) and layout.is_nested(node, depth)):
            return token(node, layout, names)
        if items := layout.items(predicate, node):
            return _enclosed("(", [value("", item, depth + 1) for item in items], "", ")", depth)
        return _enclosed("[", predicates(node, depth + 1), " ;", "]", depth)

    yield from (f"@prefix {name}: <{iri}> .\n" for name, iri in names.prefixes.items())
    for subject in layout.subjects():
        start = "[]" if isinstance(subject, int) and not layout.is_mentioned(subject) else token(subject, layout, names)
        yield f"\n{start} " + " ;\n    ".join(predicates(subject, 1)) + " .\n"


def _enclosed(opening: str, parts: list[str], separator: str, closing: str, depth: int) -> str:
    if sum(map(len, parts)) <= _WIDEST:
        return f"{opening} {f'{separator} '.join(parts)} {closing}"
    margin = "\n" + "    " * depth
    return f"{opening}{margin}    {f'{separator}{margin}    '.join(parts)}{margin}{closing}"
