from owl_lite_reasoner.facts.store cimport Relation
