"""The only code that knows owlready2, rdflib or a syntax."""
