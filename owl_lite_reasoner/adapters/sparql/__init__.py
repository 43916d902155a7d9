"""Queries as text, in SPARQL and in the textbook form, and their results."""
