"""The entities and class constructs that a caller passes in a question, as terms."""

from typing import Any

import owlready2 as owl

from owl_lite_reasoner.adapters.owlready import private
from owl_lite_reasoner.adapters.sql.quadstore.literals import read_literal
from owl_lite_reasoner.model.terms import LITERAL, THING, Terms
from owl_lite_reasoner.model.vocabulary import XSD

_QUANTIFIERS = {owl.SOME: "SomeValuesFrom", owl.ONLY: "AllValuesFrom"}
_CARDINALITIES = {owl.MIN: "MinCardinality", owl.MAX: "MaxCardinality", owl.EXACTLY: "ExactCardinality"}
_FACETS = {
    "min_inclusive": "minInclusive", "min_exclusive": "minExclusive", "max_inclusive": "maxInclusive",
    "max_exclusive": "maxExclusive", "length": "length", "min_length": "minLength", "max_length": "maxLength",
    "pattern": "pattern", "white_space": "whiteSpace", "total_digits": "totalDigits", "fraction_digits": "fractionDigits",
}  # fmt: skip


def construct_term(terms: Terms, root: Any, kind: str, world: Any) -> int:
    """`kind` is the kind of entity that could stand in the root's place, or "Property" for either sort."""
    results: list[int] = []
    # A task is a value with its kind, or a constructor's name with its leading fields and its number of operands.
    tasks: list[tuple[Any, ...]] = [(root, kind)]
    while tasks:
        task = tasks.pop()
        if len(task) == 3:
            name, fields, count = task
            operands = [results.pop() for _ in range(count)]
            results.append(
                terms.inverse(*operands) if name == "ObjectInverseOf" else terms.add(name, *fields, *operands)
            )
        elif task[1] == "term":
            results.append(task[0])
        else:
            name, fields, parts = _shape(terms, task[0], task[1], world)
            tasks += [(name, fields, len(parts)), *parts]
    return results[0]


def _shape(terms: Terms, value: Any, kind: str, world: Any) -> tuple[str, tuple[Any, ...], list[tuple[Any, str]]]:
    """The constructor, its plain fields, and its operands with their kinds."""
    sort = "Data" if kind == "Datatype" else "Object"
    if kind == "Literal":
        stored, datatype = private.to_stored(value)
        return kind, read_literal(stored, datatype, {datatype: private.datatype_iri(type(value)) or XSD + "string"}), []
    if isinstance(value, str):
        return "ObjectProperty" if kind == "Property" else kind, (value,), []
    if (
        kind == "Datatype"
        and isinstance(value, type)
        and (iri := private.datatype_iri(value) or getattr(value, "iri", ""))
    ):
        return kind, (iri,), []
    for entity_kind, type_ in [
        ("Class", owl.ThingClass),
        ("ObjectProperty", owl.ObjectPropertyClass),
        ("DataProperty", owl.DataPropertyClass),
        ("NamedIndividual", (owl.Thing, owl.ThingClass)),  # a class can be punned as an individual
    ]:
        if entity_kind.endswith(kind) and isinstance(value, type_):
            if value.storid > 300 and value.namespace.world is not world:
                raise ValueError(f"{value!r} belongs to another world")
            return entity_kind, (value.iri,), []
    if isinstance(value, owl.Inverse) and kind in ("Property", "ObjectProperty"):
        return "ObjectInverseOf", (), [(value.property, "ObjectProperty")]
    if kind in ("Class", "Datatype"):
        if isinstance(value, owl.And | owl.Or):
            name = "IntersectionOf" if isinstance(value, owl.And) else "UnionOf"
            return sort + name, (), [(each, kind) for each in value.Classes]
        if isinstance(value, owl.Not):
            return sort + "ComplementOf", (), [(value.Class, kind)]
        if isinstance(value, owl.OneOf):
            member = "Literal" if sort == "Data" else "NamedIndividual"
            return sort + "OneOf", (), [(each, member) for each in value.instances]
    if kind == "Datatype" and isinstance(value, owl.ConstrainedDatatype):
        facets = [
            terms.add("FacetRestriction", terms.add("IRI", XSD + facet), construct_term(terms, bound, "Literal", world))
            for attribute, facet in _FACETS.items()
            if (bound := vars(value).get(attribute)) is not None
        ]
        return "DatatypeRestriction", (), [(value.base_datatype, kind), *((facet, "term") for facet in facets)]
    if kind == "Class" and isinstance(value, owl.Restriction):
        return _restriction(value)
    raise TypeError(f"expected a {kind}, not {value!r}")


def _restriction(value: Any) -> tuple[str, tuple[Any, ...], list[tuple[Any, str]]]:
    on_data = isinstance(value.property, owl.DataPropertyClass)
    sort, property_ = "Data" if on_data else "Object", (value.property, "Property")
    if value.type == owl.HAS_SELF:
        if not value.value:
            raise TypeError(f"{value!r} has no meaning in OWL 2; write Not(property.has_self())")
        return "ObjectHasSelf", (), [property_]
    if value.type == owl.VALUE:
        return sort + "HasValue", (), [property_, (value.value, "Literal" if on_data else "NamedIndividual")]
    if value.value is None or value.value is owl.Thing:
        filler = LITERAL if on_data else THING, "term"
    else:
        filler = value.value, "Datatype" if on_data else "Class"
    if value.type in _QUANTIFIERS:
        return sort + _QUANTIFIERS[value.type], (), [property_, filler]
    return sort + _CARDINALITIES[value.type], (int(value.cardinality),), [property_, filler]
