"""Valid scenarios, drawn from the fields' own declarations."""

from hypothesis import strategies as st

from engine import Scenario
from engine.earth import limb_angle_deg
from engine.inputs.facts import SomeFields
from engine.inputs.field_lists import LINE_UP_FIELDS, MARKET_FIELDS, TRAFFIC_FIELDS, WALKER_FIELDS
from engine.inputs.fields import Choice, Number

# They have rules of their own, and the plain references assume sectors with as many users in each.
GROUND_FIELDS = (*TRAFFIC_FIELDS, "ring_aims_deg", "cell_shape", "hexagons", "reuse")


def field_values(name, is_wide=False):
    """A number keeps to its usual range, which would be a sliver of the typed one, unless `is_wide`."""
    spec = Scenario.specs()[name]
    if isinstance(spec, Number):
        spec = spec if is_wide else spec.usual_range
        return st.integers(spec.low, spec.high) if spec.whole else st.floats(spec.low, spec.high)
    assert type(spec) is Choice
    return st.sampled_from(list(spec.options))


@st.composite
def scenarios(draw, names=None, is_wide=False, **fixed):
    """`names` are the fields to vary: by default all but the designs, the market, the orbit and `GROUND_FIELDS`."""
    names = set(names or Scenario.specs().keys() - {*GROUND_FIELDS, *MARKET_FIELDS})
    names -= {*LINE_UP_FIELDS, *WALKER_FIELDS, *fixed}
    values = {name: draw(field_values(name, is_wide)) for name in sorted(names - {"rings", "ring_aims_deg"})}
    if "rings" in names:
        centre = draw(st.sampled_from([1, 3, 4, 7]))
        values["rings"] = (centre, *draw(st.lists(st.integers(3, 18), max_size=3)))
    values = Scenario().model_dump() | values | fixed
    limb_deg = limb_angle_deg(values["altitude_km"])
    values["coverage_half_angle_deg"] = min(values["coverage_half_angle_deg"], limb_deg - 1e-6)
    values["bit_rate_bps"] = min(values["bit_rate_bps"], values["carrier_bandwidth_hz"] / 1.01)
    values["reuse"] = values["reuse"] if values["cell_shape"] == "hexagons" and values["carriers"] >= 7 else 1
    if values["traffic"] == "hot_spot":
        values["hot_spot_distance_km"] = min(values["hot_spot_distance_km"], SomeFields(**values).footprint_radius_km)
    if "ring_aims_deg" in names and draw(st.booleans()):
        aims = st.floats(0, values["coverage_half_angle_deg"])
        values["ring_aims_deg"] = [draw(aims) * (ring > 1) for ring in values["rings"]]
    return Scenario(**values)
