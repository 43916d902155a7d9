"""Questions about expressions and axioms, answered without changing the knowledge base or its terms.

A question has a small table of terms to itself. The kept models bound its answer from both sides, and what they leave in
doubt goes to a knowledge base of its own, on as small a part of the ontology as is enough.
"""
