"""SQLite databases of triples, with the tables of owlready2's quadstore."""
