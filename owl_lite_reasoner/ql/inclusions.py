"""OWL 2 QL as the positive and negative inclusions of DL-Lite_R."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from functools import cache
from itertools import count, pairwise
from typing import NamedTuple, TypeVar

from owl_lite_reasoner.budget import Budget
from owl_lite_reasoner.model.datatypes.valuesets import EVERYTHING, Known, ValueSet
from owl_lite_reasoner.model.formulas import Restricted
from owl_lite_reasoner.model.graphs import reachable
from owl_lite_reasoner.model.manchester import render
from owl_lite_reasoner.model.ontology import Ontology
from owl_lite_reasoner.model.terms import NOTHING, THING, TOP_DATA_PROPERTY, TOP_OBJECT_PROPERTY, Terms
from owl_lite_reasoner.model.vocabulary import OWL
from owl_lite_reasoner.normal.core import BUILT_IN, Core

_MANY = 1 << 30
_DISJOINT_PROPERTIES = ("DisjointObjectProperties", "DisjointDataProperties", "AsymmetricObjectProperty")
_Member = TypeVar("_Member")


class Role(NamedTuple):
    """As a basic concept, a role R stands for ∃R."""

    iri: str
    is_inverse: bool = False
    is_data: bool = False

    @property
    def inverse(self) -> "Role":
        return Role(self.iri, not self.is_inverse, self.is_data)


class Generator(NamedTuple):
    """∃role.filler on the right of an inclusion, and the type of the unnamed element that it brings about."""

    role: Role
    filler: int  # a class expression or a data range


# A class is its IRI. Only the first three are stated in data; a qualified existential needs no helper role.
Concept = str | Role | Restricted | Generator
TOP, BOTTOM = OWL + "Thing", OWL + "Nothing"


class _BeyondQL(Exception):
    pass


class TBox:
    """Assertions of named classes and properties are data, and are left out. `beyond` lists what QL cannot say."""

    def __init__(self, ontology: Ontology, budget: Budget) -> None:
        self.ontology, self._terms = ontology, ontology.terms
        schema = [each for each in budget.polled(ontology.axioms) if not is_fact(ontology, each)]
        restated = (each for each in schema if self._terms[each][0] not in _DISJOINT_PROPERTIES)
        self._core = core = Core(self._terms, restated, budget)
        self.beyond: set[int] = {*core.keys, *core.rules, *core.redefined}
        self.disjoint_concepts: list[tuple[Concept, Concept, int]] = [(BOTTOM, BOTTOM, BUILT_IN)]
        self.disjoint_roles: list[tuple[set[Role], set[Role], int]] = []  # any of the first from any of the second
        self.irreflexive: list[tuple[Role, int]] = []
        self.ranges: list[tuple[Role, ValueSet, int]] = []
        self.generators: dict[Generator, int] = {}  # and an axiom that uses each
        self.restricted: dict[Restricted, int] = {}  # and an axiom that uses each
        self._numbers = count()
        self._reflexive: set[Role] = set()
        self._parents: defaultdict[Concept, set[Concept]] = defaultdict(set)
        self._children: defaultdict[Concept, set[Concept]] = defaultdict(set)
        self._role_parents: defaultdict[Role, set[Role]] = defaultdict(set)
        self._role_children: defaultdict[Role, set[Role]] = defaultdict(set)
        self.super_roles = cache(lambda role: reachable([role], self._role_parents.__getitem__))
        self.label = cache(self._label)

        self._translate_roles(budget.polled(schema))
        self._translate_classes(budget)
        self._relate_data_ranges(budget)
        self.reflexive = reachable(
            [each for role in self._reflexive for each in (role, role.inverse)], self._role_parents.__getitem__
        )
        self.universal = self.supers([])

    def supers(self, concepts: Iterable[Concept]) -> set[Concept]:
        return reachable([TOP, *concepts], self._parents.__getitem__)

    def subs(self, concepts: Iterable[Concept]) -> set[Concept]:
        return reachable(concepts, self._children.__getitem__)

    def sub_roles(self, roles: Iterable[Role]) -> set[Role]:
        return reachable(roles, self._role_children.__getitem__)

    def ancestors(self, generators: Iterable[Generator]) -> set[Concept]:
        """The concepts whose instances have an element of one of the generators somewhere below them."""
        makers: defaultdict[Concept, list[Concept]] = defaultdict(list)
        for each in self.generators:
            for concept in _seeds(each):
                makers[concept].append(each)
        return reachable(generators, lambda concept: [*self._children[concept], *makers[concept]])

    def values(self, role: Role, filler: int | None = None) -> ValueSet:
        """What the values of a data property can be."""
        values = EVERYTHING if filler is None else self._core.ranges[filler]
        for other, range_, _ in self.ranges:
            values = values & range_ if other in self.super_roles(role) else values
        return values

    def _label(self, generator: Generator) -> set[Concept]:
        """The concepts of the unnamed element."""
        return set() if generator.role.is_data else self.supers(_seeds(generator))

    def _translate_roles(self, axioms: Iterable[int]) -> None:
        core, terms = self._core, self._terms
        roles = {number + bit: Role(terms.iri(id_), bool(bit)) for id_, number in core.roles.items() for bit in (0, 1)}
        for (sub, *others), sup, axiom in core.role_inclusions:
            if others:
                self.beyond.add(axiom)
            else:
                self._include_role(roles[sub], roles[sup])
                self._include_role(roles[sub ^ 1], roles[sup ^ 1])
        for bottom in [Role(OWL + "bottomObjectProperty"), Role(OWL + "bottomDataProperty", is_data=True)]:
            self.disjoint_concepts.append((bottom, bottom, BUILT_IN))
        for axiom in axioms:
            kind, *operands = terms[axiom]
            uses_top = not {TOP_OBJECT_PROPERTY, TOP_DATA_PROPERTY}.isdisjoint(
                operands[: 1 if kind[:3] == "Sub" else None]
            )
            if uses_top or (kind == "SameIndividual" and len(operands) > 1):
                self.beyond.add(axiom)
            if kind in _DISJOINT_PROPERTIES:
                members = [self._role(each) for each in operands if not _is_top(terms, each)]
                if len(members) < len(operands):
                    self.beyond.add(axiom)
                if kind == "AsymmetricObjectProperty":
                    members += [each.inverse for each in members]
                self.disjoint_roles += [({*some}, {*others}, axiom) for some, others in _halves(members)]
            elif kind in ("SubDataPropertyOf", "EquivalentDataProperties"):
                for a, b in pairwise(operands if kind == "SubDataPropertyOf" else [*operands, *operands[:1]]):
                    if b != TOP_DATA_PROPERTY:
                        self._include_role(self._role(a), self._role(b))

    def _translate_classes(self, budget: Budget) -> None:
        core, terms = self._core, self._terms
        inclusions = [*core.inclusions, *core.equivalences, *((b, a, axiom) for a, b, axiom in core.equivalences)]
        for classes, axiom in budget.polled(core.disjoint_classes):
            # Different names are different individuals in the canonical model anyway.
            if terms[axiom][0] == "DifferentIndividuals" and len(set(classes)) == len(classes):
                continue
            if len(classes) == 2:
                inclusions.append((classes[0], terms.complement(classes[1]), axiom))
                continue
            members = []
            for class_ in budget.polled(classes):
                try:
                    members.append(self._left(class_, axiom))
                except _BeyondQL:
                    self.beyond.add(axiom)
            self.disjoint_concepts += [(self._union(a), self._union(b), axiom) for a, b in _halves(members)]
        for sub, sup, axiom in budget.polled(inclusions):
            try:
                if terms[sub][0] == "ObjectHasSelf" and sup == NOTHING:
                    self.irreflexive.append((self._role(terms[sub][1]), axiom))
                    continue
                todo = [(self._left(sub, axiom), sup)]
            except _BeyondQL:
                self.beyond.add(axiom)
                continue
            while todo:
                try:
                    todo += self._right(*todo.pop(), axiom)
                except _BeyondQL:
                    self.beyond.add(axiom)

    def _union(self, concepts: Sequence[Concept]) -> Concept:
        """A helper class above them all, so that what is said of their union is said once."""
        if len(concepts) == 1:
            return concepts[0]
        union = f"\0union {next(self._numbers)}"
        for concept in concepts:
            self._include(concept, union)
        return union

    def _left(self, class_: int, axiom: int) -> Concept:
        """A subclass expression is a union of basic concepts."""
        terms, concepts, stack = self._terms, list[Concept](), [class_]
        while stack:
            match terms[self._core.basic(stack.pop())]:
                case ("Class", iri):
                    concepts.append(iri)
                case ("ObjectUnionOf", *operands):
                    stack += operands
                case ("ObjectSomeValuesFrom", property_, filler) if filler == THING:
                    concepts.append(self._role(property_))
                case ("DataMinCardinality", 1, property_, range_) if self._core.ranges[range_] is EVERYTHING:
                    concepts.append(self._role(property_))
                case ("DataMinCardinality", 1, property_, range_):
                    restricted = Restricted(terms.iri(property_), render(terms, range_), self._ql_range(range_))
                    self.restricted[restricted] = axiom
                    concepts.append(restricted)
                case _:
                    raise _BeyondQL
        return self._union(concepts)

    def _right(self, concept: Concept, class_: int, axiom: int) -> list[tuple[Concept, int]]:
        """Include a concept in a superclass expression, and return the inclusions that this leaves to do."""
        terms = self._terms
        match terms[self._core.basic(class_)]:
            case ("Class", iri) if iri == BOTTOM:
                self.disjoint_concepts.append((concept, concept, axiom))
            case ("Class", iri):
                self._include(concept, iri)
            case ("ObjectIntersectionOf", *operands):
                return [(concept, operand) for operand in operands]
            case ("ObjectHasSelf", property_) if concept == TOP:
                self._reflexive.add(role := self._role(property_))
                self._include(TOP, role)
                self._include(TOP, role.inverse)
            case ("ObjectComplementOf", _) if terms[axiom][0] == "DataPropertyRange":
                _, property_, range_ = terms[axiom]
                self.ranges.append((self._role(property_), self._ql_range(range_), axiom))
            case ("ObjectComplementOf", operand):
                self.disjoint_concepts.append((concept, self._left(operand, axiom), axiom))
            case ("ObjectSomeValuesFrom", property_, filler) | ("DataMinCardinality", 1, property_, filler):
                generator = Generator(self._role(property_), filler)
                if generator.role.is_data:
                    self._ql_range(filler)
                self._include(concept, generator)
                if generator not in self.generators:
                    self.generators[generator] = axiom
                    self._include(generator, generator.role)
                    return [] if generator.role.is_data else [(_name(filler), filler)]
            case _:
                raise _BeyondQL
        return []

    def _ql_range(self, range_: int) -> ValueSet:
        """QL's datatypes, and their intersections, are empty or infinite, and none is covered by some others."""
        kinds = {self._terms[each][0] for each in self._terms.subterms([range_])}
        values = self._core.ranges[range_]
        if not kinds <= {"Datatype", "DataIntersectionOf"} or not isinstance(values, Known):
            raise _BeyondQL
        return values

    def _relate_data_ranges(self, budget: Budget) -> None:
        # A small set of values can force a value, or force two to be equal, which only the other engines see.
        generated: defaultdict[Role, list[tuple[Generator, ValueSet]]] = defaultdict(list)
        for generator in budget.polled(each for each in self.generators if each.role.is_data):
            values = self.values(generator.role, generator.filler)
            generated[generator.role].append((generator, values))
            if values and not values.has_at_least(_MANY):
                self.beyond.add(self.generators[generator])
        for restricted in list(self.restricted):
            for role in budget.polled(self.sub_roles([Role(restricted.property, is_data=True)])):
                self._include(
                    role if self.values(role) <= restricted.values else restricted._replace(property=role.iri),
                    restricted,
                )
                for generator, values in generated[role]:
                    if values <= restricted.values:
                        self._include(generator, restricted)

    def _role(self, property_: int) -> Role:
        kind, name = self._terms[property_]
        if kind == "ObjectInverseOf":
            return self._role(name).inverse
        if property_ == TOP_OBJECT_PROPERTY:
            raise _BeyondQL
        return Role(name, False, kind == "DataProperty")

    def _include(self, sub: Concept, sup: Concept) -> None:
        self._parents[sub].add(sup)
        self._children[sup].add(sub)

    def _include_role(self, sub: Role, sup: Role) -> None:
        self._role_parents[sub].add(sup)
        self._role_children[sup].add(sub)
        self._include(sub, sup)


def _halves(members: Sequence[_Member]) -> Iterator[tuple[list[_Member], list[_Member]]]:
    """Splits by each bit of a member's place. Any two members are apart in one of them, and there are only log n."""
    for bit in range(max(len(members) - 1, 0).bit_length()):
        halves: tuple[list[_Member], list[_Member]] = [], []
        for at, member in enumerate(members):
            halves[at >> bit & 1].append(member)
        yield halves


def _is_top(terms: Terms, property_: int) -> bool:
    return property_ == TOP_OBJECT_PROPERTY or terms[property_] == ("ObjectInverseOf", TOP_OBJECT_PROPERTY)


def _seeds(generator: Generator) -> list[Concept]:
    """The concepts that an unnamed individual has from the start."""
    return [] if generator.role.is_data else [generator.role.inverse, _name(generator.filler)]


def _name(filler: int) -> str:
    """A helper class. No data mentions it, so it is in no rewriting."""
    return f"\0{filler}"


def is_fact(ontology: Ontology, axiom: int) -> bool:
    term = ontology.terms[axiom]
    if term[0] == "ClassAssertion":
        return bool(ontology.terms[term[1]][0] == "Class")
    return term[0] in ("ObjectPropertyAssertion", "DataPropertyAssertion")
