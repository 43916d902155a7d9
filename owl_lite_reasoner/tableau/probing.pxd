from owl_lite_reasoner.pools cimport Ints
from owl_lite_reasoner.tableau.expansion cimport Expansion
from owl_lite_reasoner.tableau.graph cimport LITERAL, Graph
from owl_lite_reasoner.tableau.propagation cimport Propagation
from owl_lite_reasoner.tableau.tbox cimport DISJUNCTION
