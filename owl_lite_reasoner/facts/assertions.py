"""An ontology's assertions as rows of terms, apart from its schema."""

from collections.abc import Iterable

from owl_lite_reasoner.model.graphs import reachable
from owl_lite_reasoner.model.terms import Term, Terms

KINDS = (
    "ClassAssertion", "ObjectPropertyAssertion", "DataPropertyAssertion", "NegativeObjectPropertyAssertion",
    "NegativeDataPropertyAssertion", "SameIndividual", "DifferentIndividuals",
)  # fmt: skip
ABOUT_INDIVIDUALS = frozenset([*KINDS, "HasKey", "DLSafeRule"])  # these hold in a model that names no individual


class Assertions:
    def __init__(self, terms: Terms, axioms: list[int]) -> None:
        self._terms = terms
        self._by_kind: dict[str, list[int]] = {kind: [] for kind in KINDS}
        self.schema = axioms  # all the other axioms
        if terms.of_kinds(KINDS):
            self.schema = []
            for axiom in axioms:
                self._by_kind.get(terms[axiom][0], self.schema).append(axiom)

    def __len__(self) -> int:
        return sum(map(len, self._by_kind.values()))

    def rows(self, kind: str) -> Iterable[tuple[int, Term]]:
        """Each axiom of the kind, with its term."""
        axioms = self._by_kind[kind]
        return zip(axioms, map(self._terms.__getitem__, axioms), strict=True)

    def representatives(self) -> dict[int, int]:
        """For each individual that is stated to be the same as others, the one that stands for them all."""
        same: dict[int, list[int]] = {}
        for _, (_, *individuals) in self.rows("SameIndividual"):
            for other in individuals[1:]:
                same.setdefault(individuals[0], []).append(other)
                same.setdefault(other, []).append(individuals[0])
        found: dict[int, int] = {}
        for individual in same:
            if individual not in found:
                found |= dict.fromkeys(reachable([individual], same.__getitem__), individual)
        return found
