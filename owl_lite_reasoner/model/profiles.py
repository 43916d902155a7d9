"""The grammars of OWL 2 EL, QL and RL: what may stand in each place."""

from collections.abc import Iterable, Iterator

from owl_lite_reasoner.model.datatypes.values import DATATYPES
from owl_lite_reasoner.model.grammar import CONSTRUCTS
from owl_lite_reasoner.model.manchester import short_name
from owl_lite_reasoner.model.terms import BUILT_IN_COUNT, NOTHING, THING, Terms

PROFILES = ("EL", "QL", "RL")
SUB, SUPER, BOTH, NAME, OTHER = "a subclass", "a superclass", "an equivalent class", "a filler", ""

_EL_CLASSES = (
    "ObjectIntersectionOf ObjectOneOf ObjectSomeValuesFrom ObjectHasValue ObjectHasSelf DataSomeValuesFrom DataHasValue"
)
_CLASSES = {
    "EL": dict.fromkeys([SUB, SUPER, BOTH], _EL_CLASSES),
    "QL": {
        SUB: "ObjectSomeValuesFrom DataSomeValuesFrom",
        SUPER: "ObjectIntersectionOf ObjectComplementOf ObjectSomeValuesFrom DataSomeValuesFrom",
        BOTH: "ObjectSomeValuesFrom DataSomeValuesFrom",
    },
    "RL": {
        SUB: "ObjectIntersectionOf ObjectUnionOf ObjectOneOf ObjectSomeValuesFrom ObjectHasValue DataSomeValuesFrom DataHasValue",
        SUPER: "ObjectIntersectionOf ObjectComplementOf ObjectAllValuesFrom ObjectHasValue ObjectMaxCardinality "
        "DataAllValuesFrom DataHasValue DataMaxCardinality",
        BOTH: "ObjectIntersectionOf ObjectHasValue DataHasValue",
    },
}
_NOWHERE = "DisjointUnion DataUnionOf DataComplementOf DatatypeRestriction DLSafeRule "
_BARRED = {
    "EL": _NOWHERE + "ObjectInverseOf InverseObjectProperties DisjointObjectProperties DisjointDataProperties "
    "FunctionalObjectProperty InverseFunctionalObjectProperty IrreflexiveObjectProperty SymmetricObjectProperty "
    "AsymmetricObjectProperty AnonymousIndividual",
    "QL": _NOWHERE
    + "ObjectPropertyChain TransitiveObjectProperty FunctionalObjectProperty InverseFunctionalObjectProperty "
    "FunctionalDataProperty HasKey SameIndividual NegativeObjectPropertyAssertion NegativeDataPropertyAssertion DataOneOf "
    "AnonymousIndividual",
    "RL": _NOWHERE + "ReflexiveObjectProperty DataOneOf",
}
_INFINITE_DATATYPES = {
    "Literal", "PlainLiteral", "langString", "XMLLiteral", "real", "rational", "decimal", "integer", "nonNegativeInteger",
    "string", "normalizedString", "token", "Name", "NCName", "NMTOKEN", "hexBinary", "base64Binary", "anyURI", "dateTime",
    "dateTimeStamp",
}  # fmt: skip
_PLACES = {
    "SubClassOf": (SUB, SUPER),
    "EquivalentClasses": (BOTH,),
    "DisjointClasses": (SUB,),
    "HasKey": (SUB,),
    "ObjectComplementOf": (SUB,),
    "ObjectMaxCardinality": (SUB,),
    **dict.fromkeys(["ObjectPropertyDomain", "ObjectPropertyRange", "DataPropertyDomain", "ClassAssertion"], (SUPER,)),
}


def breaches(terms: Terms, axioms: Iterable[int], profile: str) -> dict[int, str]:
    """The first reason for each axiom that the profile's grammar does not allow."""
    allowed = {place: set(kinds.split()) for place, kinds in _CLASSES[profile].items()}
    barred = set(_BARRED[profile].split())

    def reasons(axiom: int) -> Iterator[str]:
        stack, seen = [(axiom, OTHER, "")], set()
        while stack:
            if (entry := stack.pop()) in seen:
                continue
            seen.add(entry)
            id_, place, parent = entry
            kind, operands = terms[id_][0], terms.operands(id_)
            is_expression = kind in CONSTRUCTS and CONSTRUCTS[kind].category == "ClassExpression"
            if kind in barred:
                yield f"{profile} has no {kind}"
            elif is_expression and kind not in allowed.get(place, ()):
                yield f"{profile} has no {kind}" + f" as {place}" * (profile != "EL")
            elif reason := _special(terms, id_, place, parent, profile):
                yield reason
            places = _PLACES.get(kind, (place,))
            if profile == "QL" and kind in ("ObjectSomeValuesFrom", "ClassAssertion"):
                places = (NAME,)
            stack += [(operand, places[min(at, len(places) - 1)], kind) for at, operand in enumerate(operands)]

    found = {axiom: next(reasons(axiom), "") for axiom in axioms}
    return {axiom: reason for axiom, reason in found.items() if reason}


def _special(terms: Terms, id_: int, place: str, parent: str, profile: str) -> str | None:
    match profile, terms[id_]:
        case _, ("Datatype", iri) | ("Literal", _, iri, _) if iri in DATATYPES:
            is_allowed = (
                DATATYPES[iri] not in ("real", "rational") if profile == "RL" else DATATYPES[iri] in _INFINITE_DATATYPES
            )
            return None if is_allowed else f"{profile} has no datatype {short_name(iri)}"
        case "EL", ("ObjectOneOf" | "DataOneOf", *members) if len(members) != 1:
            return "EL has enumerations of one member only"
        case "QL", ("ObjectSomeValuesFrom", _, filler) if place != SUPER and filler != THING:
            return f"QL has only owl:Thing as the filler in {place}"
        case "RL", ("ObjectMaxCardinality" | "DataMaxCardinality", number, _, _) if number > 1:
            return "RL counts only up to 1"
        case "RL", ("Class", _) if id_ == THING and parent not in ("ObjectSomeValuesFrom", "ObjectMaxCardinality"):
            return f"RL has no owl:Thing as {place}"
        case "RL", ("ObjectProperty" | "DataProperty", _) if NOTHING < id_ < BUILT_IN_COUNT:
            return "RL has no top or bottom properties"
    return None
