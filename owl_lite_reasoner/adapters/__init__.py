"""The code that knows a syntax, rdflib, SQL or the inside of owlready2."""
