"""Picks the structural algorithm, if any, that is complete for a question."""

from collections.abc import Iterable
from typing import NamedTuple

from owl_lite_reasoner.model.graphs import post_order
from owl_lite_reasoner.model.manchester import render
from owl_lite_reasoner.model.terms import BUILT_IN_COUNT, THING, Terms
from owl_lite_reasoner.structural.languages import missing_word
from owl_lite_reasoner.structural.trees import homomorphism

_SHARED = {"Class", "ObjectProperty", "ObjectIntersectionOf"}


class Subsumption(NamedTuple):
    """True if it holds. The witness is the missing word for a no in FL0 or FL⁻, and the mapping for a yes in EL."""

    holds: bool
    logic: str
    witness: tuple[str, ...] | tuple[tuple[str, str], ...] | None

    def __bool__(self) -> bool:
        return self.holds


def compare(terms: Terms, general: int, specific: int, axioms: Iterable[int]) -> Subsumption | None:
    """None unless the axioms are acyclic definitions and all is in FL⁻, or there are none and all is in EL."""
    definitions: dict[int, int] = {}
    for axiom in axioms:
        kind, *sides = terms[axiom]
        sides.sort(key=lambda side: terms[side][0] != "Class")
        if (
            kind != "EquivalentClasses"
            or len(sides) != 2
            or terms[sides[0]][0] != "Class"
            or sides[0] == THING
            or sides[0] in definitions
        ):
            return None
        definitions[sides[0]] = sides[1]
    parts = terms.subterms([general, specific, *definitions, *definitions.values()])
    if any(THING < part < BUILT_IN_COUNT for part in parts) or not _is_acyclic(terms, definitions):
        return None
    kinds = {terms[part][0] for part in parts} - _SHARED
    if kinds == {"ObjectSomeValuesFrom"} and not definitions:
        pairs = homomorphism(terms, general, specific)
        return Subsumption(
            bool(pairs), "EL", tuple((render(terms, a), render(terms, b)) for a, b in pairs) if pairs else None
        )
    unqualified = all(terms[part][2] == THING for part in parts if terms[part][0] == "ObjectSomeValuesFrom")
    if kinds <= {"ObjectAllValuesFrom", "ObjectSomeValuesFrom"} and unqualified:
        word = missing_word(terms, general, specific, definitions)
        logic = "FL⁻" if "ObjectSomeValuesFrom" in kinds else "FL0"
        return Subsumption(not word, logic, tuple(render(terms, each) for each in word) if word else None)
    return None


def _is_acyclic(terms: Terms, definitions: dict[int, int]) -> bool:
    def parts(id_: int) -> Iterable[int]:
        return [definitions[id_]] if id_ in definitions else terms.operands(id_)

    places = {id_: at for at, id_ in enumerate(post_order(definitions, parts))}
    return all(places[part] < at for id_, at in places.items() for part in parts(id_))
