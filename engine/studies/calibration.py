"""3GPP's published calibration, and how the model compares with it. Nothing here feeds any other result.

The figures are the companies' average in TR 38.821, tables 6.1.1.2-1 and -2, as transcribed in ns-3's tests. The
report itself was not seen.
"""

from typing import NamedTuple

from ..antennas.tapered import TAPERED
from ..inputs.calibration import COUNTED_BEAMS, calibration_scenario
from ..inputs.scenario import Scenario
from .channel import Percentiles, channel_result

UPLINK = ("coupling_loss_db", "sir_db", "sinr_db")
# By case: the set, the altitude in km and the reuse; then each of UPLINK at 5, 50 and 95%.
_UPLINK_CASES = {
    9: ((1, 600, 1), (123.7, 125.3, 127.1), (-4.0, -0.8, 3.2), (-4.1, -1.1, 2.7)),
    10: ((1, 600, 3), (123.7, 125.4, 127.1), (6.9, 9.0, 11.1), (5.2, 7.1, 9.0)),
    14: ((1, 1200, 1), (129.7, 131.4, 133.1), (-4.0, -0.8, 3.2), (-4.5, -1.7, 1.5)),
    15: ((1, 1200, 3), (129.7, 131.4, 133.1), (6.9, 9.0, 11.1), (2.3, 4.1, 5.8)),
    24: ((2, 600, 1), (129.8, 131.5, 133.4), (-3.9, -0.7, 3.5), (-4.5, -1.6, 1.7)),
    25: ((2, 600, 3), (129.8, 131.6, 133.4), (7.1, 9.3, 11.6), (2.1, 4.0, 5.9)),
    29: ((2, 1200, 1), (135.8, 137.6, 139.5), (-4.0, -0.7, 3.5), (-6.0, -3.6, -1.2)),
    30: ((2, 1200, 3), (135.8, 137.6, 139.5), (7.2, 9.4, 11.7), (-2.8, -0.9, 0.9)),
}
# Set 1's downlink SIR, by reuse. That for 4 is from a Ka-band case of the same geometry; nothing published checks 7.
_PATTERN_CI_DB = {1: (-3.0, -1.1, 1.1), 3: (8.3, 9.0, 9.2), 4: (9.7, 9.9, 10.1)}


class Case(NamedTuple):
    case: int | None  # 3GPP's number; None for a pattern C/I
    antenna_set: int
    altitude_km: int
    reuse: int
    published: dict[str, Percentiles]  # by the attributes of a `ChannelResult`

    @property
    def scenario(self) -> Scenario:
        return calibration_scenario(self.antenna_set, self.altitude_km, self.reuse)

    def computed(self) -> dict[str, Percentiles]:
        result = channel_result(self.scenario, TAPERED.name, COUNTED_BEAMS)
        return {name: getattr(result, name) for name in self.published}

    def worst_error_db(self) -> float:
        """Returns the largest difference between a computed percentile and the published one."""
        pairs = (zip(ours, self.published[name], strict=True) for name, ours in self.computed().items())
        return max(abs(ours - theirs) for each in pairs for ours, theirs in each)


UPLINK_CASES = [
    Case(number, *setting, dict(zip(UPLINK, map(Percentiles._make, figures), strict=True)))
    for number, (setting, *figures) in _UPLINK_CASES.items()
]
PATTERN_CASES = [Case(None, 1, 600, reuse, {"pattern_ci_db": Percentiles(*db)}) for reuse, db in _PATTERN_CI_DB.items()]


def worst_error_db(cases: list[Case]) -> float:
    return max(case.worst_error_db() for case in cases)
