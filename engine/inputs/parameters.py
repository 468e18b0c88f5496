"""Every parameter of the model, declared once. Controls, links, files and `--set` derive from it."""

from typing import Annotated

from .candidates import Candidate, Candidates
from .facts import Facts
from .fields import SWITCH, Angles, Choice, Choices, Fields, Idle, Number, Requirement, Rings, Share, Text
from .kinds import DESIGN_LABELS, OWN_FIELDS
from .plausible import Adjacent, Instead, OtherSplits, Plus, Times
from .regions import Regions

LINK, ORBIT, COVERAGE, TAPERED, ARRAY = "Link", "Orbit and cells", "Coverage", "Tapered beams", "Array"
TERMINAL, SURROUNDINGS, TRAFFIC = "Terminal and noise", "Shadowing and interference", "Traffic"
MOST_CELLS = 127
MOST_SATELLITES = 5000
HEXAGON_COUNTS = (7, 13, 19, 31, 37, 43, 55, 61, 73, 85, 91, 97, 109, 121, 127)  # whole shells of the lattice

_UNLESS_LIMITED = Idle(lambda s: not s.is_limited, "No effect on capacity while the terminal EIRP is unlimited.")
_UNLESS_DEPTH_COUNTS = Idle(
    lambda s: not (s.is_limited or s.outside_load), "No effect with unlimited EIRP and no adjacent satellites."
)
_UNLESS_OUTSIDE = Idle(lambda s: not s.outside_load, "No effect while the adjacent-satellite loading is 0%.")
_UNLESS_UNIFORM = Idle(lambda s: s.environment != "uniform", "No effect: the environment sets it by elevation.")
_UNLESS_HOT_SPOT = Idle(lambda s: s.traffic != "hot_spot", "No effect without a hot spot.", hides=True)
_UNLESS_SECTORS = Idle(lambda s: s.has_hexagons, "No effect on hexagons.", hides=True)
_UNLESS_HEXAGONS = Idle(lambda s: not s.has_hexagons, "Only hexagons have this.", hides=True)
_UNLESS_TYPED = Idle(lambda s: s.satellites is None, "No effect until the satellites are given.")
_UNLESS_CALLS = Idle(lambda s: s.service != "calls", "No effect on messages.", hides=True)
_UNLESS_MESSAGES = Idle(lambda s: s.service != "messages", "No effect on calls.", hides=True)

# Reasons for limits. Each follows "must be a number from ... to ..., since".
_UNIT_SLIP = "a value beyond that is most likely in another unit"
_GAIN_TOO_LOW = "even the smallest antenna has far more gain"
_GAIN_TOO_HIGH = "even the largest aperture has far less gain"

# How a scenario names an imported file.
_STORED, _STORED_IN_WORDS = "([0-9a-f]{32})?", "empty, or the 32 hexadecimal digits that an import gave"


class Parameters(Fields, Facts):
    """The fields of a `Scenario`, each checked by itself. The rules between them are in rules.py."""

    # fmt: off
    sinr_req_db: Annotated[float, Number(
        label="Required SINR", unit="dB", low=-2, high=12, step=0.1,
        help="Eb/(N0+I0) at the demodulator.")] = 4.0
    pce_shadowed_db: Annotated[float, Number(
        label="Power-control error σ", unit="dB", low=0, high=6, step=0.1,
        help="Of a user in shadow.")] = 2.0
    shadow_probability: Annotated[float, Number(
        label="Shadowing probability", low=0, high=1, step=0.01,
        idle=_UNLESS_UNIFORM, help="Share of users in shadow.")] = 0.3
    aperture_wavelengths: Annotated[float, Number(
        label="Aperture diameter", unit="λ", low=0.5, high=200, usual=(1, 30), step=0.05, assumed=True,
        why_not_lower="the equations of an aperture do not hold under half a wavelength",
        why_not_higher="narrower beams would fill no cell that can be set",
        plausible=Times((0.8, 1.2)), help="Of the tapered beams.")] = 3.5
    terminal_eirp_dbm: Annotated[float, Number(
        label="Maximum terminal EIRP", unit="dBm", low=-30, high=100, usual=(0, 70), step=0.5, assumed=True,
        why_not_lower=_UNIT_SLIP,
        why_not_higher=_UNIT_SLIP,
        plausible=Plus((-3, 3)), idle=_UNLESS_LIMITED, help="What a terminal can radiate at full power.")] = 26.0

    pce_clear_db: Annotated[float, Number(
        label="Power-control error σ, clear", unit="dB", low=0, high=6, group=LINK,
        help="Of a user with a line of sight.")] = 1.0
    ebn0_db: Annotated[float, Number(
        label="Thermal Eb/N0", unit="dB", low=5, high=40, group=LINK, assumed=True,
        plausible=Plus((-3, 3)), help="13 dB fits Table 1; the paper prints 20.")] = 13.0
    pce_convention: Annotated[str, Choice(
        label="Power-control error scale", options={"power": "Power", "amplitude": "Amplitude"}, group=LINK,
        assumed=True, plausible=Instead(("power", "amplitude")),
        help="Power fits Table 1; the paper prints amplitude.")] = "power"
    voice_activity: Annotated[float, Number(
        label="Voice activity", low=1e-4, high=1, usual=(0.05, 1), group=LINK,
        why_not_lower="the engine has not been checked for rarer transmissions",
        why_not_higher="it is a share of the time: 0.4 is 40%",
        help="Share of the time that a user transmits.")] = 0.375
    bit_rate_bps: Annotated[float, Number(
        label="Bit rate", unit="bit/s", low=10, high=1e9, usual=(100, 1e6), group=LINK,
        why_not_lower=_UNIT_SLIP,
        why_not_higher=_UNIT_SLIP,
        help="Of one user; below the bandwidth.")] = 2400.0
    carrier_bandwidth_hz: Annotated[float, Number(
        label="Carrier bandwidth", unit="Hz", low=1e3, high=1e10, usual=(1e4, 1e8), group=LINK,
        why_not_lower=_UNIT_SLIP,
        why_not_higher=_UNIT_SLIP,
        help="Spread bandwidth of one carrier.")] = 1.25e6
    carriers: Annotated[int, Number(
        label="Carriers", low=1, high=10_000, usual=(1, 64), whole=True, group=LINK,
        why_not_higher="they only multiply the total, which you can scale for more",
        help="The colours share them; with reuse 1 every beam has all.")] = 8
    outage_target: Annotated[float, Number(
        label="Outage target", low=1e-4, high=0.5, group=LINK,
        why_not_lower="the Gaussian model of interference says little so far out in its tail",
        why_not_higher="most calls would fail above that; 0.05 is 5%",
        help="Capacity is the load at this probability.")] = 0.05

    terminal_power: Annotated[str, Choice(
        label="Terminal EIRP", options={"unlimited": "Unlimited", "limited": "Limited"}, group=TERMINAL,
        help="With a limit, the link has to close.")] = "unlimited"
    system_temperature_k: Annotated[float, Number(
        label="System noise temperature", unit="K", low=50, high=5000, group=TERMINAL, assumed=True,
        plausible=Instead((300, 800)), idle=_UNLESS_LIMITED, help="Of the receiver; with the gain, G/T.")] = 500.0
    link_loss_db: Annotated[float, Number(
        label="Other losses", unit="dB", low=0, high=20, group=TERMINAL, assumed=True,
        plausible=Instead((0, 3)), idle=_UNLESS_LIMITED, help="Polarisation, gases, body and receiver.")] = 1.0

    environment: Annotated[str, Choice(
        label="Environment", group=SURROUNDINGS,
        options={"uniform": "Uniform", "rural": "Rural", "urban": "Urban", "dense_urban": "Dense urban"},
        help="Shadowing by elevation, from 3GPP TR 38.811.")] = "uniform"
    shadow_loss_db: Annotated[float, Number(
        label="Mean shadowing loss", unit="dB", low=0, high=30, group=SURROUNDINGS, assumed=True,
        plausible=Instead((3, 12)), idle=_UNLESS_DEPTH_COUNTS, help="For a user in shadow.")] = 6.0
    shadow_spread_db: Annotated[float, Number(
        label="Shadow fading σ", unit="dB", low=0, high=10, group=SURROUNDINGS, assumed=True,
        plausible=Instead((1, 4)), idle=_UNLESS_DEPTH_COUNTS, help="Of that loss, Gaussian in dB.")] = 2.0
    outside_load: Annotated[float, Share(
        label="Adjacent-satellite loading", low=0, high=2, group=SURROUNDINGS,
        help="Their density of users, as a share of ours.")] = 0.0
    blocked_below_deg: Annotated[float, Number(
        label="Elevation mask for interferers", unit="°", low=0, high=30, group=SURROUNDINGS, assumed=True,
        plausible=Instead((0, 15)), idle=_UNLESS_OUTSIDE, help="Interferers lower than this go unheard.")] = 5.0

    altitude_km: Annotated[float, Number(
        label="Altitude", unit="km", low=150, high=50_000, usual=(200, 2000), group=ORBIT, assumed=True,
        why_not_lower="a lower orbit decays within days",
        why_not_higher="the engine has not been checked further out",
        plausible=Times((0.75, 1.25)), help="Above a spherical Earth.")] = 800.0
    coverage_half_angle_deg: Annotated[float, Number(
        label="Coverage half-angle", unit="°", low=1, high=78, usual=(10, 75), group=ORBIT,
        why_not_lower="the engine has not been checked for smaller footprints",
        why_not_higher="the Earth's limb is nearer to nadir than that from any orbit",
        help="From nadir to the edge; inside the limb.")] = 53.0
    frequency_ghz: Annotated[float, Number(
        label="Frequency", unit="GHz", low=0.03, high=100, usual=(0.1, 50), group=ORBIT, assumed=True,
        why_not_lower="the ionosphere, which the model leaves out, reflects lower frequencies",
        why_not_higher=_UNIT_SLIP,
        plausible=Times((0.8, 1.25)), help="Sets the path loss, and a wavelength in metres.")] = 1.6
    cell_shape: Annotated[str, Choice(
        label="Cell shape", options={"sectors": "Ring sectors", "hexagons": "Hexagons"}, group=ORBIT,
        help="Hexagons can reuse frequencies.")] = "sectors"
    rings: Annotated[tuple[int, ...], Rings(
        label="Cells per ring", most_cells=MOST_CELLS, group=ORBIT, assumed=True,
        plausible=OtherSplits(2), idle=_UNLESS_SECTORS, help="From the centre out.")] = (1, 6, 9)
    ring_aims_deg: Annotated[tuple[float, ...], Angles(
        label="Beam pointing angles", unit="°", high=85, most=MOST_CELLS // 3 + 1, if_empty="Cell centres",
        group=ORBIT, idle=_UNLESS_SECTORS, help="Off nadir, one per ring. Empty points at the cells' centres.")] = ()
    hexagons: Annotated[int, Choice(
        label="Hexagons", options={n: str(n) for n in HEXAGON_COUNTS}, group=ORBIT,
        idle=_UNLESS_HEXAGONS, help="Whole shells of the lattice.")] = 19
    reuse: Annotated[int, Choice(
        label="Frequency reuse", options={n: str(n) for n in (1, 3, 4, 7)}, group=ORBIT,
        idle=_UNLESS_HEXAGONS, help="Colours. Only beams of one colour interfere.")] = 1
    cell_sizing: Annotated[str, Choice(
        label="Cell sizing", options={"solid_angle": "Solid angle", "ground_area": "Ground area", "uv": "u-v"},
        group=ORBIT, assumed=True, plausible=Instead(("solid_angle", "ground_area")),
        help="What is equal in all cells. u-v is area in direction cosines.")] = "solid_angle"

    traffic: Annotated[str, Choice(
        label="Traffic", options={"per_cell": "Equal per cell", "even": "Uniform", "hot_spot": "Hot spot"},
        group=TRAFFIC, help="The paper puts as many in each cell, whatever its area.")] = "per_cell"
    hot_spot_share: Annotated[float, Number(
        label="Hot spot's share", low=0, high=1, group=TRAFFIC,
        idle=_UNLESS_HOT_SPOT, help="Of all users; the rest are uniform.")] = 0.3
    hot_spot_radius_km: Annotated[float, Number(
        label="Hot spot's radius", unit="km", low=20, high=10_000, usual=(20, 2000), group=TRAFFIC,
        why_not_lower="a smaller one could fall between the points at which the cells are sampled",
        idle=_UNLESS_HOT_SPOT, help="σ of a Gaussian on the ground.")] = 200.0
    hot_spot_distance_km: Annotated[float, Number(
        label="Hot spot's distance", unit="km", low=0, high=10_000, usual=(0, 4500), group=TRAFFIC,
        idle=_UNLESS_HOT_SPOT, help="From nadir; inside the footprint.")] = 600.0
    hot_spot_azimuth_deg: Annotated[float, Number(
        label="Hot spot's azimuth", unit="°", low=0, high=360, group=TRAFFIC,
        idle=_UNLESS_HOT_SPOT, help="From +x towards +y.")] = 0.0
    serving: Annotated[str, Choice(
        label="Beam selection", options={"cell": "Cell's beam", "strongest": "Strongest beam"},
        group=TRAFFIC, help="The paper ties each user to a cell's beam.")] = "cell"

    nadir_gain_dbi: Annotated[float, Number(
        label="Target gain at nadir", unit="dBi", low=-20, high=70, usual=(0, 50), group=COVERAGE,
        why_not_lower=_GAIN_TOO_LOW,
        why_not_higher=_GAIN_TOO_HIGH,
        help="Centre of the isoflux target, which follows path loss.")] = 11.0
    edge_gain_dbi: Annotated[float, Number(
        label="Target gain at edge", unit="dBi", low=-20, high=70, usual=(0, 50), group=COVERAGE,
        why_not_lower=_GAIN_TOO_LOW,
        why_not_higher=_GAIN_TOO_HIGH,
        help="Of the isoflux target, at the edge of coverage.")] = 16.0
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
        label="Array elements", options={n: str(n) for n in (7, 19, 37, 61, 91, 127, 169, 217)},
        group=ARRAY, assumed=True, plausible=Adjacent(), help="In a filled hexagon facing nadir.")] = 37
    element_spacing_wavelengths: Annotated[float, Number(
        label="Element spacing", unit="λ", low=0.4, high=1, group=ARRAY, assumed=True,
        plausible=Instead((0.5, 0.7)), help="Between neighbours in the lattice.")] = 0.55
    element_exponent: Annotated[float, Number(
        label="Element exponent", low=0, high=4, group=ARRAY, assumed=True,
        plausible=Instead((0.5, 2)), help="q in the power pattern cos^q θ.")] = 1.0
    seed: Annotated[int, Number(
        label="Random seed", low=0, high=2**32 - 1, whole=True, group=ARRAY,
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
        label="Satellite diversity", options=SWITCH,
        help="A user in shadow turns to a clear satellite. An upper bound.")] = "off"
    pointing_error_deg: Annotated[float, Number(
        label="Pointing error", unit="°", low=0, high=10,
        help="A roll of every antenna, about its direction of flight.")] = 0.0

    market: Annotated[tuple[str, ...], Regions(
        label="Market", help="Countries, continents or the world.")] = ()
    demand: Annotated[str, Text(
        label="Imported demand", pattern=_STORED, described=_STORED_IN_WORDS,
        help="Names the stored file that replaces the built-in people.")] = ""
    most_people_per_km2: Annotated[float | None, Requirement(
        label="Population density cap", unit="per km²", low=0.001, high=10**6, whole=False,
        help="People beyond this density are left to terrestrial networks.")] = None
    service: Annotated[str, Choice(
        label="Service", options={"calls": "Calls", "messages": "Messages"},
        help="A device keeps its messages until a satellite covers it.")] = "calls"
    erlangs_per_subscriber: Annotated[float, Number(
        label="Traffic per subscriber", unit="E", low=1e-6, high=1, assumed=True,
        idle=_UNLESS_CALLS, help="In erlangs, in the busy hour.")] = 0.02
    messages_per_day: Annotated[float, Number(
        label="Messages a day", low=0.001, high=10**6, assumed=True,
        idle=_UNLESS_MESSAGES, help="From each device.")] = 24.0
    message_bits: Annotated[float, Number(
        label="Message length", unit="bits", low=1, high=10**9, assumed=True,
        idle=_UNLESS_MESSAGES, help="With all overheads.")] = 200.0
    price_per_satellite: Annotated[float, Number(
        label="Price per satellite", low=0, high=10**12, assumed=True,
        help="Without its antenna, in any one unit.")] = 1.0
    price_per_m2: Annotated[float, Number(
        label="Price per m² of antenna", low=0, high=10**12, assumed=True,
        help="Of a circle as wide as the antenna.")] = 1.0
    price_per_beam: Annotated[float, Number(
        label="Price per beam", low=0, high=10**12, assumed=True,
        help="On each satellite.")] = 0.02

    designs: Annotated[tuple[str, ...], Choices(
        label="Designs", options=DESIGN_LABELS,
        help="The antennas to compare.")] = ("shaped", "tapered")
    pattern: Annotated[str, Text(
        label="Imported pattern", pattern=_STORED, described=_STORED_IN_WORDS,
        help="Names the stored pattern behind the imported design.")] = ""
    candidates: Annotated[tuple[Candidate, ...], Candidates(
        label="Candidates", own_fields=OWN_FIELDS,
        help="Named designs, each with its own antenna and cells.")] = ()
    # fmt: on
