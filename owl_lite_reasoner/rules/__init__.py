"""DL-safe SWRL: rules over the named individuals and the data values of a model."""
