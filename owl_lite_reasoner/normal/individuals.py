"""Assertions in normal form. They are most of a large ontology, so the usual ones get their atoms without new terms."""

from owl_lite_reasoner.facts.assertions import Assertions
from owl_lite_reasoner.normal.core import Core
from owl_lite_reasoner.normal.forms import BOTTOM, NormalForms
from owl_lite_reasoner.normal.normaliser import Normaliser
from owl_lite_reasoner.normal.witnesses import Restriction


def add_assertions(assertions: Assertions, core: Core, normaliser: Normaliser, forms: NormalForms) -> None:
    terms, nominal = core.terms, normaliser.nominal
    atoms: dict[object, int] = {}

    def assert_class(individual: int, class_: int, axiom: int) -> None:
        if class_ not in atoms:
            term = terms[class_]
            if term[0] == "ObjectAllValuesFrom" and terms[term[2]][0] == "ObjectOneOf":
                atoms[class_] = closure(core.role(term[1]), terms[term[2]][1:], axiom)
            else:
                atoms[class_] = normaliser.asserting(class_, axiom)
        forms.types.extend((nominal(individual), atoms[class_]))

    def closure(role: int, individuals: tuple[int, ...], axiom: int) -> int:
        """An atom below ∀role.{a1, …, an}."""
        atom, members = normaliser.personal_atom(), list(dict.fromkeys(map(nominal, individuals)))
        filler = members[0] if members else BOTTOM
        if len(members) > 1:
            filler = normaliser.personal_atom()
            forms.disjunctions[filler], forms.sources[filler] = members, axiom
        forms.has_nominals = True
        normaliser.restrict(role ^ 1, atom, filler)
        return atom

    def denial(role: int, target: int) -> int:
        """An atom below ¬∃role.{a}."""
        atom = normaliser.personal_atom()
        forms.conjunctions.extend((atom, normaliser.link(role, target), BOTTOM))
        return atom

    def value(property_: int, literal: int, axiom: int) -> int:
        """An atom below ∃property.{v}."""
        values = core.ranges[literal]
        if not values.single or property_ in core.universal_data_properties:
            return normaliser.asserting(terms.add("DataHasValue", property_, literal), axiom)
        atom = normaliser.personal_atom()
        forms.data.given[atom] = Restriction(1, property_, values)
        forms.literals[atom], forms.sources[atom] = literal, axiom
        return atom

    for axiom, (_, class_, individual) in assertions.rows("ClassAssertion"):
        assert_class(individual, class_, axiom)
    for axiom, (_, property_, individual, literal) in assertions.rows("NegativeDataPropertyAssertion"):
        assert_class(individual, terms.complement(terms.add("DataHasValue", property_, literal)), axiom)
    for _, (_, property_, subject, object_) in assertions.rows("ObjectPropertyAssertion"):
        forms.edges.extend((core.role(property_), nominal(subject), nominal(object_)))
    for _, (_, property_, subject, object_) in assertions.rows("NegativeObjectPropertyAssertion"):
        if (key := (property_, object_)) not in atoms:
            atoms[key] = denial(core.role(property_), nominal(object_))
        forms.types.extend((nominal(subject), atoms[key]))
    for axiom, (_, property_, individual, literal) in assertions.rows("DataPropertyAssertion"):
        if (key := (property_, literal)) not in atoms:
            atoms[key] = value(property_, literal, axiom)
        forms.types.extend((nominal(individual), atoms[key]))
    for _, (_, *individuals) in assertions.rows("DifferentIndividuals"):
        forms.disjoint.append(list(map(nominal, individuals)))
    for _, (_, *individuals) in assertions.rows("SameIndividual"):
        for individual in individuals:
            nominal(individual)
