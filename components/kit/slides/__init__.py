"""A slide as data, where its parts go, and the Plotly figure that shows it."""
