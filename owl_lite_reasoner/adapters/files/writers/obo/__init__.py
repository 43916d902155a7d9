"""The writer for OBO 1.4."""
