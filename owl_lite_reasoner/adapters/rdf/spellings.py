"""The OWL 2 and SWRL vocabulary, and the constructs that it stands for, for both directions of the mapping."""

from owl_lite_reasoner.model.vocabulary import OWL, RDF, RDFS, SWRL, XSD

PREFIXES = {"owl": OWL, "rdf": RDF, "rdfs": RDFS, "xsd": XSD, "swrl": SWRL}
VOCABULARY = tuple(PREFIXES.values())

DECLARATIONS = {
    "Class": "owl:Class",
    "Datatype": "rdfs:Datatype",
    "ObjectProperty": "owl:ObjectProperty",
    "DataProperty": "owl:DatatypeProperty",
    "AnnotationProperty": "owl:AnnotationProperty",
    "NamedIndividual": "owl:NamedIndividual",
}
OLD_DECLARATIONS = {
    "Class": ["rdfs:Class", "owl:DeprecatedClass"],
    "Datatype": ["owl:DataRange"],
    "AnnotationProperty": ["owl:OntologyProperty"],
    "DataProperty": ["owl:DataProperty"],
}
CHARACTERISTICS = {
    f"{name}ObjectProperty": f"owl:{name}Property"
    for name in ["InverseFunctional", "Reflexive", "Irreflexive", "Symmetric", "Asymmetric", "Transitive"]
}

# In these tables, a construct's name lacks its "Object" or "Data".
CONNECTIVES = {"IntersectionOf": "owl:intersectionOf", "UnionOf": "owl:unionOf", "OneOf": "owl:oneOf"}
QUANTIFIERS = {"SomeValuesFrom": "owl:someValuesFrom", "AllValuesFrom": "owl:allValuesFrom", "HasValue": "owl:hasValue"}
CARDINALITIES = {
    "MinCardinality": ("owl:minCardinality", "owl:minQualifiedCardinality"),
    "MaxCardinality": ("owl:maxCardinality", "owl:maxQualifiedCardinality"),
    "ExactCardinality": ("owl:cardinality", "owl:qualifiedCardinality"),
}
# The predicates that make a node an expression.
CONSTRUCTORS = {
    "owl:complementOf": "ComplementOf",
    "owl:datatypeComplementOf": "ComplementOf",
    "owl:onDatatype": "DatatypeRestriction",
    "owl:hasSelf": "HasSelf",
    **{name: kind for kind, name in (CONNECTIVES | QUANTIFIERS).items()},
    **{name: kind for kind, names in CARDINALITIES.items() for name in names},
}

# The type of each atom, and the predicates that give its operands.
ATOMS = {
    "ClassAtom": ("swrl:ClassAtom", "swrl:classPredicate", "swrl:argument1"),
    "DataRangeAtom": ("swrl:DataRangeAtom", "swrl:dataRange", "swrl:argument1"),
    "ObjectPropertyAtom": ("swrl:IndividualPropertyAtom", "swrl:propertyPredicate", "swrl:argument1", "swrl:argument2"),
    "DataPropertyAtom": ("swrl:DatavaluedPropertyAtom", "swrl:propertyPredicate", "swrl:argument1", "swrl:argument2"),
    "SameIndividualAtom": ("swrl:SameIndividualAtom", "swrl:argument1", "swrl:argument2"),
    "DifferentIndividualsAtom": ("swrl:DifferentIndividualsAtom", "swrl:argument1", "swrl:argument2"),
    "BuiltInAtom": ("swrl:BuiltinAtom", "swrl:builtin", "swrl:arguments"),
}

ANNOTATION_PROPERTIES = (
    "rdfs:label", "rdfs:comment", "rdfs:seeAlso", "rdfs:isDefinedBy", "owl:deprecated", "owl:versionInfo",
    "owl:priorVersion", "owl:backwardCompatibleWith", "owl:incompatibleWith",
)  # fmt: skip


def expand(name: str) -> str:
    prefix, _, local = name.partition(":")
    return PREFIXES[prefix] + local


def abbreviate(iri: str) -> str:
    namespace, _, local = iri.rpartition("#")
    return next((f"{prefix}:{local}" for prefix, known in PREFIXES.items() if known == namespace + "#"), f"<{iri}>")
