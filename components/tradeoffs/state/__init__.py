"""The results behind each question."""
