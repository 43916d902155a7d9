"""owlready2: its quadstore as a source of axioms, and the write-back to the store and the live objects."""
