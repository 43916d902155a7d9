"""The tags of OBO: their standard order, and what they stand for in OWL."""

from owl_lite_reasoner.model.names import OBO
from owl_lite_reasoner.model.vocabulary import OWL, RDFS

IN_OWL = "http://www.geneontology.org/formats/oboInOwl#"
REVERSIBLE = OBO + "IAO_isReversiblePropertyChain"  # marks the half of equivalent_to_chain that OWL can say
SCOPES = ("EXACT", "BROAD", "NARROW", "RELATED")
MACROS = tuple(
    "treat-xrefs-as-" + each
    for each in ("equivalent", "genus-differentia", "reverse-genus-differentia", "relationship", "is_a", "has-subclass")
)

_COMMON = ("is_anonymous", "name", "namespace", "alt_id", "def", "comment", "subset", "synonym", "xref")
ORDER = {
    "": (
        "format-version", "data-version", "date", "saved-by", "auto-generated-by", "import", "subsetdef",
        "synonymtypedef", "default-namespace", "namespace-id-rule", "idspace", *MACROS, "remark", "ontology",
        "property_value", "owl-omits", "owl-axioms",
    ),
    "Term": (
        *_COMMON, "builtin", "property_value", "is_a", "intersection_of", "union_of", "equivalent_to", "disjoint_from",
        "relationship", "created_by", "creation_date", "is_obsolete", "replaced_by", "consider",
    ),
    "Typedef": (
        *_COMMON, "property_value", "domain", "range", "builtin", "holds_over_chain", "is_anti_symmetric", "is_cyclic",
        "is_reflexive", "is_symmetric", "is_asymmetric", "is_transitive", "is_functional", "is_inverse_functional",
        "is_a", "equivalent_to", "disjoint_from", "inverse_of", "transitive_over", "equivalent_to_chain",
        "disjoint_over", "is_obsolete", "created_by", "creation_date", "replaced_by", "consider", "expand_assertion_to",
        "expand_expression_to", "is_metadata_tag", "is_class_level",
    ),
}  # fmt: skip

STANZAS = {"Class": "Term", "ObjectProperty": "Typedef", "AnnotationProperty": "Typedef", "NamedIndividual": "Instance"}
# For each kind of entity, the tags that relate it to one other.
AXIOMS = {
    "Class": {"is_a": "SubClassOf", "equivalent_to": "EquivalentClasses", "disjoint_from": "DisjointClasses"},
    "ObjectProperty": {
        "is_a": "SubObjectPropertyOf", "equivalent_to": "EquivalentObjectProperties", "domain": "ObjectPropertyDomain",
        "range": "ObjectPropertyRange", "disjoint_from": "DisjointObjectProperties", "inverse_of": "InverseObjectProperties",
    },
    "AnnotationProperty": {"is_a": "SubAnnotationPropertyOf"},
    "NamedIndividual": {},
}  # fmt: skip
CHARACTERISTICS = {
    "is_" + name: name.title().replace("_", "") + "ObjectProperty"
    for name in ("transitive", "symmetric", "asymmetric", "reflexive", "functional", "inverse_functional")
}
CONNECTIVES = {"intersection_of": "ObjectIntersectionOf", "union_of": "ObjectUnionOf"}
CARDINALITIES = {
    "cardinality": "ObjectExactCardinality",
    "minCardinality": "ObjectMinCardinality",
    "maxCardinality": "ObjectMaxCardinality",
}
LOGICAL_QUALIFIERS = frozenset({*CARDINALITIES, "all_only", "all_some", "gci_relation", "gci_filler"})
FLAGS = frozenset({"builtin", *(tag for tag in ORDER["Typedef"] if tag.startswith("is_") and tag != "is_a")})
WITH_XREFS = ("def", "synonym", "expand_assertion_to", "expand_expression_to")  # a quoted text, then a list

# The annotation properties of tags, scopes and qualifiers, each with the label that its use implies.
VOCABULARY: dict[str, tuple[str, str | None]] = {
    "name": (RDFS + "label", None),
    "comment": (RDFS + "comment", None),
    "remark": (RDFS + "comment", None),
    "is_obsolete": (OWL + "deprecated", None),
    "def": (OBO + "IAO_0000115", "definition"),
    "expand_expression_to": (OBO + "IAO_0000424", "expand expression to"),
    "expand_assertion_to": (OBO + "IAO_0000425", "expand assertion to"),
    "is_anti_symmetric": (OBO + "IAO_0000427", "antisymmetric property"),
    "replaced_by": (OBO + "IAO_0100001", "term replaced by"),
    "alt_id": (IN_OWL + "hasAlternativeId", "has_alternative_id"),
    "format-version": (IN_OWL + "hasOBOFormatVersion", "has_obo_format_version"),
    "has_synonym_type": (IN_OWL + "hasSynonymType", "has_synonym_type"),
    "namespace": (IN_OWL + "hasOBONamespace", "has_obo_namespace"),
    "namespace-id-rule": (IN_OWL + "NamespaceIdRule", "namespace-id-rule"),
    "scope": (IN_OWL + "hasScope", "has_scope"),
    "subset": (IN_OWL + "inSubset", "in_subset"),
    "subsetdef": (IN_OWL + "SubsetProperty", "subset_property"),
    "synonymtypedef": (IN_OWL + "SynonymTypeProperty", "synonym_type_property"),
    "xref": (IN_OWL + "hasDbXref", "database_cross_reference"),
    **{scope: (f"{IN_OWL}has{scope.title()}Synonym", f"has_{scope.lower()}_synonym") for scope in SCOPES},
    **{tag: (IN_OWL + tag, tag) for tag in ("consider", "shorthand", "logical-definition-view-relation", *MACROS)},
}
# The header tags that declare an annotation property, and the tag that their text stands for.
DEFINITIONS = {"subsetdef": "comment", "synonymtypedef": "name"}


def property_of(tag: str) -> str:
    return VOCABULARY[tag][0] if tag in VOCABULARY else IN_OWL + tag
