"""An OWL 2 reasoner for owlready2, rdflib and files, with no Java."""
