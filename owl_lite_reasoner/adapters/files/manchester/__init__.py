"""The reader for Manchester syntax."""
