"""The readers of demand files, one for each format, over the checks that they share in `points.py`."""
