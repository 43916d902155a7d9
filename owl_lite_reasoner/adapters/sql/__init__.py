"""Rewritten queries as SQL, and the SQLite stores that they run on."""
