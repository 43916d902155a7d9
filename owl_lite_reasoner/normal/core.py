"""OWL 2's many kinds of axiom and expression, restated in the few that description logic needs."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from itertools import pairwise

from owl_lite_reasoner.budget import Budget
from owl_lite_reasoner.model.datatypes.ranges import DataRanges
from owl_lite_reasoner.model.graphs import closure
from owl_lite_reasoner.model.terms import (
    BOTTOM_DATA_PROPERTY,
    BOTTOM_OBJECT_PROPERTY,
    LITERAL,
    NOTHING,
    THING,
    TOP_DATA_PROPERTY,
    TOP_OBJECT_PROPERTY,
    Terms,
)
from owl_lite_reasoner.normal.disjointness import Disjointness

BUILT_IN = -1  # the source of the axioms that define the top and bottom properties

BASIC = frozenset({
    "Class", "ObjectIntersectionOf", "ObjectUnionOf", "ObjectComplementOf", "ObjectSomeValuesFrom", "ObjectHasSelf",
})  # fmt: skip


class Core:
    """Each entry ends with the axiom that it came from. A role is an even number, and its inverse is `role ^ 1`."""

    def __init__(self, terms: Terms, axioms: Iterable[int], budget: Budget) -> None:
        self.terms = terms
        self.flat_inclusions: list[int] = []  # in threes, as they are most of an ontology
        self.equivalences: list[tuple[int, int, int]] = []
        self.disjoint_classes: list[tuple[list[int], int]] = []
        self.role_inclusions: list[tuple[tuple[int, ...], int, int]] = []
        self.disjoint_roles, self.disjoint_data = Disjointness(), Disjointness()
        self.keys: list[int] = []
        self.rules: list[int] = []
        self.roles: dict[int, int] = {}  # of each object property
        self._data_parents: defaultdict[int, list[int]] = defaultdict(list)
        self.data_supers = closure(self._data_parents.__getitem__)
        self._datatypes: dict[int, int] = {}
        self.redefined: list[int] = []  # definitions of a datatype that has one already
        self.ranges = DataRanges(terms, self._datatypes)

        flat = self.flat_inclusions
        for batch in budget.batches(axioms):
            budget.report("normalising")
            for axiom in batch:
                term = terms[axiom]
                if term[0] == "SubClassOf":
                    flat += term[1], term[2], axiom
                elif term[0] == "EquivalentClasses":
                    for other in term[2:]:
                        self.equivalences.append((term[1], other, axiom))
                else:
                    self._restate(axiom)

    @property
    def inclusions(self) -> Iterator[tuple[int, int, int]]:
        flat = iter(self.flat_inclusions)
        return zip(flat, flat, flat, strict=True)

    def role(self, property_: int) -> int:
        role = self.roles.get(property_)
        if role is None:
            term = self.terms[property_]
            if term[0] == "ObjectInverseOf":
                return self.role(term[1]) ^ 1
            role = self.roles[property_] = 2 * len(self.roles)
        return role

    @property
    def universal_data_properties(self) -> frozenset[int]:
        return self.data_supers(TOP_DATA_PROPERTY)

    def nominal(self, individual: int) -> int:
        return self.terms.add("ObjectOneOf", individual)

    def basic(self, id_: int) -> int:
        """An equivalent expression whose outermost constructor is one of a few.

        They are the BASIC ones, a one-member ObjectOneOf, ObjectMinCardinality from 2 and DataMinCardinality from 1.
        The data range of the last may be a literal.
        """
        terms, add = self.terms, self.terms.add
        match terms[id_]:
            case ("ObjectOneOf", *individuals) if len(individuals) != 1:
                return terms.add_set("ObjectUnionOf", map(self.nominal, individuals))
            case ("ObjectHasValue", property_, individual):
                return add("ObjectSomeValuesFrom", property_, self.nominal(individual))
            case ("ObjectAllValuesFrom", property_, filler):
                return terms.complement(add("ObjectSomeValuesFrom", property_, terms.complement(filler)))
            case ("ObjectMinCardinality" | "DataMinCardinality", 0, _, _):
                return THING
            case ("ObjectMinCardinality", 1, property_, filler):
                return add("ObjectSomeValuesFrom", property_, filler)
            case ("ObjectMaxCardinality" | "DataMaxCardinality" as kind, number, *rest):
                return terms.complement(self.basic(add(kind.replace("Max", "Min"), number + 1, *rest)))
            case ("ObjectExactCardinality" | "DataExactCardinality" as kind, *rest):
                bounds = (add(kind.replace("Exact", bound), *rest) for bound in ("Min", "Max"))
                return terms.add_set("ObjectIntersectionOf", bounds)
            case ("DataSomeValuesFrom" | "DataHasValue", property_, filler):
                return self.basic(add("DataMinCardinality", 1, property_, filler))
            case ("DataAllValuesFrom", property_, filler):
                return terms.complement(
                    self.basic(add("DataSomeValuesFrom", property_, add("DataComplementOf", filler)))
                )
            case ("DataMinCardinality", number, property_, filler) if property_ in self.universal_data_properties:
                return THING if self.ranges[filler].has_at_least(number) else NOTHING
        return id_

    def _restate(self, axiom: int) -> None:
        terms, add, role, nominal = self.terms, self.terms.add, self.role, self.nominal

        def include(sub: int, sup: int) -> None:
            self.flat_inclusions.extend((sub, sup, axiom))

        def include_roles(*chain: int, sup: int) -> None:
            self.role_inclusions.append((chain, sup, axiom))

        match terms[axiom]:
            case ("ObjectPropertyAssertion", property_, subject, object_):
                include(nominal(subject), add("ObjectHasValue", property_, object_))
            case ("ClassAssertion", class_, individual):
                include(nominal(individual), class_)
            case ("DataPropertyAssertion", property_, individual, literal):
                include(nominal(individual), add("DataMinCardinality", 1, property_, literal))
            case ("NegativeObjectPropertyAssertion", property_, subject, object_):
                include(nominal(subject), terms.complement(add("ObjectHasValue", property_, object_)))
            case ("NegativeDataPropertyAssertion", property_, subject, literal):
                include(nominal(subject), terms.complement(add("DataHasValue", property_, literal)))
            case ("DifferentIndividuals", *individuals):
                self.disjoint_classes.append((list(map(nominal, individuals)), axiom))
            case ("DisjointClasses", *classes):
                self.disjoint_classes.append((classes, axiom))
            case ("DisjointUnion", whole, *parts):
                self.equivalences.append((whole, terms.add_set("ObjectUnionOf", parts), axiom))
                self.disjoint_classes.append((list(dict.fromkeys(parts)), axiom))

            case ("ObjectPropertyDomain", property_, class_):
                include(add("ObjectSomeValuesFrom", property_, THING), class_)
            case ("ObjectPropertyRange", property_, class_):
                include(add("ObjectSomeValuesFrom", terms.inverse(property_), THING), class_)
            case ("FunctionalObjectProperty", property_):
                include(THING, add("ObjectMaxCardinality", 1, property_, THING))
            case ("InverseFunctionalObjectProperty", property_):
                include(THING, add("ObjectMaxCardinality", 1, terms.inverse(property_), THING))
            case ("ReflexiveObjectProperty", property_):
                include(THING, add("ObjectHasSelf", property_))
            case ("IrreflexiveObjectProperty", property_):
                include(add("ObjectHasSelf", property_), NOTHING)
            case ("SubObjectPropertyOf", sub, sup):
                chain = terms[sub][1:] if terms[sub][0] == "ObjectPropertyChain" else [sub]
                if sup != TOP_OBJECT_PROPERTY:
                    include_roles(*map(role, chain), sup=role(sup))
            case ("EquivalentObjectProperties", *properties):
                for sub, sup in pairwise([*properties, *properties[:1]]):
                    include_roles(role(sub), sup=role(sup))
            case ("InverseObjectProperties", first, second):
                include_roles(role(first), sup=role(second) ^ 1)
                include_roles(role(second), sup=role(first) ^ 1)
            case ("SymmetricObjectProperty", property_):
                include_roles(role(property_), sup=role(property_) ^ 1)
            case ("TransitiveObjectProperty", property_):
                include_roles(role(property_), role(property_), sup=role(property_))
            case ("AsymmetricObjectProperty", property_):
                self.disjoint_roles.add([role(property_), role(property_) ^ 1], axiom)
            case ("DisjointObjectProperties", *properties):
                for inversion in (0, 1):
                    self.disjoint_roles.add([role(each) ^ inversion for each in properties], axiom)

            case ("DataPropertyDomain", property_, class_):
                include(add("DataSomeValuesFrom", property_, LITERAL), class_)
            case ("DataPropertyRange", property_, range_):
                include(THING, add("DataAllValuesFrom", property_, range_))
            case ("FunctionalDataProperty", property_):
                include(THING, add("DataMaxCardinality", 1, property_, LITERAL))
            case ("SubDataPropertyOf", sub, sup):
                self._data_parents[sub].append(sup)
            case ("EquivalentDataProperties", *properties):
                for sub, sup in pairwise([*properties, *properties[:1]]):
                    self._data_parents[sub].append(sup)
            case ("DisjointDataProperties", *properties):
                self.disjoint_data.add(properties, axiom)
            case ("DatatypeDefinition", datatype, range_):
                if self._datatypes.setdefault(datatype, range_) != range_:
                    self.redefined.append(axiom)
            case ("HasKey", *_):
                self.keys.append(axiom)
            case ("DLSafeRule", *_):
                self.rules.append(axiom)

    def define_built_in_properties(self) -> None:
        terms, add = self.terms, self.terms.add
        self.flat_inclusions.extend((add("ObjectSomeValuesFrom", BOTTOM_OBJECT_PROPERTY, THING), NOTHING, BUILT_IN))
        self.flat_inclusions.extend((add("DataSomeValuesFrom", BOTTOM_DATA_PROPERTY, LITERAL), NOTHING, BUILT_IN))
        universal = self.universal_data_properties
        for members, axiom in self.disjoint_data.groups:
            at = next((at for at, each in enumerate(members) if each in universal), None)
            for other in () if at is None else members[:at] + members[at + 1 :]:
                self.flat_inclusions.extend((add("DataSomeValuesFrom", other, LITERAL), NOTHING, axiom))
        if self.uses_top_property():
            # Everything is linked to one hub, so any two things are linked through it.
            to_hub, hub = terms.fresh("ObjectProperty", "hub"), terms.fresh("AnonymousIndividual", "hub")
            self.flat_inclusions.extend((THING, add("ObjectHasValue", to_hub, hub), BUILT_IN))
            chain = self.role(to_hub), self.role(to_hub) ^ 1
            self.role_inclusions.append((chain, self.role(TOP_OBJECT_PROPERTY), BUILT_IN))

    def uses_top_property(self) -> bool:
        return TOP_OBJECT_PROPERTY in self.roles or bool(
            self.terms.over_top_property - {"SubObjectPropertyOf", "Declaration"}
        )
