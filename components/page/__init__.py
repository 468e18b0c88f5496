"""The frame round the tabs, and its callbacks."""
