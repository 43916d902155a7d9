from owl_lite_reasoner.adapters.files.triples cimport TripleReader
from owl_lite_reasoner.adapters.files.tags cimport Handler, Tag
