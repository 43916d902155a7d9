"""What an ontology says outright of the members of a wide axiom, which spares testing them pair by pair."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Sequence
from functools import cached_property
from itertools import chain, combinations, pairwise, product

from owl_lite_reasoner.model.graphs import leaders, owners, reachable
from owl_lite_reasoner.model.ontology import Ontology
from owl_lite_reasoner.model.terms import BUILT_IN_COUNT, Term

DISJOINTNESS = ("DisjointClasses", "DisjointObjectProperties", "DisjointDataProperties", "DifferentIndividuals")
_EQUIVALENCE = ("EquivalentClasses", "EquivalentObjectProperties", "EquivalentDataProperties", "SameIndividual")
_INCLUSION = ("SubClassOf", "SubObjectPropertyOf", "SubDataPropertyOf")
_FEW = 8  # members, which are quicker to test than to look up


def synonyms(ontology: Ontology, axioms: Iterable[int], entities: Sequence[int]) -> dict[int, list[int]]:
    """Of the entities that some of the axioms state to be equivalent, the first of each group, with the others.

    They need to be classified only once, and n of them would each list n subsumers.
    """
    terms = ontology.terms
    leader = leaders(terms[axiom][1:] for axiom in axioms if terms[axiom][0] in _EQUIVALENCE)
    groups = defaultdict(list)
    for each in filter(leader.__contains__, entities) if leader else ():
        if each >= BUILT_IN_COUNT and not terms.is_fresh(each):
            groups[leader[each]].append(each)
    return {first: others for first, *others in groups.values() if others}


class Stated:
    """The members are class expressions, properties or individuals."""

    def __init__(self, ontology: Ontology) -> None:
        self._ontology = ontology

    def not_equivalent(self, members: Sequence[int]) -> list[int]:
        """One member for each set of them that is stated to be equivalent."""
        if len(members) <= _FEW:
            return list(members)
        return list({self._leaders.get(each, each): each for each in members}.values())

    def not_disjoint(self, members: Sequence[int]) -> Iterator[tuple[int, int]]:
        """The pairs of members, except those that lie below different members of one stated disjointness."""
        if len(members) <= _FEW:
            return combinations(members, 2)
        owner = self._owners(members)
        parts: defaultdict[int | None, list[int]] = defaultdict(list)
        for member in members:
            parts[owner.get(member)].append(member)
        placed = [member for member in members if member in owner]
        within = (pair for part in parts.values() for pair in combinations(part, 2))
        return chain(product(parts.get(None, ()), placed), within)

    def _owners(self, members: Sequence[int]) -> dict[int, int]:
        """For those that have one, a term above it in the stated disjointness that has the most such terms."""
        above = reachable(members, self._parents.__getitem__)
        votes = Counter(axiom for each in above for axiom in self._disjointness[each])
        if not votes:
            return {}
        best = max(votes, key=votes.__getitem__)
        children = defaultdict(list)
        for each in above:
            for parent in self._parents[each]:
                children[parent].append(each)
        return owners([each for each in above if best in self._disjointness[each]], children.__getitem__)

    @cached_property
    def _leaders(self) -> dict[int, int]:
        return leaders(term[1:] for term in self._axioms(*_EQUIVALENCE))

    @cached_property
    def _disjointness(self) -> defaultdict[int, list[int]]:
        """The numbers of the axioms that have a term among their disjoint members."""
        axioms = defaultdict(list)
        for number, (kind, *members) in enumerate(self._axioms(*DISJOINTNESS, "DisjointUnion")):
            for member in members[1:] if kind == "DisjointUnion" else members:
                axioms[member].append(number)
        return axioms

    @cached_property
    def _parents(self) -> defaultdict[int, list[int]]:
        parents = defaultdict(list)
        for _, sub, sup in self._axioms(*_INCLUSION):
            parents[sub].append(sup)
        for _, class_, individual in self._axioms("ClassAssertion"):
            parents[individual].append(class_)
        for _, *members in self._axioms(*_EQUIVALENCE):
            for a, b in pairwise([*members, *members[:1]]):
                parents[a].append(b)
        return parents

    def _axioms(self, *kinds: str) -> Iterator[Term]:
        return (term for term in map(self._ontology.terms.__getitem__, self._ontology.axioms) if term[0] in kinds)
