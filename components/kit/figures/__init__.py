"""Pure functions from a study to Plotly figures, as plain dicts."""
