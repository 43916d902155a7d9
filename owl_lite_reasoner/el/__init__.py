"""Consequence-based reasoning: normal forms and their saturation."""
