"""The charts that answer each question."""
