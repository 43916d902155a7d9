"""Rewritten queries as SQL: one generator, over owlready2's quadstore or over mapped tables."""
