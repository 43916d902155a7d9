"""What stands behind `Reasoner`, and the public functions beside it."""
