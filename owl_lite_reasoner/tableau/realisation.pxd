from owl_lite_reasoner.pools cimport IntLists, Ints
from owl_lite_reasoner.tableau.graph cimport CERTAIN, EDGE, Graph
from owl_lite_reasoner.tableau.search cimport Search
