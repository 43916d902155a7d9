"""Ontology documents on disk: their bytes, their syntaxes and their imports."""
