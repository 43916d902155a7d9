"""The OWL 2 datatype map and the other XSD types: literals as values, data ranges as sets of values."""
