"""The words that answer each question."""
