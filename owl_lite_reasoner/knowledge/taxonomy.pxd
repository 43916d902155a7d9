from owl_lite_reasoner.pools cimport IntLists, Ints
