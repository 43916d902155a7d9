"""The knowledge base, which keeps all that has been worked out, and the questions that are put to it."""
