from owl_lite_reasoner.tableau.blocking cimport FREE
from owl_lite_reasoner.tableau.graph cimport CERTAIN, LITERAL, Graph
from owl_lite_reasoner.tableau.search cimport Search
