"""The opposite of an axiom, as assertions about a few elements."""

from collections.abc import Iterable, Iterator
from itertools import pairwise

from owl_lite_reasoner.model.terms import LITERAL, Terms
from owl_lite_reasoner.model.vocabulary import XSD

_LETTERS = "xyzuvw"
_MOST_VALUES = 12
_USUAL_VALUES = [
    ("1", "integer"),
    ("text", "string"),
    ("true", "boolean"),
    ("false", "boolean"),
    ("0.5", "decimal"),
    ("0.5", "double"),
    ("0.5", "float"),
    ("2000-01-01T00:00:00Z", "dateTime"),
]


def element(terms: Terms, number: int) -> int:
    """It is anonymous, so that keys and rules do not apply to it."""
    lap, letter = divmod(number, len(_LETTERS))
    return terms.add("AnonymousIndividual", f"{_LETTERS[letter]}{lap or ''}")


def sample_values(terms: Terms, ranges: Iterable[int]) -> list[int]:
    """Those on and beside the bounds of some data ranges, and one of each usual datatype."""
    values = []
    for each in terms.subterms(ranges):
        if terms[each][0] == "Literal":
            values.append(each)
            if (text := terms[each][1]).removeprefix("-").isdecimal() and len(text) < 20:
                values += [terms.add("Literal", str(int(text) + step), XSD + "integer", "") for step in (-1, 1)]
    values += [terms.add("Literal", text, XSD + datatype, "") for text, datatype in _USUAL_VALUES]
    return list(dict.fromkeys(values))[:_MOST_VALUES]


def denials(terms: Terms, axiom: int) -> Iterator[list[int]]:
    """Each contradicts the axiom. There are several where a data value has to be guessed."""
    add, (x, y, z) = terms.add, (element(terms, number) for number in range(3))

    def is_a(class_: int, subject: int = x) -> int:
        return add("ClassAssertion", class_, subject)

    def is_no(class_: int, subject: int = x) -> int:
        return is_a(terms.complement(class_), subject)

    def link(property_: int, subject: int, value: int, sign: str = "") -> int:
        if terms[property_][0] == "ObjectInverseOf":
            return link(terms.inverse(property_), value, subject, sign)
        return add(f"{sign}{terms[property_][0]}Assertion", property_, subject, value)

    def no_link(property_: int, subject: int, value: int) -> int:
        return link(property_, subject, value, "Negative")

    match terms[axiom]:
        case ("SubClassOf", sub, sup):
            yield [is_a(sub), is_no(sup)]
        case ("DisjointClasses", *classes) if len(classes) == 2:
            yield list(map(is_a, classes))
        case ("ClassAssertion", class_, individual):
            yield [is_no(class_, individual)]
        case ("ObjectPropertyAssertion" | "DataPropertyAssertion", property_, subject, value):
            yield [no_link(property_, subject, value)]
        case ("NegativeObjectPropertyAssertion" | "NegativeDataPropertyAssertion", property_, subject, value):
            yield [link(property_, subject, value)]
        case ("SameIndividual", a, b):
            yield [add("DifferentIndividuals", a, b)]
        case ("DifferentIndividuals", a, b):
            yield [add("SameIndividual", a, b)]
        case ("ObjectPropertyDomain", property_, class_):
            yield [link(property_, x, y), is_no(class_)]
        case ("ObjectPropertyRange", property_, class_):
            yield [link(property_, x, y), is_no(class_, y)]
        case ("DataPropertyDomain", property_, class_):
            yield [is_a(add("DataSomeValuesFrom", property_, LITERAL)), is_no(class_)]
        case ("DataPropertyRange", property_, range_):
            yield [is_no(add("DataAllValuesFrom", property_, range_))]
        case ("FunctionalDataProperty", property_):
            yield [is_a(add("DataMinCardinality", 2, property_, LITERAL))]
        case ("FunctionalObjectProperty", property_):
            yield [link(property_, x, y), link(property_, x, z), add("DifferentIndividuals", y, z)]
        case ("InverseFunctionalObjectProperty", property_):
            yield [link(property_, x, z), link(property_, y, z), add("DifferentIndividuals", x, y)]
        case ("ReflexiveObjectProperty", property_):
            yield [no_link(property_, x, x)]
        case ("IrreflexiveObjectProperty", property_):
            yield [link(property_, x, x)]
        case ("SymmetricObjectProperty", property_):
            yield [link(property_, x, y), no_link(property_, y, x)]
        case ("AsymmetricObjectProperty", property_):
            yield [link(property_, x, y), link(property_, y, x)]
        case ("TransitiveObjectProperty", property_):
            yield [link(property_, x, y), link(property_, y, z), no_link(property_, x, z)]
        case ("SubObjectPropertyOf", sub, sup):
            chain = terms[sub][1:] if terms[sub][0] == "ObjectPropertyChain" else [sub]
            path = [element(terms, number) for number in range(len(chain) + 1)]
            steps = [link(step, *ends) for step, ends in zip(chain, pairwise(path), strict=True)]
            yield [*steps, no_link(sup, x, path[-1])]
        case ("DisjointObjectProperties", a, b):
            yield [link(a, x, y), link(b, x, y)]
        case ("SubDataPropertyOf", sub, sup):
            yield from ([link(sub, x, value), no_link(sup, x, value)] for value in sample_values(terms, []))
        case ("DisjointDataProperties", a, b):
            yield from ([link(a, x, value), link(b, x, value)] for value in sample_values(terms, []))
        case ("HasKey", class_, *properties):
            twins = [add("NamedIndividual", "urn:owl-lite:counterexample:" + each) for each in ("one", "another")]
            shared = [add("NamedIndividual", f"urn:owl-lite:counterexample:value{n}") for n in range(len(properties))]
            for value in sample_values(terms, []):
                links = [
                    link(property_, twin, value if terms[property_][0] == "DataProperty" else object_)
                    for twin in twins
                    for property_, object_ in zip(properties, shared, strict=True)
                ]
                yield [*(is_a(class_, twin) for twin in twins), *links, add("DifferentIndividuals", *twins)]
