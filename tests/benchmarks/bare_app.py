"""The least that a Dash app can do: a slider that returns ready-made figures. Arguments: their file, a port."""

import json
import sys
from pathlib import Path

import waitress
from dash import Dash, Input, Output, dcc, html

prepared = json.loads(Path(sys.argv[1]).read_text())
figures, sizes = prepared["figures"], prepared["sizes"]
app = Dash()
graphs = [dcc.Graph(id=name, responsive=True, style=size | {"display": "inline-block"}) for name, size in sizes.items()]
app.layout = html.Div(
    [dcc.Slider(0, len(figures) - 1, 1, value=0, id="slider", marks=None, updatemode="drag"), *graphs]
)
app.callback([Output(name, "figure") for name in sizes], Input("slider", "value"))(lambda step: figures[step])
waitress.serve(app.server, host="127.0.0.1", port=int(sys.argv[2]), threads=8)
