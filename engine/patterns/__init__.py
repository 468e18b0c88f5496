"""Users' own antenna patterns: reading their files, and keeping what was read."""
