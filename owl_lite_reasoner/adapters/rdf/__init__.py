"""The mapping between RDF triples and OWL 2 axioms."""
