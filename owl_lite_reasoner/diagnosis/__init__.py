"""Checks, explanations and profiles: what is wrong with an ontology, and why something follows from it."""
