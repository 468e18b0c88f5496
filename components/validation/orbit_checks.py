"""The Validation tab's tables on the constellation."""

from dataclasses import replace

from markupsafe import Markup

from engine.orbit.checks import AGREEMENT, published_geometries, simulation_check

from ..kit.state.study import Study
from ..kit.text import words
from ..kit.text.markup import edit_button, header_row, join, row, table, tag
from ..orbit.sentences import band_words, constellation_words, density
from ..orbit.state import InOrbit, obstacle

GEOMETRY_NOTE = (
    "These check the geometry alone: no published CDMA capacity states enough to be reproduced. Iridium's and Deligo's "
    "figures are as in the data files of SaVi, and Globalstar's 70° is covered 99.9% of the time. For Ballard's optima "
    "of 1980, our search is given only the number of satellites."
)
SIMULATION_NOTE = (
    "Each trial draws a satellite and a time in the limiting band, then every user, shadow and error, and "
    "counts the limiting beam's failed calls at the formula's capacity. It agrees if it is within "
    f"{AGREEMENT:.0%} of the target, beyond its sampling error."
)


def geometry_table(_: Study) -> Markup:
    rows, last_case = [], ""
    for each in published_geometries():
        cells = (f"{round(value, 2):g}{each.unit}" for value in (each.published, each.computed))
        is_new, last_case = each.case != last_case, each.case
        rows.append(row(each.case if is_new else "", each.figure, *cells, style="" if is_new else ".under"))
    return table([header_row("Constellation", "Figure", "Published", "Ours")], rows)


def simulation_table(study: Study) -> Markup:
    """Returns the simulation of the Orbit tab's featured design, without and with diversity, once it is asked for."""
    if study.view.orbit_check == "off":
        return tag("p.run", edit_button("Run the simulation", "It takes some ten seconds", orbit_check="on"))
    if error := obstacle(study):
        return tag("p", str(error))
    featured, rows, reasons = InOrbit(study).featured, [], []
    for diversity in ("off", "on"):
        column = replace(featured, scenario=featured.scenario.trusting(diversity=diversity))
        check, name = simulation_check(column.scenario, column.design), f"Diversity {diversity}"
        if isinstance(check, str):
            reasons.append(tag("p", f"{name}: {words.lowered(check)}"))
            continue
        where = f"Beam {check.band.limiting_beam} at {band_words(check.band)}"
        simulated = f"{100 * check.simulated.outage:.3g} ± {100 * check.simulated.margin:.2g}%"
        verdict = tag("span.better", "Agrees") if check.agrees else tag("span.worse", "Differs")
        figures = density(check.band.users_per_1000_km2), words.percent(check.formula), simulated
        rows.append(row(name, where, *figures, verdict))
    head = header_row("Case", "Limit", "Per 1,000 km²", "Formula", "Simulated", "Verdict")
    subject = f"{featured.name} in the real system, with {constellation_words(study.scenario)}."
    return join([tag("p", subject), table([head], rows) if rows else None, *reasons])
