"""The fields that each part of the model reads. Stages are cached on these lists."""

LAYOUT_FIELDS = ("altitude_km", "coverage_half_angle_deg", "cell_shape", "rings", "hexagons", "reuse", "cell_sizing")
TARGET_GAINS = ("nadir_gain_dbi", "edge_gain_dbi")
TARGET_FIELDS = (*LAYOUT_FIELDS, *TARGET_GAINS)
ARRAY_FIELDS = (*TARGET_FIELDS, "array_elements", "element_spacing_wavelengths", "element_exponent")
LOSS_FIELDS = ("link_loss_db",)  # fixed losses in dB, which the link budget and the simulations add up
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
    *LOSS_FIELDS,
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
# Only the study of a market reads these, and only the search for a system the prices.
DEMAND_FIELDS = ("market", "demand", "most_people_per_km2")
SERVICE_FIELDS = ("service", "erlangs_per_subscriber", "messages_per_day", "message_bits")
PRICE_FIELDS = ("price_per_satellite", "price_per_m2", "price_per_beam")
MARKET_FIELDS = (*DEMAND_FIELDS, *SERVICE_FIELDS, *PRICE_FIELDS)
# All designs share the orbit, the link, the surroundings and the traffic. A candidate keeps none of these.
SHARED_FIELDS = ("altitude_km", "coverage_half_angle_deg", *LINK_FIELDS, *SURROUNDING_FIELDS, *TRAFFIC_FIELDS)
LINE_UP_FIELDS = ("designs", "pattern", "candidates")  # which antennas are compared; presets leave these alone
