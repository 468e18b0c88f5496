"""What each map should show at a few places, and the checks of a flat map and of a surface against that."""

from copy import copy
from functools import cache

import numpy as np
from pytest import approx

from engine.footprint.cells import layout_of
from tests.components import plain_ground as ground
from tests.components.figures.plots import only, values
from tests.references import PlainRealSystem

BEAM = 2  # the selected one: no mirror or quarter turn of a map keeps it in place
# Rows and columns of a flat map, then radii and turns of a surface. None lies on an axis, a diagonal or a border.
_PIXELS = np.array([(87, 92), (131, 103), (109, 17), (33, 61), (58, 139), (148, 110), (120, 66)]).T
_NODES = np.array([(6, 17), (27, 29), (33, 53), (21, 88), (39, 127)]).T


def _one_beam_dbi(entry, theta, phi):
    return ground.gains_dbi(entry.scenario, theta, phi)[BEAM]


def _serving_dbi(entry, theta, phi):
    return ground.serving_dbi(entry.scenario, theta, phi)


def _colours(entry, theta, phi):
    return 1 + layout_of(entry.scenario).colours[ground.serving_beams(entry.scenario, theta, phi)]


def _pattern_ci_db(entry, theta, phi):
    """The serving gain over the sum of the other gains of its colour; blank where there are none."""
    gains = 10 ** (ground.gains_dbi(entry.scenario, theta, phi) / 10)
    own, colours = ground.serving_beams(entry.scenario, theta, phi), layout_of(entry.scenario).colours
    is_heard = (colours[:, None] == colours[own]) & (np.arange(len(gains))[:, None] != own)
    return _serving_dbi(entry, theta, phi) - ground.db(np.where(is_heard.any(0), (gains * is_heard).sum(0), np.nan))


def _density(entry, theta, phi):
    """An even part, and a Gaussian on the ground that a sum over the footprint brings to a mean of 1."""
    s = entry.scenario

    def bell(psi, azimuth):
        spot, turn = s.hot_spot_distance_km / ground.EARTH_KM, azimuth - np.radians(s.hot_spot_azimuth_deg)
        apart = np.arccos(np.cos(psi) * np.cos(spot) + np.sin(psi) * np.sin(spot) * np.cos(turn))
        return np.exp(-((ground.EARTH_KM * apart / s.hot_spot_radius_km) ** 2) / 2)

    steps = (np.arange(200) + 0.5) / 200
    circles = steps * ground.ground_km(s, np.radians(s.coverage_half_angle_deg)) / ground.EARTH_KM
    mean = np.average(bell(circles[:, None], 2 * np.pi * steps).mean(axis=1), weights=np.sin(circles))
    return 1 - s.hot_spot_share + s.hot_spot_share * bell(ground.ground_km(s, theta) / ground.EARTH_KM, phi) / mean


class _CoarseSystem(PlainRealSystem):
    def outside(self, edge):
        return super().outside(edge, circles=100, turns=120)


@cache
def _plain_system(scenario, beam):
    return _CoarseSystem(scenario, scenario.designs[0], beam, side=30)


def _outage_percent(entry, theta, phi):
    """The documented equations, with all of a beam's wanted users at one place."""
    found = []
    for one_theta, one_phi, beam in zip(theta, phi, ground.serving_beams(entry.scenario, theta, phi), strict=True):
        system = copy(_plain_system(entry.scenario, beam))
        psi = ground.ground_km(entry.scenario, one_theta) / ground.EARTH_KM
        *_, system.shadowed, system.headroom = system.place(psi, one_phi)
        system.area = np.ones(1)
        found.append(100 * system.outage(entry.result().users_per_cell))
    return np.array(found)


# By quantity: the colour bar's title, and the values at places.
EXPECTED = {
    "serving": ("Serving gain (dBi)", _serving_dbi),
    "margin": ("Gain margin (dB)", lambda e, t, p: _serving_dbi(e, t, p) - ground.target_dbi(e.scenario, t)),
    "beam": ("Beam gain (dBi)", _one_beam_dbi),
    "interference": ("Interference β² (relative dB)", lambda e, t, p: _one_beam_dbi(e, t, p) - _serving_dbi(e, t, p)),
    "headroom": ("Headroom (dB)", lambda e, t, p: ground.headroom_db(e.scenario, t, _serving_dbi(e, t, p))),
    "outage": ("Outage (%)", _outage_percent),
    "ci": ("Pattern C/I (dB)", _pattern_ci_db),
    "users": ("Users per km² (× the mean)", _density),
    "colours": ("Colour: a set of carriers", _colours),
}


def angles(scenario, x, y, projection="deg"):
    """Off nadir and in azimuth, of points on a map."""
    radius = np.hypot(x, y)
    return ground.off_nadir(scenario, radius) if projection == "km" else np.radians(radius), np.arctan2(y, x)


def map_point(scenario, place, projection="deg"):
    theta, phi = np.radians([place.off_nadir_deg, place.azimuth_deg])
    radius = ground.ground_km(scenario, theta) if projection == "km" else place.off_nadir_deg
    return approx([radius * np.cos(phi), radius * np.sin(phi)], abs=1e-3)


def _assert_near(shown, expected, quantity):
    # The plain outage sums over coarse grids.
    np.testing.assert_allclose(shown, expected, rtol=0.02 if quantity == "outage" else 0, atol=2e-3)


def pixels(panel, entry, projection="deg"):
    """A few values of a flat map, and the angles at which its own axes put them."""
    heatmap, (rows, columns) = only(panel.where(type="heatmap")), _PIXELS
    x, y = heatmap["x0"] + columns * heatmap["dx"], heatmap["y0"] + rows * heatmap["dy"]
    return values(heatmap["z"])[rows, columns], *angles(entry.scenario, x, y, projection)


def assert_flat_map(panel, entry, quantity, projection="deg"):
    shown, theta, phi = pixels(panel, entry, projection)
    _assert_near(shown, EXPECTED[quantity][1](entry, theta, phi), quantity)


def nodes(surface, scenario):
    """A few heights of a surface, and their angles."""
    x, y, z = (values(surface[axis])[*_NODES] for axis in "xyz")
    return z, *angles(scenario, x, y)


def assert_surface(surface, entry, quantity, span):
    shown, theta, phi = nodes(surface, entry.scenario)
    expected = EXPECTED[quantity][1](entry, theta, phi)
    assert np.any((span[0] < expected) & (expected < span[1]))
    _assert_near(shown, np.clip(expected, *span), quantity)  # it lies flat on the floor of its box


def mean_over_users(heatmap, scenario, beam):
    """Of a map in degrees, over the users of a beam, who stand evenly on the ground."""
    shown = values(heatmap["z"])
    rows, columns = np.indices(shown.shape)
    theta, phi = angles(scenario, heatmap["x0"] + columns * heatmap["dx"], heatmap["y0"] + rows * heatmap["dy"])
    is_inside = (theta > 0) & (theta < np.radians(scenario.coverage_half_angle_deg))
    shown, theta, phi = shown[is_inside], theta[is_inside], phi[is_inside]
    near, far = (ground.ground_km(scenario, theta + step) / ground.EARTH_KM for step in (0, 1e-6))
    areas = np.sin(near) * (far - near) / theta  # under each pixel
    return np.average(shown, weights=areas * (ground.serving_beams(scenario, theta, phi) == beam))
