"""Inputs that belong together share a row, on a slide that has too many for one row each."""

from collections.abc import Sequence

from .content import Input

# By the two fields: their joint label, and what stands between their values.
_PAIRS = {
    ("pce_shadowed_db", "pce_clear_db"): ("Power control σ, shadow / clear", " / "),
    ("carriers", "carrier_bandwidth_hz"): ("Carriers × bandwidth", " × "),
    ("system_temperature_k", "link_loss_db"): ("Noise temperature / losses", " / "),
    ("shadow_loss_db", "shadow_spread_db"): ("Shadowing loss, mean / σ", " / "),
    ("hot_spot_share", "hot_spot_radius_km"): ("Hot spot's share / radius", " / "),
    ("hot_spot_distance_km", "hot_spot_azimuth_deg"): ("Hot spot's distance / azimuth", " / "),
    ("price_per_m2", "price_per_beam"): ("Price per m² / per beam", " / "),
    ("nadir_gain_dbi", "edge_gain_dbi"): ("Target gain, nadir / edge", " / "),
    ("edge_taper_db", "taper_order"): ("Edge taper / order", " / "),
    ("element_spacing_wavelengths", "element_exponent"): ("Element spacing / exponent", " / "),
}


def paired(inputs: Sequence[Input]) -> list[Input]:
    """Returns the inputs with each pair as one, in the place of its first. Each value keeps its own mark."""
    inputs = list(inputs)
    for names, (label, joint) in _PAIRS.items():
        first, second = (next((each for each in inputs if each.fields == (name,)), None) for name in names)
        if first and second:
            value = first.marked_value + joint + second.value
            inputs[inputs.index(first)] = Input(first.group, label, value, names, second.is_assumed)
            inputs.remove(second)
    return inputs
