"""Every parameter of the model, declared once. Controls, links, files and `--set` derive from it."""

import math
from typing import Annotated, Any, Self, cast

from pydantic import ValidationInfo, field_serializer, field_validator, model_validator

from ..earth import off_nadir_at_elevation_deg
from .candidates import Candidate, Candidates, refusal
from .facts import Facts, SomeFields
from .fields import Angles, Choice, Choices, Fields, Idle, InputError, Number, Requirement, Rings, Text, as_text, quoted
from .plausible import Adjacent, Instead, OtherSplits, Plus, Times
from .rules import broken_rules

LINK, ORBIT, COVERAGE, TAPERED, ARRAY = "Link", "Orbit and cells", "Coverage", "Tapered beams", "Array"
TERMINAL, SURROUNDINGS, TRAFFIC = "Terminal and noise", "Shadows and neighbours", "Traffic"
MOST_CELLS = 127
MOST_SATELLITES = 5000
HEXAGON_COUNTS = (7, 13, 19, 31, 37, 43, 55, 61, 73, 85, 91, 97, 109, 121, 127)  # whole shells of the lattice
# Not a field: it stands for the half-angle that gives it.
MIN_ELEVATION = Number(
    label="Minimum elevation", unit="°", low=0.1, high=80, group=ORBIT, help="At the rim; it sets the half-angle."
)

DESIGN_LABELS = {
    "shaped": "GA-shaped",
    "tapered": "Tapered",
    "optimised": "Optimised",
    "imported": "Imported",
}

# What each part of the model reads; stages are cached on these.
LAYOUT_FIELDS = ("altitude_km", "coverage_half_angle_deg", "cell_shape", "rings", "hexagons", "reuse", "cell_sizing")
TARGET_FIELDS = (*LAYOUT_FIELDS, "nadir_gain_dbi", "edge_gain_dbi")
ARRAY_FIELDS = (*TARGET_FIELDS, "array_elements", "element_spacing_wavelengths", "element_exponent")
LINK_FIELDS = (
    "sinr_req_db",
    "pce_shadowed_db",
    "shadow_probability",
    "pce_clear_db",
    "ebn0_db",
    "pce_convention",
    "voice_activity",
    "bit_rate_bps",
    "carrier_bandwidth_hz",
    "outage_target",
    "terminal_eirp_dbm",
    "system_temperature_k",
    "link_loss_db",
    "shadow_loss_db",
    "frequency_ghz",
)
OUTSIDE_FIELDS = ("outside_load", "blocked_below_deg")
SURROUNDING_FIELDS = ("terminal_power", "environment", "shadow_spread_db", *OUTSIDE_FIELDS)
HOT_SPOT_FIELDS = ("hot_spot_share", "hot_spot_radius_km", "hot_spot_distance_km", "hot_spot_azimuth_deg")
TRAFFIC_FIELDS = ("traffic", *HOT_SPOT_FIELDS)
WALKER_FIELDS = ("satellites", "planes", "phasing", "inclination_deg", "plane_spacing_deg")
# Only the study of the constellation reads these. They have no group, since their controls are on the Orbit tab.
CONSTELLATION_FIELDS = (*WALKER_FIELDS, "served_latitude_deg", "diversity", "pointing_error_deg")
_APERTURE_FIELDS = ("aperture_wavelengths", "edge_taper_db", "taper_order", "ring_gain", "aperture_mount")

DESIGN_FIELDS = {
    "shaped": (*ARRAY_FIELDS, "seed"),
    "tapered": (*TARGET_FIELDS, "ring_aims_deg", *_APERTURE_FIELDS),
    "optimised": (*ARRAY_FIELDS, "min_margin_db", *OUTSIDE_FIELDS, "traffic"),
    "imported": (*TARGET_FIELDS, "ring_aims_deg", "pattern"),
}
# What a candidate keeps for itself: not the orbit, the surroundings or the traffic, which all designs share.
_SHARED_FIELDS = ("altitude_km", "coverage_half_angle_deg", *OUTSIDE_FIELDS, *TRAFFIC_FIELDS)
OWN_FIELDS = {
    design: tuple(name for name in names if name not in _SHARED_FIELDS) for design, names in DESIGN_FIELDS.items()
}
LINE_UP_FIELDS = ("designs", "pattern", "candidates")  # which antennas are compared; presets leave these alone

_UNLESS_LIMITED = Idle(lambda s: not s.is_limited, "No effect on capacity while terminal power is unlimited.")
_UNLESS_DEPTH_COUNTS = Idle(
    lambda s: not (s.is_limited or s.outside_load), "No effect with unlimited power and no outside users."
)
_UNLESS_OUTSIDE = Idle(lambda s: not s.outside_load, "No effect while the outside load is 0.")
_UNLESS_UNIFORM = Idle(lambda s: s.environment != "uniform", "No effect: the environment sets it by elevation.")
_UNLESS_HOT_SPOT = Idle(lambda s: s.traffic != "hot_spot", "No effect without a hot spot.", hides=True)
_UNLESS_SECTORS = Idle(lambda s: s.has_hexagons, "No effect on hexagons.", hides=True)
_UNLESS_HEXAGONS = Idle(lambda s: not s.has_hexagons, "Only hexagons have this.", hides=True)
_UNLESS_TYPED = Idle(lambda s: s.satellites is None, "No effect until the satellites are given.")


class Scenario(Fields, Facts):
    """A satellite, its antennas and its link. Immutable; `replace` gives a changed copy.

    It takes any of the fields below by name, typed or as text, and raises ValueError for one that is not allowed.

    >>> Scenario(rings="1,6,12").replace(carriers=4).users_total(100)
    7600
    """

    # fmt: off
    sinr_req_db: Annotated[float, Number(
        label="Required SINR", unit="dB", low=-2, high=12, step=0.1,
        help="Per bit, at the demodulator.")] = 4.0
    pce_shadowed_db: Annotated[float, Number(
        label="Power-control error σ", unit="dB", low=0, high=6, step=0.1,
        help="PCE, for a user in shadow.")] = 2.0
    shadow_probability: Annotated[float, Number(
        label="Shadowing probability", low=0, high=1, step=0.01,
        idle=_UNLESS_UNIFORM, help="Share of users in shadow.")] = 0.3
    aperture_wavelengths: Annotated[float, Number(
        label="Beam aperture", unit="λ", low=1, high=30, step=0.05, assumed=True,
        plausible=Times((0.8, 1.2)), help="Of the tapered beams.")] = 3.5
    terminal_eirp_dbm: Annotated[float, Number(
        label="Terminal power", unit="dBm", low=0, high=70, step=0.5, assumed=True,
        plausible=Plus((-3, 3)), idle=_UNLESS_LIMITED, help="The most EIRP that a terminal radiates.")] = 26.0

    pce_clear_db: Annotated[float, Number(
        label="Clear-sky error σ", unit="dB", low=0, high=6, group=LINK,
        help="PCE of a user in the clear.")] = 1.0
    ebn0_db: Annotated[float, Number(
        label="Thermal Eb/η0", unit="dB", low=5, high=40, group=LINK, assumed=True,
        plausible=Plus((-3, 3)), help="13 dB fits Table 1; the paper prints 20.")] = 13.0
    pce_convention: Annotated[str, Choice(
        label="Error scale", options={"power": "Power", "amplitude": "Amplitude"}, group=LINK, assumed=True,
        plausible=Instead(("power", "amplitude")), help="Power fits Table 1; the paper prints amplitude.")] = "power"
    voice_activity: Annotated[float, Number(
        label="Voice activity", low=0.05, high=1, group=LINK,
        help="Share of the time that a user transmits.")] = 0.375
    bit_rate_bps: Annotated[float, Number(
        label="Bit rate", unit="bit/s", low=100, high=1e6, group=LINK,
        help="Of one user; below the bandwidth.")] = 2400.0
    carrier_bandwidth_hz: Annotated[float, Number(
        label="Carrier bandwidth", unit="Hz", low=1e4, high=1e8, group=LINK,
        help="Spread bandwidth of one carrier.")] = 1.25e6
    carriers: Annotated[int, Number(
        label="Carriers", low=1, high=64, whole=True, group=LINK,
        help="The colours share them; with reuse 1 every beam has all.")] = 8
    outage_target: Annotated[float, Number(
        label="Outage target", low=1e-4, high=0.5, group=LINK,
        help="Capacity is the load at this probability.")] = 0.05

    terminal_power: Annotated[str, Choice(
        label="Terminal power is", options={"unlimited": "Unlimited", "limited": "Limited"}, group=TERMINAL,
        help="With a limit, the link has to close.")] = "unlimited"
    system_temperature_k: Annotated[float, Number(
        label="System temperature", unit="K", low=50, high=5000, group=TERMINAL, assumed=True,
        plausible=Instead((300, 800)), idle=_UNLESS_LIMITED, help="Of the receiver; with the gain, G/T.")] = 500.0
    link_loss_db: Annotated[float, Number(
        label="Other losses", unit="dB", low=0, high=20, group=TERMINAL, assumed=True,
        plausible=Instead((0, 3)), idle=_UNLESS_LIMITED, help="Polarisation, gases, body and receiver.")] = 1.0

    environment: Annotated[str, Choice(
        label="Environment", group=SURROUNDINGS,
        options={"uniform": "Uniform", "rural": "Rural", "urban": "Urban", "dense_urban": "Dense urban"},
        help="Shadowing by elevation, from 3GPP TR 38.811.")] = "uniform"
    shadow_loss_db: Annotated[float, Number(
        label="Shadow depth", unit="dB", low=0, high=30, group=SURROUNDINGS, assumed=True,
        plausible=Instead((3, 12)), idle=_UNLESS_DEPTH_COUNTS, help="Mean loss of a user in shadow.")] = 6.0
    shadow_spread_db: Annotated[float, Number(
        label="Shadow spread σ", unit="dB", low=0, high=10, group=SURROUNDINGS, assumed=True,
        plausible=Instead((1, 4)), idle=_UNLESS_DEPTH_COUNTS, help="Of that loss, Gaussian in dB.")] = 2.0
    outside_load: Annotated[float, Number(
        label="Outside load", low=0, high=2, group=SURROUNDINGS,
        help="Density of users beyond the footprint, over that inside.")] = 0.0
    blocked_below_deg: Annotated[float, Number(
        label="Blocked below", unit="°", low=0, high=30, group=SURROUNDINGS, assumed=True,
        plausible=Instead((0, 15)), idle=_UNLESS_OUTSIDE, help="Outside users at a lower elevation go unheard.")] = 5.0

    altitude_km: Annotated[float, Number(
        label="Altitude", unit="km", low=200, high=2000, group=ORBIT, assumed=True,
        plausible=Times((0.75, 1.25)), help="Above a spherical Earth.")] = 800.0
    coverage_half_angle_deg: Annotated[float, Number(
        label="Coverage half-angle", unit="°", low=10, high=75, group=ORBIT,
        help="From nadir to the edge; inside the limb.")] = 53.0
    frequency_ghz: Annotated[float, Number(
        label="Frequency", unit="GHz", low=0.1, high=50, group=ORBIT, assumed=True,
        plausible=Times((0.8, 1.25)), help="Sets the path loss, and a wavelength in metres.")] = 1.6
    cell_shape: Annotated[str, Choice(
        label="Cell shape", options={"sectors": "Ring sectors", "hexagons": "Hexagons"}, group=ORBIT,
        help="Hexagons can reuse frequencies.")] = "sectors"
    rings: Annotated[tuple[int, ...], Rings(
        label="Cells per ring", most_cells=MOST_CELLS, group=ORBIT, assumed=True,
        plausible=OtherSplits(2), idle=_UNLESS_SECTORS, help="From the centre out.")] = (1, 6, 9)
    ring_aims_deg: Annotated[tuple[float, ...], Angles(
        label="Ring aims", unit="°", high=85, most=MOST_CELLS // 3 + 1, if_empty="at the cells' centres", group=ORBIT,
        idle=_UNLESS_SECTORS, help="Off nadir, one per ring. Empty aims at the cells' centres.")] = ()
    hexagons: Annotated[int, Choice(
        label="Hexagons", options={n: str(n) for n in HEXAGON_COUNTS}, group=ORBIT,
        idle=_UNLESS_HEXAGONS, help="Whole shells of the lattice.")] = 19
    reuse: Annotated[int, Choice(
        label="Frequency reuse", options={n: str(n) for n in (1, 3, 4, 7)}, group=ORBIT,
        idle=_UNLESS_HEXAGONS, help="Colours; a beam hears only its own.")] = 1
    cell_sizing: Annotated[str, Choice(
        label="Cells share equally", options={"solid_angle": "Solid angle", "ground_area": "Ground area", "uv": "u-v"},
        group=ORBIT, assumed=True, plausible=Instead(("solid_angle", "ground_area")),
        help="u-v is the plane of direction cosines.")] = "solid_angle"

    traffic: Annotated[str, Choice(
        label="Users stand", options={"per_cell": "Same per cell", "even": "Evenly", "hot_spot": "Hot spot"},
        group=TRAFFIC, help="The paper puts as many in each cell, whatever its area.")] = "per_cell"
    hot_spot_share: Annotated[float, Number(
        label="Hot spot's share", low=0, high=1, group=TRAFFIC,
        idle=_UNLESS_HOT_SPOT, help="Of all users; the others stand evenly.")] = 0.3
    hot_spot_radius_km: Annotated[float, Number(
        label="Hot spot's radius", unit="km", low=20, high=2000, group=TRAFFIC,
        idle=_UNLESS_HOT_SPOT, help="σ of a Gaussian on the ground.")] = 200.0
    hot_spot_distance_km: Annotated[float, Number(
        label="Hot spot's distance", unit="km", low=0, high=4500, group=TRAFFIC,
        idle=_UNLESS_HOT_SPOT, help="From nadir; inside the footprint.")] = 600.0
    hot_spot_azimuth_deg: Annotated[float, Number(
        label="Hot spot's azimuth", unit="°", low=0, high=360, group=TRAFFIC,
        idle=_UNLESS_HOT_SPOT, help="From +x towards +y.")] = 0.0
    serving: Annotated[str, Choice(
        label="Users are served by", options={"cell": "Cell's beam", "strongest": "Strongest beam"},
        group=TRAFFIC, help="The paper ties each user to a cell's beam.")] = "cell"

    nadir_gain_dbi: Annotated[float, Number(
        label="Target gain at nadir", unit="dBi", low=0, high=50, group=COVERAGE,
        help="Centre of the isoflux target, which follows path loss.")] = 11.0
    edge_gain_dbi: Annotated[float, Number(
        label="Target gain at edge", unit="dBi", low=0, high=50, group=COVERAGE,
        help="Rim of the isoflux target.")] = 16.0
    min_margin_db: Annotated[float, Number(
        label="Gain floor", unit="dB", low=-10, high=3, group=COVERAGE, assumed=True,
        plausible=Plus((-2, 2)), help="The least gain margin for optimised beams.")] = -3.0

    edge_taper_db: Annotated[float, Number(
        label="Edge taper", unit="dB", low=0, high=40, group=TAPERED,
        help="Field at the aperture's rim, below its centre.")] = 20.0
    taper_order: Annotated[int, Number(
        label="Taper order", low=1, high=4, whole=True, group=TAPERED,
        help="Power p of the parabolic taper.")] = 2
    ring_gain: Annotated[str, Choice(
        label="Peak gain set by", options={"isoflux": "Isoflux target", "aperture": "Aperture"},
        group=TAPERED, help="The paper trims each ring to the target.")] = "isoflux"
    aperture_mount: Annotated[str, Choice(
        label="Aperture mount", options={"pointed": "Pointed", "flat": "Flat"}, group=TAPERED,
        help="One aimed at each cell, or one steered, with scan loss.")] = "pointed"

    array_elements: Annotated[int, Choice(
        label="Elements", options={n: str(n) for n in (7, 19, 37, 61, 91, 127, 169, 217)},
        group=ARRAY, assumed=True, plausible=Adjacent(), help="In a filled hexagon facing nadir.")] = 37
    element_spacing_wavelengths: Annotated[float, Number(
        label="Element spacing", unit="λ", low=0.4, high=1, group=ARRAY, assumed=True,
        plausible=Instead((0.5, 0.7)), help="Between neighbours in the lattice.")] = 0.55
    element_exponent: Annotated[float, Number(
        label="Element exponent", low=0, high=4, group=ARRAY, assumed=True,
        plausible=Instead((0.5, 2)), help="q in the power pattern cos^q θ.")] = 1.0
    seed: Annotated[int, Number(
        label="Seed", low=0, high=2**32 - 1, whole=True, group=ARRAY,
        plausible=Instead((0, 1, 2, 3, 4)), help="The same seed gives the same random draws.")] = 0

    satellites: Annotated[int | None, Requirement(
        label="Satellites", high=MOST_SATELLITES,
        help="T in Walker's notation. Empty proposes a polar constellation.")] = None
    planes: Annotated[int | None, Requirement(
        label="Planes", high=MOST_SATELLITES,
        idle=_UNLESS_TYPED, help="P; each holds as many satellites.")] = None
    phasing: Annotated[float | None, Requirement(
        label="Phasing", low=0, high=MOST_SATELLITES, whole=False,
        idle=_UNLESS_TYPED, help="F, under P; each plane leads the last by 360° F/T. Empty is 0.")] = None
    inclination_deg: Annotated[float | None, Requirement(
        label="Inclination", unit="°", low=0, high=180, whole=False,
        idle=_UNLESS_TYPED, help="Of every plane; 90° is polar.")] = None
    plane_spacing_deg: Annotated[float | None, Requirement(
        label="Plane spacing", unit="°", low=0, high=360, whole=False,
        idle=_UNLESS_TYPED, help="Between ascending nodes. Empty is 360°/P, a Walker delta.")] = None
    served_latitude_deg: Annotated[float, Number(
        label="Served latitude", unit="°", low=10, high=90,
        help="There are users up to here, north and south.")] = 90.0
    diversity: Annotated[str, Choice(
        label="Satellite diversity", options={"off": "Off", "on": "On"},
        help="A user in shadow turns to a clear satellite. An upper bound.")] = "off"
    pointing_error_deg: Annotated[float, Number(
        label="Pointing error", unit="°", low=0, high=10,
        help="A roll of every antenna, about its direction of flight.")] = 0.0

    designs: Annotated[tuple[str, ...], Choices(
        label="Designs", options=DESIGN_LABELS,
        help="The antennas to compare.")] = ("shaped", "tapered")
    pattern: Annotated[str, Text(
        label="Imported pattern", pattern="([0-9a-f]{32})?",
        described="empty, or the 32 hexadecimal digits that an import gave",
        help="Names the stored pattern behind the imported design.")] = ""
    candidates: Annotated[tuple[Candidate, ...], Candidates(
        label="Candidates", own_fields=OWN_FIELDS,
        help="Named designs, each with its own antenna and cells.")] = ()
    # fmt: on

    @field_validator("candidates")
    @classmethod
    def _complete_candidates(cls, candidates: tuple[Candidate, ...], info: ValidationInfo) -> tuple[Candidate, ...]:
        spec = cast(Candidates, cls.specs()["candidates"])
        return tuple(spec.completed(each, cls.specs(), info.data) for each in candidates)

    @field_serializer("candidates")
    def _plain_candidates(self, candidates: tuple[Candidate, ...]) -> list[dict[str, Any]]:
        return [each.to_dict() for each in candidates]

    @model_validator(mode="after")
    def _check_together(self) -> Self:
        if broken := list(broken_rules(self)):
            problems = {
                each.field: self.problem(each.field, each.allowed, as_text(getattr(self, each.field)))
                for each in broken
            }
            raise InputError(problems, {each.field: each.others for each in broken})
        for candidate in self.candidates:
            own = self._own_values(candidate)
            for each in broken_rules(cast(Scenario, SomeFields(**vars(self) | own))):
                problem = self.problem(each.field, each.allowed, as_text(own[each.field]))
                raise refusal(candidate.name, problem, each.others)
        return self

    def _own_values(self, candidate: Candidate) -> dict[str, Any]:
        # An array has its own rings but no aims, so it must not inherit those of other rings.
        return {"ring_aims_deg": (), **dict(candidate.settings), "designs": (candidate.design,), "candidates": ()}

    def alone(self, design: str | Candidate) -> Self:
        """The scenario of just one design, or of a candidate as its only design."""
        # Its own designs and candidates were checked with it.
        if isinstance(design, Candidate):
            return (self.trusting if design in self.candidates else self.replace)(**self._own_values(design))
        if design in self.designs:
            return self.trusting(designs=(design,), candidates=())
        return self.replace(designs=design, candidates=())

    def keeping(self, design: str, name: str, **settings: object) -> Self:
        """With the design, as it is now but for `settings`, frozen as a further candidate."""
        return self.replace(candidates=[*self.candidates, {"name": name, "design": design, **settings}])

    def real_system(self) -> Self:
        """With untrimmed beams from a flat aperture, limited terminals, and neighbours as loaded as this satellite."""
        return self.replace(**REAL_SYSTEM)

    def with_min_elevation(self, elevation_deg: object) -> Self:
        """With the coverage half-angle, to 0.001°, at which the rim sees the satellite this high.

        >>> Scenario().with_min_elevation(30).coverage_half_angle_deg
        50.301
        """
        half_angle = cast(Number, self.specs()["coverage_half_angle_deg"])
        try:
            angle_deg = off_nadir_at_elevation_deg(MIN_ELEVATION.parse(elevation_deg), self.altitude_km)
        except (ValueError, OverflowError):
            allowed = MIN_ELEVATION.allowed
        else:
            angle_deg = math.floor(1000 * angle_deg) / 1000  # down, which keeps it inside the limb
            if half_angle.low <= angle_deg <= half_angle.high:
                return self.replace(coverage_half_angle_deg=angle_deg)
            allowed = f"one that gives a half-angle from {half_angle.low}° to {half_angle.high}°, not {angle_deg:.1f}°"
        problem = f"{MIN_ELEVATION.label} (min_elevation_deg) must be {allowed}; got {quoted(elevation_deg)}."
        raise InputError({"min_elevation_deg": problem})


def clipped(name: str, value: float) -> float:
    """To the range of a numeric field, and to two decimals."""
    return cast(Number, Scenario.specs()[name]).clipped(value)


# The four settings that tell a real system from the paper's, in the order in which they are added.
REAL_SYSTEM = {"ring_gain": "aperture", "aperture_mount": "flat", "terminal_power": "limited", "outside_load": 1.0}
EVEN_TRAFFIC = {"traffic": "even", "serving": "strongest"}  # users as a real satellite meets them
PAPER_SYSTEM = {name: Scenario.model_fields[name].default for name in REAL_SYSTEM}
