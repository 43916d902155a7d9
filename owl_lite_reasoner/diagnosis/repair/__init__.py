"""Repairs: minimal sets of axioms to take out, so that a fault goes away.

A repair has to take an axiom from every justification of the fault. `search.py` proposes the smallest sets that do so for
the justifications that it knows, and learns another from each set that fails. `ranking.py` orders those that work.
"""
