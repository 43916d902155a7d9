"""Growing parts of a large ontology around a few individuals, in which to look for a justification first."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from heapq import heappop, heappush
from itertools import islice

from owl_lite_reasoner.budget import Budget
from owl_lite_reasoner.facts.assertions import KINDS
from owl_lite_reasoner.model.ontology import Ontology

_FIRST_SIZE = 4  # individuals
_MANY_MEMBERS = 8


class Surroundings:
    def __init__(self, ontology: Ontology, budget: Budget) -> None:
        self._terms = terms = ontology.terms
        self._schema: list[int] = []
        self._about: defaultdict[int, list[int]] = defaultdict(list)  # the assertions that name each individual
        self._neighbours: defaultdict[int, list[int]] = defaultdict(list)
        keyed = {property_ for key in terms.of_kinds(["HasKey"]) for property_ in terms[key][2:]}
        for axiom in budget.polled(ontology.axioms):
            if terms[axiom][0] not in KINDS:
                self._schema.append(axiom)
                continue
            individuals = self._individuals(axiom)
            for individual in individuals:
                self._about[individual].append(axiom)
            if terms[axiom][0] == "DataPropertyAssertion" and terms[axiom][1] in keyed:
                individuals = terms[axiom][2:]  # a key's value leads to the others that have it
            if terms[axiom][0] != "DifferentIndividuals" or len(individuals) <= _MANY_MEMBERS:
                for other in individuals[1:]:
                    self._neighbours[individuals[0]].append(other)
                    self._neighbours[other].append(individuals[0])

    def parts(self, centres: list[int]) -> Iterator[dict[int, int]]:
        """Each has the schema, and what is asserted among the nearest individuals.

        A long list of different individuals is cut down to those. So each axiom comes with the one that was stated.
        """
        nearest, size = self._nearest(centres), max(_FIRST_SIZE, len(centres))
        near: set[int] = set()
        while 4 * size < len(self._about) and (more := list(islice(nearest, size - len(near)))):
            near.update(more)
            stated = sorted({axiom for individual in near for axiom in self._about.get(individual, ())})
            narrowed = {self._among(axiom, near): axiom for axiom in stated}
            yield {axiom: axiom for axiom in self._schema} | {
                axiom: source for axiom, source in narrowed.items() if axiom is not None
            }
            size *= 4

    def _nearest(self, centres: Iterable[int]) -> Iterator[int]:
        """An individual with many neighbours says little about which of them matter, so they count as far away."""
        queue = [(0, each) for each in sorted(centres)]
        seen: set[int] = set()
        while queue:
            distance, individual = heappop(queue)
            if individual not in seen:
                seen.add(individual)
                yield individual
                neighbours = self._neighbours.get(individual, ())
                for other in neighbours:
                    heappush(queue, (distance + len(neighbours), other))

    def _among(self, axiom: int, near: set[int]) -> int | None:
        individuals = self._individuals(axiom)
        if near.issuperset(individuals):
            return axiom
        members = near.intersection(individuals)
        is_list = self._terms[axiom][0] == "DifferentIndividuals"
        return self._terms.add_set("DifferentIndividuals", members) if is_list and len(members) > 1 else None

    def _individuals(self, assertion: int) -> tuple[int, ...]:
        term = self._terms[assertion]
        if term[0] in ("SameIndividual", "DifferentIndividuals"):
            return term[1:]
        return term[2:] if term[0].endswith("ObjectPropertyAssertion") else term[2:3]
