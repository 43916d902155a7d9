"""Answers queries, by rewriting or from what the other engines derive."""
