"""All of OWL 2 DL in a few normal forms, which saturation and the tableau both read."""
