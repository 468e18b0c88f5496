"""Named starting points."""

from typing import NamedTuple

from .calibration import calibration_scenario
from .field_lists import LINE_UP_FIELDS, MARKET_FIELDS
from .scenario import EVEN_TRAFFIC, REAL_SYSTEM, Scenario


class Preset(NamedTuple):
    label: str
    note: str
    scenario: Scenario
    keeps_model: bool = False  # for one that is about an orbit, and so holds in the paper's model and the real one
    is_calibration: bool = False  # for one of 3GPP's, which is about SINR with one user per channel

    @property
    def fields(self) -> list[str]:
        """The fields that choosing the preset sets."""
        kept = (*LINE_UP_FIELDS, *REAL_SYSTEM, *EVEN_TRAFFIC) if self.keeps_model else LINE_UP_FIELDS
        return [name for name in Scenario.specs() if name not in (*kept, *MARKET_FIELDS)]


PRESETS = {
    "table1": Preset("Paper, Table 1", "The reading that comes closest to the published table.", Scenario()),
    "printed": Preset(
        "Paper, as printed",
        "Eb/N0 of 20 dB, and the error scaled as an amplitude.",
        Scenario(ebn0_db=20, pce_convention="amplitude"),
    ),
    "real": Preset(
        "Real system",
        "The paper's scenario with limited terminals, a flat aperture and neighbours.",
        Scenario().real_system(),
    ),
    "beams16": Preset(
        "16 beams at 1414 km (illustrative)",
        "A higher orbit and 1.23 MHz carriers. Not a real system's data.",
        Scenario(altitude_km=1414, coverage_half_angle_deg=53.7, carrier_bandwidth_hz=1.23e6),
        keeps_model=True,
    ),
    "beams48": Preset(
        "48 beams at 780 km (illustrative)",
        "Four rings on 127 elements. Not a real system's data.",
        Scenario(
            altitude_km=780,
            coverage_half_angle_deg=61.8,
            rings=(3, 9, 15, 21),
            array_elements=127,
            aperture_wavelengths=5,
        ),
        keeps_model=True,
    ),
    **{
        f"3gpp{antenna_set}": Preset(
            f"3GPP set {antenna_set}",
            f"TR 38.821: 61 beams of a {size} aperture at 600 km and 2 GHz. Opens on the SINR.",
            calibration_scenario(antenna_set),
            is_calibration=True,
        )
        for antenna_set, size in ((1, "2 m"), (2, "1 m"))
    },
}
