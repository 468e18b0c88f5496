"""The model's equations, typeset, with each symbol tied to its control."""

import json
from collections.abc import Callable
from functools import partial
from typing import NamedTuple

from dash import dcc, html

from engine import Scenario
from engine.inputs.relevance import is_hidden

from ..kit.state.study import Study
from ..kit.text.markup import join, tag
from ..kit.widgets.panels import Html, Panel


class Equation(NamedTuple):
    heading: str
    latex: tuple[str, ...]
    symbols: dict[str, str]  # symbol, with _ before a subscript: field
    is_on: Callable[[Scenario], bool] | None = None  # for a term that the paper's model lacks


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
        "Interference from the users of cell j into beam i (6)",
        (
            r"\beta^2 = \frac{G_i}{G_j}, \qquad "
            r"f_2 = \sum_{j \ne i} E_j[\beta^2], \qquad f_4 = \sum_{j \ne i} E_j[\beta^4]",
        ),
        {"j": "rings", "C": "hexagons", "G_j": "serving"},
    ),
    Equation(
        "Traffic: each sum over the C cells becomes an integral over the ground a, and N is the mean per cell",
        (
            r"\sum_j E_j[\,\cdot\,] \to \int w\,(\cdot)\,da, \qquad "
            r"1 + f_2 = \int w\,\beta^2 da, \qquad 1 + f_4 = \int w\,\beta^4 da",
            r"w = C\left(\frac{1 - s}{\int da} + \frac{s\,e^{-r^2/2\rho^2}}{\int e^{-r^2/2\rho^2} da}\right), "
            r"\quad r \text{ from the hot spot; } s = 0 \text{ with none}",
        ),
        {"w": "traffic", "s": "hot_spot_share", "ρ": "hot_spot_radius_km"},
        lambda scenario: scenario.traffic != "per_cell",
    ),
    Equation(
        "Colours: a beam hears only the users of its own colour c, and one adjacent-satellite user in K",
        (
            r"\beta^2 = \frac{G_i}{G_j} \text{ if } c_i = c_j, \text{ else } 0",
            r"\text{users in total} = N\,C\,\lfloor n / K \rfloor",
        ),
        {"K": "reuse", "C": "hexagons", "n": "carriers"},
        lambda scenario: scenario.reuse > 1,
    ),
    Equation(
        "Interference with N users per beam per carrier (13)–(16)",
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
    Equation(
        "One user per channel: beam i against the other beams j of its colour, over a path loss L with a spread δ",
        (
            r"C/I = \frac{G_i(x)}{\sum_j G_j(x)}, \qquad "
            r"\text{SINR} = \frac{P_i}{\sum_j P_j + kTB}, \qquad "
            r"P_j = \frac{\text{EIRP}\;G_i(x_j)}{L(x_j)\,L_o\,10^{\delta_j/10}}",
            r"\text{bit/s/Hz} = \frac{0.4}{K}\,E[\log_2(1 + \text{SINR})], "
            r"\quad 0 \text{ under } {-10} \text{ dB, held above } 22 \text{ dB}",
            r"\text{bit/s per beam} = \text{bit/s/Hz} \cdot K\,\lfloor n / K \rfloor\,B",
        ),
        {
            "EIRP": "terminal_eirp_dbm",
            "T": "system_temperature_k",
            "B": "carrier_bandwidth_hz",
            "L_o": "link_loss_db",
            "σ_δ": "pce_clear_db",
            "K": "reuse",
            "n": "carriers",
        },
    ),
    Equation(
        "Real system: a flat aperture, steered to the direction cosines (u₀, v₀)",
        (r"G \propto \cos\theta\;G_\text{tapered}\!\left(\pi D\sqrt{(u-u_0)^2 + (v-v_0)^2}\right)",),
        {"G": "aperture_mount", "D": "aperture_wavelengths"},
        lambda scenario: scenario.aperture_mount == "flat",
    ),
    Equation(
        "Real system: shadowing by elevation ε, which makes g₁ and g₂ depend on the place x",
        (
            r"A(x) = 1 - P_\text{line of sight}(\varepsilon)",
            r"\mu = v\,\Big(N\sum_j E_j[\beta^2 g_1(x)] - E_\text{own}[g_1(x)]\Big)",
        ),
        {"P": "environment"},
        lambda scenario: scenario.environment != "uniform",
    ),
    Equation(
        "Real system: headroom M in dB, and the level ℓ of a user with shadow loss L",
        (
            r"M(x) = \text{EIRP} - L_o + G(x) + 20\log\frac{\lambda}{4\pi d} - 10\log kTR - E_b/\eta_0",
            r"\ell = \min(\delta,\; M - L), \qquad g_k(x) = E[e^{k\ell}]",
        ),
        {"EIRP": "terminal_eirp_dbm", "L_o": "link_loss_db", "λ": "frequency_ghz", "T": "system_temperature_k"},
        lambda scenario: scenario.is_limited,
    ),
    Equation(
        "Real system: outage, where the error or the terminal falls short of the level t",
        (
            r"t = \ln S\left(\frac{I R}{B} + \frac{1}{E_b/\eta_0}\right), \qquad I \sim N(\mu, \sigma_I^2)",
            r"P_\text{out} = 1 - E_{I,\,x}\big[P(\delta \ge t)\,P(M(x) - L \ge t)\big]",
        ),
        {"L": "shadow_loss_db", "σ_L": "shadow_spread_db"},
        lambda scenario: scenario.is_limited,
    ),
    Equation(
        "Real system: adjacent satellites' users, who send as ours do at the mirror image x′, over a path gain p, "
        "with K colours",
        (
            r"T_k = E\left[\left(\frac{e^{\min(\delta + L,\,M(x'))}}{G(x')\,p(x')}\right)^{k}\right], \qquad "
            r"C_k = E[e^{-kL}]",
            r"\Delta\mu = \frac{N}{K}\sum G_i\,p\;v\,T_1 C_1, \qquad "
            r"\Delta\sigma_I^2 = \frac{N}{K}\sum (G_i\,p)^2\,v\,(T_2 C_2 - v\,T_1^2 C_1^2)",
        ),
        {"Σ": "outside_load", "ε_min": "blocked_below_deg", "L": "shadow_loss_db", "K": "reuse"},
        lambda scenario: scenario.outside_load > 0,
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
        if not is_hidden(study.scenario, name)
    )


def _is_off(is_on: Callable[[Scenario], bool], study: Study) -> bool:
    return not is_on(study.scenario)


_SYMBOLS = [Html(f"symbols-{index}", partial(_symbols, each)) for index, each in enumerate(EQUATIONS)]
PANELS = [
    *_SYMBOLS,
    *(Panel(f"term-{n}", partial(_is_off, each.is_on), "hidden") for n, each in enumerate(EQUATIONS) if each.is_on),
]


def card() -> html.Section:
    def block(index: int, equation: Equation) -> html.Div:
        latex = "\n".join(f"$$\n{line}\n$$" for line in equation.latex)
        typeset = dcc.Markdown(latex, id=f"equation-{index}", mathjax=True)
        parts = [html.H3(equation.heading), typeset, _SYMBOLS[index].slot("symbols")]
        return html.Div(parts, id=f"term-{index}", hidden=bool(equation.is_on))

    note = html.P("Numbers in brackets are the paper's. Click a symbol to go to its control.", className="note")
    blocks = html.Div([block(*each) for each in enumerate(EQUATIONS)], className="equations")
    return html.Section([html.Div(html.H2("The equations"), className="head"), note, blocks], className="card")
