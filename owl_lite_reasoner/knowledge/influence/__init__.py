"""How far an edit to the individuals can reach, and which assertions it takes to reason about those it reaches.

`outline.py` restates rules and asserted classes as class axioms. From their normal form, `flows.py` works out which
atoms can pass along which edges. `network.py` indexes the assertions, and `reach.py` follows the flows through them.
`nominals.py` and `keys.py` show that the individuals in the schema, and keys on data properties, open no other way.
"""

from owl_lite_reasoner.knowledge.influence.reach import Influence

__all__ = ["Influence"]
