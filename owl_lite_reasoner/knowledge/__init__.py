"""Chooses engines from the axioms and turns what they find into answers."""
