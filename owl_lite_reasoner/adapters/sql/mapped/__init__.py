"""The user's own tables, seen through an R2RML mapping. Needs the `sql` extra."""
