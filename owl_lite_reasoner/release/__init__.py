"""The steps that prepare an ontology for publishing. None of them changes its meaning."""
