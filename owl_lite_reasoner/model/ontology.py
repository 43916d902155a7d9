"""An ontology as the engines see it: logical axioms over a signature."""

from collections.abc import Callable, Iterable
from typing import NamedTuple

from owl_lite_reasoner.model.grammar import ENTITIES
from owl_lite_reasoner.model.terms import BUILT_IN_COUNT, Terms


class Omission(NamedTuple):
    """An axiom that was not fully used, in Manchester syntax or as its triples, and why."""

    axiom: str
    reason: str

    def __str__(self) -> str:
        return f"{self.axiom}: {self.reason}"


class Ontology:
    """The axioms read from a source. Its signature is every entity in `terms` now, except the built-in ones."""

    def __init__(
        self,
        terms: Terms,
        axioms: Iterable[int],
        *,
        label: Callable[[str], str | None] = lambda iri: None,
        omissions: Iterable[Omission] = (),
        warnings: Iterable[str] = (),
    ) -> None:
        self.terms = terms
        self.axioms = list(dict.fromkeys(axioms))
        self.label = label
        self.omissions = list(omissions)  # could not be read, so no result is complete
        self.warnings = list(warnings)  # worth telling, but no axiom was lost
        self.signature: dict[str, list[int]] = {kind: [] for kind in ENTITIES}
        for id_ in range(BUILT_IN_COUNT, len(terms)):
            if (entities := self.signature.get(terms[id_][0])) is not None:
                entities.append(id_)
