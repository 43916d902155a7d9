from owl_lite_reasoner.normal.index cimport RestrictionIndex
from owl_lite_reasoner.pools cimport IntLists, Ints, IntSets
