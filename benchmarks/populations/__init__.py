"""Seeded everyday ontologies with any number of individuals, and their right answers, found with no reasoner."""
