"""The constructs of OWL 2 and SWRL: what each one is, and what its operands are.

A construct has its name in the functional syntax. `X*` stands for any number of operands that are an X.
"""

from typing import NamedTuple


class Construct(NamedTuple):
    category: str
    operands: tuple[str, ...]


MAX_NESTING = 20_000  # of the expressions in a document
ENTITIES = ("Class", "Datatype", "ObjectProperty", "DataProperty", "AnnotationProperty", "NamedIndividual")

# Leaves hold strings: an IRI, a node label, or a literal's lexical form, datatype IRI and lower-case language tag.
LEAVES = frozenset({*ENTITIES, "AnonymousIndividual", "Literal", "Variable", "IRI"})

_GRAMMAR = {
    "ObjectPropertyExpression": {"ObjectInverseOf": "ObjectPropertyExpression"},
    "ObjectPropertyChain": {"ObjectPropertyChain": "ObjectPropertyExpression*"},
    "FacetRestriction": {"FacetRestriction": "IRI Literal"},
    "DataRange": {
        "DataIntersectionOf": "DataRange*",
        "DataUnionOf": "DataRange*",
        "DataComplementOf": "DataRange",
        "DataOneOf": "Literal*",
        "DatatypeRestriction": "Datatype FacetRestriction*",
    },
    "ClassExpression": {
        "ObjectIntersectionOf": "ClassExpression*",
        "ObjectUnionOf": "ClassExpression*",
        "ObjectComplementOf": "ClassExpression",
        "ObjectOneOf": "Individual*",
        "ObjectSomeValuesFrom": "ObjectPropertyExpression ClassExpression",
        "ObjectAllValuesFrom": "ObjectPropertyExpression ClassExpression",
        "ObjectHasValue": "ObjectPropertyExpression Individual",
        "ObjectHasSelf": "ObjectPropertyExpression",
        # An unqualified cardinality has owl:Thing or rdfs:Literal as its filler.
        "ObjectMinCardinality": "Number ObjectPropertyExpression ClassExpression",
        "ObjectMaxCardinality": "Number ObjectPropertyExpression ClassExpression",
        "ObjectExactCardinality": "Number ObjectPropertyExpression ClassExpression",
        "DataSomeValuesFrom": "DataProperty DataRange",
        "DataAllValuesFrom": "DataProperty DataRange",
        "DataHasValue": "DataProperty Literal",
        "DataMinCardinality": "Number DataProperty DataRange",
        "DataMaxCardinality": "Number DataProperty DataRange",
        "DataExactCardinality": "Number DataProperty DataRange",
    },
    "LogicalAxiom": {
        "SubClassOf": "ClassExpression ClassExpression",
        "EquivalentClasses": "ClassExpression*",
        "DisjointClasses": "ClassExpression*",
        "DisjointUnion": "Class ClassExpression*",
        "SubObjectPropertyOf": "SubObjectPropertyExpression ObjectPropertyExpression",
        "EquivalentObjectProperties": "ObjectPropertyExpression*",
        "DisjointObjectProperties": "ObjectPropertyExpression*",
        "InverseObjectProperties": "ObjectPropertyExpression ObjectPropertyExpression",
        "ObjectPropertyDomain": "ObjectPropertyExpression ClassExpression",
        "ObjectPropertyRange": "ObjectPropertyExpression ClassExpression",
        "FunctionalObjectProperty": "ObjectPropertyExpression",
        "InverseFunctionalObjectProperty": "ObjectPropertyExpression",
        "ReflexiveObjectProperty": "ObjectPropertyExpression",
        "IrreflexiveObjectProperty": "ObjectPropertyExpression",
        "SymmetricObjectProperty": "ObjectPropertyExpression",
        "AsymmetricObjectProperty": "ObjectPropertyExpression",
        "TransitiveObjectProperty": "ObjectPropertyExpression",
        "SubDataPropertyOf": "DataProperty DataProperty",
        "EquivalentDataProperties": "DataProperty*",
        "DisjointDataProperties": "DataProperty*",
        "DataPropertyDomain": "DataProperty ClassExpression",
        "DataPropertyRange": "DataProperty DataRange",
        "FunctionalDataProperty": "DataProperty",
        "DatatypeDefinition": "Datatype DataRange",
        "HasKey": "ClassExpression PropertyExpression*",
        "SameIndividual": "Individual*",
        "DifferentIndividuals": "Individual*",
        "ClassAssertion": "ClassExpression Individual",
        "ObjectPropertyAssertion": "ObjectPropertyExpression Individual Individual",
        "NegativeObjectPropertyAssertion": "ObjectPropertyExpression Individual Individual",
        "DataPropertyAssertion": "DataProperty Individual Literal",
        "NegativeDataPropertyAssertion": "DataProperty Individual Literal",
        "DLSafeRule": "Body Head",
    },
    "Body": {"Body": "Atom*"},
    "Head": {"Head": "Atom*"},
    "Atom": {
        "ClassAtom": "ClassExpression IndividualArgument",
        "DataRangeAtom": "DataRange DataArgument",
        "ObjectPropertyAtom": "ObjectPropertyExpression IndividualArgument IndividualArgument",
        "DataPropertyAtom": "DataProperty IndividualArgument DataArgument",
        "BuiltInAtom": "IRI DataArgument*",
        "SameIndividualAtom": "IndividualArgument IndividualArgument",
        "DifferentIndividualsAtom": "IndividualArgument IndividualArgument",
    },
    "Annotation": {"Annotation": "AnnotationProperty AnnotationValue Annotation*"},
    "Annotated": {"Annotated": "Axiom Annotation*"},
    "NonLogicalAxiom": {
        "Declaration": "Entity",
        "AnnotationAssertion": "AnnotationProperty AnnotationSubject AnnotationValue",
        "SubAnnotationPropertyOf": "AnnotationProperty AnnotationProperty",
        "AnnotationPropertyDomain": "AnnotationProperty IRI",
        "AnnotationPropertyRange": "AnnotationProperty IRI",
    },
}

CONSTRUCTS = {
    kind: Construct(category, tuple(operands.split()))
    for category, constructs in _GRAMMAR.items()
    for kind, operands in constructs.items()
}

# These hold a plain number before their operands.
CARDINALITIES = frozenset(kind for kind, construct in CONSTRUCTS.items() if construct.operands[0] == "Number")

# For the constructs whose last operands come in no particular order, how many stand before those.
UNORDERED = {
    kind: len(operands) - 1
    for kind, (_, operands) in CONSTRUCTS.items()
    if operands[-1].endswith("*") and kind not in ("ObjectPropertyChain", "Body", "Head", "BuiltInAtom")
}

# For each sort of operand, the kind of leaf that a bare IRI stands for there, and the other kinds or categories allowed.
_SORTS = {
    "ClassExpression": "Class ClassExpression",
    "DataRange": "Datatype DataRange",
    "ObjectPropertyExpression": "ObjectProperty ObjectInverseOf",
    "SubObjectPropertyExpression": "ObjectProperty ObjectInverseOf ObjectPropertyChain",
    "PropertyExpression": "ObjectProperty ObjectInverseOf DataProperty",
    "Individual": "NamedIndividual AnonymousIndividual",
    "IndividualArgument": "NamedIndividual AnonymousIndividual Variable",
    "DataArgument": "Literal Variable",
    "AnnotationSubject": "IRI AnonymousIndividual",
    "AnnotationValue": "IRI AnonymousIndividual Literal",
    "Entity": " ".join(["Entity", *ENTITIES]),
}


def leaf_of(sort: str) -> str | None:
    """The kind of leaf that a bare IRI is in the place of a `sort`."""
    kind = _SORTS.get(sort, sort).split()[0]
    return kind if kind in LEAVES and kind != "Literal" else None


def kinds_of(sort: str) -> frozenset[str]:
    """The kinds of term that may stand in the place of a `sort`."""
    names = _SORTS.get(sort, sort).split()
    return frozenset({*names, *(kind for kind, construct in CONSTRUCTS.items() if construct.category in names)})
