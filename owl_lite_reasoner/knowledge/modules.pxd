from owl_lite_reasoner.model.terms cimport Terms
from owl_lite_reasoner.pools cimport IntLists, IntMap, Ints
