from owl_lite_reasoner.adapters.files.builder cimport Builder
