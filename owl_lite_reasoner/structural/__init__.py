"""The classic algorithms that decide subsumption by comparing the shapes of two descriptions."""
