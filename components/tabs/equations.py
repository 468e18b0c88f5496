"""The model's equations, typeset, with each symbol tied to its control."""

import json
from functools import partial
from typing import NamedTuple

from dash import dcc, html

from engine import Scenario

from ..state.study import Study
from ..text.markup import join, tag
from ..widgets.panels import Html


class Equation(NamedTuple):
    heading: str
    latex: tuple[str, ...]
    symbols: dict[str, str]  # symbol, with _ before a subscript: field


EQUATIONS = [
    Equation(
        "Isoflux target, in dBi, over slant range d",
        (
            r"G_\text{iso}(\theta) = G_\text{nadir} + (G_\text{edge} - G_\text{nadir})\,"
            r"\frac{\ln\,(d(\theta)/H)}{\ln\,(d(\theta_\text{edge})/H)}",
        ),
        {
            "G_nadir": "nadir_gain_dbi",
            "G_edge": "edge_gain_dbi",
            "H": "altitude_km",
            "θ_edge": "coverage_half_angle_deg",
        },
    ),
    Equation(
        "A tapered beam, α off its axis (1), (2)",
        (
            r"G \propto \left[(1-T)\frac{2J_1(u)}{u} + T\,2^{p+1}p!\,\frac{J_{p+1}(u)}{u^{p+1}}\right]^2",
            r"u = \pi D \sin\alpha, \qquad T = 1 - 10^{-t/20}",
        ),
        {"D": "aperture_wavelengths", "t": "edge_taper_db", "p": "taper_order"},
    ),
    Equation(
        "An array beam, as a directivity",
        (
            r"G \propto \cos^q\theta\,\left|\sum_{n=1}^{M} w_n\,"
            r"e^{\,j2\pi s\,(x_n\cos\varphi + y_n\sin\varphi)\sin\theta}\right|^2",
        ),
        {"M": "array_elements", "s": "element_spacing_wavelengths", "q": "element_exponent"},
    ),
    Equation(
        "Leak from the users of cell j into beam i (6)",
        (
            r"\beta^2 = \frac{G_i}{G_j}, \qquad "
            r"f_2 = \sum_{j \ne i} E_j[\beta^2], \qquad f_4 = \sum_{j \ne i} E_j[\beta^4]",
        ),
        {"j": "rings", "G_j": "serving"},
    ),
    Equation(
        "Interference with N users per cell (13)–(16)",
        (
            r"g_k = A\,e^{k^2h^2\sigma_s^2/2} + (1-A)\,e^{k^2h^2\sigma_{us}^2/2}",
            r"\mu = v\,g_1\,(N - 1 + N f_2)",
            r"\sigma_I^2 = v\,(g_2 - v g_1^2)(N - 1 + N f_4)",
        ),
        {
            "A": "shadow_probability",
            "σ_s": "pce_shadowed_db",
            "σ_us": "pce_clear_db",
            "h": "pce_convention",
            "v": "voice_activity",
        },
    ),
    Equation(
        "Outage, over the wanted user's error δ (12), (17), (18)",
        (
            r"\Lambda(\delta) = \frac{B}{R}\left(\frac{e^{h\delta}}{S} - \frac{1}{E_b/\eta_0}\right)",
            r"P_\text{out} = E_\delta\!\left[\frac12 \operatorname{erfc}"
            r"\frac{\Lambda(\delta) - \mu}{\sqrt2\,\sigma_I}\right]",
        ),
        {
            "S": "sinr_req_db",
            "E_b/η_0": "ebn0_db",
            "B": "carrier_bandwidth_hz",
            "R": "bit_rate_bps",
            "P_out": "outage_target",
        },
    ),
]


def _symbol(text: str) -> str:
    parts = [part.partition("_") for part in text.split("/")]
    typeset = [join([letter, tag("sub", subscript) if subscript else None]) for letter, _, subscript in parts]
    return tag("var", typeset[0], *(join(["/", part]) for part in typeset[1:]))


def _symbols(equation: Equation, study: Study) -> str:
    specs = Scenario.specs()
    return join(
        tag(
            "button",
            _symbol(symbol),
            specs[name].label,
            tag("b", specs[name].show(getattr(study.scenario, name))),
            type="button",
            title="Go to this control",
            data_edits=json.dumps({"reveal": name}),
        )
        for symbol, name in equation.symbols.items()
    )


PANELS = [Html(f"symbols-{index}", partial(_symbols, each)) for index, each in enumerate(EQUATIONS)]


def layout() -> html.Div:
    def block(index: int, equation: Equation) -> html.Div:
        latex = "\n".join(f"$$\n{line}\n$$" for line in equation.latex)
        typeset = dcc.Markdown(latex, id=f"equation-{index}", mathjax=True)
        return html.Div([html.H3(equation.heading), typeset, PANELS[index].slot("symbols")])

    return html.Div([block(*each) for each in enumerate(EQUATIONS)], className="equations")
