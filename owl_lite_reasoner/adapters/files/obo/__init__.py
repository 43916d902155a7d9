"""The OBO flat file format, with the mapping to OWL of its version 1.4, as OWLAPI applies it."""
