"""The built-in vocabulary."""

OWL = "http://www.w3.org/2002/07/owl#"
RDF = "http://www.w3.org/1999/02/22-rdf-syntax-ns#"
RDFS = "http://www.w3.org/2000/01/rdf-schema#"
XSD = "http://www.w3.org/2001/XMLSchema#"
SWRL = "http://www.w3.org/2003/11/swrl#"
SWRLB = "http://www.w3.org/2003/11/swrlb#"

# Their triples change what other triples imply, so they are not data.
SCHEMA_PREDICATES = frozenset(
    [RDFS + name for name in ("subClassOf", "subPropertyOf", "domain", "range")]
    + [OWL + name for name in ("sameAs", "differentFrom", "equivalentClass", "equivalentProperty")]
)
ANNOTATION_PROPERTIES = frozenset(RDFS + name for name in ("label", "comment", "seeAlso", "isDefinedBy"))
