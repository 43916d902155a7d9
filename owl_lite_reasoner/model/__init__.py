"""OWL 2 and SWRL under the names of the structural specification, and what all engines derive from them."""
