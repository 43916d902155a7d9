from owl_lite_reasoner.adapters.files.builder cimport Builder
from owl_lite_reasoner.adapters.files.tags cimport Handler, Tag
