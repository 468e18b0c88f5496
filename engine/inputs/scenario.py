"""Every parameter of the model, declared once. Controls, links, files and `--set` derive from it."""

import math
from typing import Annotated, Any, Self, cast

from pydantic import ValidationInfo, field_serializer, field_validator, model_validator

from ..earth import limb_angle_deg
from .candidates import Candidate, Candidates
from .fields import Choice, Choices, Fields, InputError, Number, Rings, Text, as_text

LINK, ORBIT, COVERAGE, TAPERED, ARRAY = "Link", "Orbit and cells", "Coverage", "Tapered beams", "Array"
TERMINAL, SURROUNDINGS = "Terminal and noise", "Shadows and neighbours"
MOST_CELLS = 127

DESIGN_LABELS = {
    "shaped": "GA-shaped",
    "tapered": "Tapered",
    "optimised": "Optimised",
    "imported": "Imported",
}

# What each part of the model reads; stages are cached on these.
LAYOUT_FIELDS = ("altitude_km", "coverage_half_angle_deg", "rings", "cell_sizing")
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

DESIGN_FIELDS = {
    "shaped": (*ARRAY_FIELDS, "seed"),
    "tapered": (*TARGET_FIELDS, "aperture_wavelengths", "edge_taper_db", "taper_order", "ring_gain", "aperture_mount"),
    "optimised": (*ARRAY_FIELDS, "min_margin_db", *OUTSIDE_FIELDS),
    "imported": (*TARGET_FIELDS, "pattern"),
}
# What a candidate keeps for itself: not the orbit or the surroundings, which all designs share.
OWN_FIELDS = {
    design: tuple(name for name in names if name not in ("altitude_km", "coverage_half_angle_deg", *OUTSIDE_FIELDS))
    for design, names in DESIGN_FIELDS.items()
}
LINE_UP_FIELDS = ("designs", "pattern", "candidates")  # which antennas are compared; presets leave these alone


class Scenario(Fields):
    """A satellite, its antennas and its link. Immutable; `replace` gives a changed copy."""

    # fmt: off
    sinr_req_db: Annotated[float, Number(
        label="Required SINR", unit="dB", low=-2, high=12, step=0.1,
        help="Per bit, at the demodulator.")] = 4.0
    pce_shadowed_db: Annotated[float, Number(
        label="Power-control error σ", unit="dB", low=0, high=6, step=0.1,
        help="PCE, for a user in shadow.")] = 2.0
    shadow_probability: Annotated[float, Number(
        label="Shadowing probability", low=0, high=1, step=0.01,
        help="Share of users in shadow.")] = 0.3
    aperture_wavelengths: Annotated[float, Number(
        label="Beam aperture", unit="λ", low=1, high=30, step=0.05, assumed=True,
        help="Of the tapered beams.")] = 3.5
    terminal_eirp_dbm: Annotated[float, Number(
        label="Terminal power", unit="dBm", low=0, high=70, step=0.5, assumed=True,
        help="The most EIRP that a terminal radiates.")] = 26.0

    pce_clear_db: Annotated[float, Number(
        label="Clear-sky error σ", unit="dB", low=0, high=6, group=LINK,
        help="PCE of a user in the clear.")] = 1.0
    ebn0_db: Annotated[float, Number(
        label="Thermal Eb/η0", unit="dB", low=5, high=40, group=LINK, assumed=True,
        help="13 dB fits Table 1; the paper prints 20.")] = 13.0
    pce_convention: Annotated[str, Choice(
        label="Error scale", options={"power": "Power", "amplitude": "Amplitude"}, group=LINK, assumed=True,
        help="Power fits Table 1; the paper prints amplitude.")] = "power"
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
        help="Every beam uses all of them.")] = 8
    outage_target: Annotated[float, Number(
        label="Outage target", low=1e-4, high=0.5, group=LINK,
        help="Capacity is the load at this probability.")] = 0.05

    terminal_power: Annotated[str, Choice(
        label="Terminal power is", options={"unlimited": "Unlimited", "limited": "Limited"}, group=TERMINAL,
        help="With a limit, the link has to close.")] = "unlimited"
    system_temperature_k: Annotated[float, Number(
        label="System temperature", unit="K", low=50, high=5000, group=TERMINAL, assumed=True,
        help="Of the receiver; with the gain it gives G/T.")] = 500.0
    link_loss_db: Annotated[float, Number(
        label="Other losses", unit="dB", low=0, high=20, group=TERMINAL, assumed=True,
        help="Polarisation, gases, body and receiver.")] = 1.0

    environment: Annotated[str, Choice(
        label="Environment", group=SURROUNDINGS,
        options={"uniform": "Uniform", "rural": "Rural", "urban": "Urban", "dense_urban": "Dense urban"},
        help="Shadowing by elevation, from 3GPP TR 38.811.")] = "uniform"
    shadow_loss_db: Annotated[float, Number(
        label="Shadow depth", unit="dB", low=0, high=30, group=SURROUNDINGS, assumed=True,
        help="Mean loss of a user in shadow.")] = 6.0
    shadow_spread_db: Annotated[float, Number(
        label="Shadow spread σ", unit="dB", low=0, high=10, group=SURROUNDINGS, assumed=True,
        help="Of that loss, Gaussian in dB.")] = 2.0
    outside_load: Annotated[float, Number(
        label="Outside load", low=0, high=2, group=SURROUNDINGS,
        help="Density of users beyond the footprint, over that inside.")] = 0.0
    blocked_below_deg: Annotated[float, Number(
        label="Blocked below", unit="°", low=0, high=30, group=SURROUNDINGS, assumed=True,
        help="Outside users at a lower elevation are not heard.")] = 5.0

    altitude_km: Annotated[float, Number(
        label="Altitude", unit="km", low=200, high=2000, group=ORBIT, assumed=True,
        help="Above a spherical Earth.")] = 800.0
    coverage_half_angle_deg: Annotated[float, Number(
        label="Coverage half-angle", unit="°", low=10, high=75, group=ORBIT,
        help="From nadir to the edge; inside the limb.")] = 53.0
    frequency_ghz: Annotated[float, Number(
        label="Frequency", unit="GHz", low=0.1, high=50, group=ORBIT, assumed=True,
        help="Sets the path loss, and a wavelength in metres.")] = 1.6
    rings: Annotated[tuple[int, ...], Rings(
        label="Cells per ring", most_cells=MOST_CELLS, group=ORBIT, assumed=True,
        help="From the centre out.")] = (1, 6, 9)
    cell_sizing: Annotated[str, Choice(
        label="Cells share equally", options={"solid_angle": "Solid angle", "ground_area": "Ground area"},
        group=ORBIT, assumed=True, help="Sets the borders between rings.")] = "solid_angle"
    serving: Annotated[str, Choice(
        label="Users are served by", options={"cell": "Cell's beam", "strongest": "Strongest beam"},
        group=ORBIT, help="The paper ties each user to a cell's beam.")] = "cell"

    nadir_gain_dbi: Annotated[float, Number(
        label="Target gain at nadir", unit="dBi", low=0, high=50, group=COVERAGE,
        help="Centre of the isoflux target, which follows path loss.")] = 11.0
    edge_gain_dbi: Annotated[float, Number(
        label="Target gain at edge", unit="dBi", low=0, high=50, group=COVERAGE,
        help="Rim of the isoflux target.")] = 16.0
    min_margin_db: Annotated[float, Number(
        label="Margin floor", unit="dB", low=-10, high=3, group=COVERAGE, assumed=True,
        help="Least gain over target for optimised beams.")] = -3.0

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
        group=ARRAY, assumed=True, help="In a filled hexagon facing nadir.")] = 37
    element_spacing_wavelengths: Annotated[float, Number(
        label="Element spacing", unit="λ", low=0.4, high=1, group=ARRAY, assumed=True,
        help="Between neighbours in the lattice.")] = 0.55
    element_exponent: Annotated[float, Number(
        label="Element exponent", low=0, high=4, group=ARRAY, assumed=True,
        help="q in the power pattern cos^q θ.")] = 1.0
    seed: Annotated[int, Number(
        label="Seed", low=0, high=2**32 - 1, whole=True, group=ARRAY,
        help="The same seed gives the same random draws.")] = 0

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
        rules = {}
        limb_deg = limb_angle_deg(self.altitude_km)
        if self.coverage_half_angle_deg >= limb_deg:
            rules["coverage_half_angle_deg"] = (
                f"inside the Earth's limb, which is {math.floor(limb_deg * 100) / 100}° "
                f"off nadir at an altitude_km of {as_text(self.altitude_km)}"
            )
        if self.bit_rate_bps >= self.carrier_bandwidth_hz:
            rules["bit_rate_bps"] = f"below carrier_bandwidth_hz, {as_text(self.carrier_bandwidth_hz)}"
        if "imported" in self.designs and not self.pattern:
            rules["designs"] = "among the built-in ones until a pattern file is imported (--pattern, in a command)"
        if not self.designs and all(each.hidden for each in self.candidates):
            rules["designs"] = f"{self.specs()['designs'].allowed}, unless a candidate is shown"
        if rules:
            raise InputError(
                {name: self.problem(name, rule, as_text(getattr(self, name))) for name, rule in rules.items()}
            )
        return self

    def alone(self, design: str | Candidate) -> Self:
        """The scenario of just one design, or of a candidate as its only design."""
        own = (
            dict(design.settings) | {"designs": (design.design,)}
            if isinstance(design, Candidate)
            else {"designs": design}
        )
        return self.replace(candidates=(), **own)

    def keeping(self, design: str, name: str, **settings: object) -> Self:
        """With the design, as it is now but for `settings`, frozen as a further candidate."""
        return self.replace(candidates=[*self.candidates, {"name": name, "design": design, **settings}])

    def real_system(self) -> Self:
        """With untrimmed beams from a flat aperture, limited terminals, and neighbours as loaded as this satellite."""
        return self.replace(**REAL_SYSTEM)


# The four settings that tell a real system from the paper's, in the order in which they are added.
REAL_SYSTEM = {"ring_gain": "aperture", "aperture_mount": "flat", "terminal_power": "limited", "outside_load": 1.0}
PAPER_SYSTEM = {name: Scenario.model_fields[name].default for name in REAL_SYSTEM}
