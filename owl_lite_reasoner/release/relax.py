"""The SubClassOf axioms that definitions imply, for tools that read no definitions."""

from collections.abc import Iterable, Iterator

from owl_lite_reasoner.diagnosis.splitting import conjuncts
from owl_lite_reasoner.model.terms import NOTHING, THING, Terms


def relaxed(terms: Terms, axioms: Iterable[int]) -> Iterator[int]:
    for kind, *members in map(terms.__getitem__, axioms):
        if kind == "EquivalentClasses":
            names = [each for each in members if terms[each][0] == "Class"]
            parents = list(_parents(terms, (each for each in members if terms[each][0] != "Class")))
            yield from (terms.add("SubClassOf", a, b) for a in names for b in parents if a not in (b, NOTHING))


def _parents(terms: Terms, definitions: Iterable[int]) -> Iterator[int]:
    """The conjuncts that are a name or need a value. A maximum needs none."""
    parts = {part for each in definitions for part in conjuncts(terms, each)}
    for part in sorted(parts - {THING}):
        match terms[part]:
            case ("Class" | "ObjectSomeValuesFrom", *_):
                yield part
            case ("ObjectMinCardinality" | "ObjectExactCardinality", number, property_, filler) if number:
                yield terms.add("ObjectSomeValuesFrom", property_, filler)
