from owl_lite_reasoner.model.terms cimport Terms
