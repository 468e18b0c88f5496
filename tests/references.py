"""Plain implementations that tests and benchmarks compare the engine with."""

import math

import numpy as np
from scipy import integrate, special

from engine import earth
from engine.antennas.designs import antenna_of
from engine.capacity.link import Link
from engine.capacity.tables import Tables
from engine.footprint.cells import layout_of
from engine.footprint.shadowing import shadow_profile

NEPER = math.log(10) / 10


def outage_by_quad(scenario, users, f2, f4, tolerance=1e-9):
    """Equations (12) to (18) as printed: adaptive quadrature over the wanted user's error."""
    h = math.log(10) / (10 if scenario.pce_convention == "power" else 20)
    mix = [
        (scenario.shadow_probability, scenario.pce_shadowed_db),
        (1 - scenario.shadow_probability, scenario.pce_clear_db),
    ]
    g1 = sum(share * math.exp((h * sigma) ** 2 / 2) for share, sigma in mix)
    g2 = sum(share * math.exp(2 * (h * sigma) ** 2) for share, sigma in mix)
    v = scenario.voice_activity
    mean = v * g1 * (users - 1 + users * f2)
    spread = math.sqrt(v * (g2 - v * g1**2) * (users - 1 + users * f4))
    gain = scenario.carrier_bandwidth_hz / scenario.bit_rate_bps
    sinr, ebn0 = 10 ** (scenario.sinr_req_db / 10), 10 ** (scenario.ebn0_db / 10)

    def integrand(x, sigma):
        allowed = gain * (np.exp(h * sigma * x) / sinr - 1 / ebn0)
        return special.erfc((allowed - mean) / (math.sqrt(2) * spread)) / 2 * np.exp(-x * x / 2)

    total = 0
    for share, sigma in mix:
        # Tell quad where the integrand's step begins and ends, or it may miss it.
        levels = [((mean + k * spread) / gain + 1 / ebn0) * sinr for k in (-8, 8)]
        steps = [math.log(level) / (h * sigma) for level in levels if level > 0 and sigma > 1e-12]
        points = [x for x in steps if abs(x) < 9] or None
        area, _ = integrate.quad(integrand, -9, 9, (sigma,), points=points, epsabs=1e-16, epsrel=tolerance)
        total += share * area / math.sqrt(2 * math.pi)
    return total


class PlainRealSystem:
    """docs/real-system.md as written, for one beam, on dense midpoint grids with no tables or bins."""

    def __init__(self, scenario, design, beam, side=90):
        self.s, self.antenna, self.layout = scenario, antenna_of(scenario, design), layout_of(scenario)
        self.beam = beam
        s, h = scenario, NEPER / (1 if scenario.pce_convention == "power" else 2)
        self.errors = h * s.pce_clear_db, h * s.pce_shadowed_db
        self.losses = (0, 0), (NEPER * s.shadow_loss_db, NEPER * s.shadow_spread_db)
        v, inside, own = s.voice_activity, np.zeros(2), []
        # Closer towards the borders, where the weakest users are.
        edges = (1 - np.cos(np.linspace(0, np.pi, side + 1))) / 2
        steps, widths = (edges[1:] + edges[:-1]) / 2, np.diff(edges)
        borders = earth.central_angle_rad(self.layout.breaks_rad, s.altitude_km)
        for cell, ring in enumerate(self.layout.ring):
            psi = borders[ring] + steps[:, None] * (borders[ring + 1] - borders[ring])
            phi = self.layout.bounds(cell).azimuth_rad + (steps - 0.5) * self.layout.bounds(cell).width_rad
            area = (np.sin(psi) * widths[:, None] * widths).ravel()
            area /= area.sum()
            ours, server, serving, _, shadowed, headroom = self.place(psi, phi)
            g1, g2 = (
                sum(
                    share * lesser(k, 0, error, headroom - loss, spread)
                    for share, error, (loss, spread) in zip(
                        (1 - shadowed, shadowed), self.errors, self.losses, strict=True
                    )
                )
                for k in (1, 2)
            )
            moments, beta2 = np.array([v * g1, v * (g2 - v * g1**2)]), ours / serving
            inside += np.sum(area * moments * [beta2, beta2**2], axis=1)
            own.append(np.array([area, shadowed, headroom, *moments])[:, server == beam])
        area, self.shadowed, self.headroom, *moments = np.hstack(own)
        self.area = area / area.sum()
        self.own, self.all = np.array(moments) @ self.area, inside + self.outside(borders[-1])

    def place(self, psi, phi):
        s = self.s
        theta, phi = (each.ravel() for each in np.broadcast_arrays(earth.off_nadir_rad(psi, s.altitude_km), phi))
        towards = earth.unit_directions(theta, phi)
        server = self.layout.cell_at(theta, phi) if s.serving == "cell" else self.antenna.gains(towards).argmax(axis=0)
        ours, serving = (self.antenna.gain_of(beams, towards) for beams in (np.full(len(theta), self.beam), server))
        path = (0.299792458 / s.frequency_ghz / (4e3 * np.pi * earth.slant_range_km(np.cos(theta), s.altitude_km))) ** 2
        elevation_deg = 90 - np.degrees(theta + earth.central_angle_rad(theta, s.altitude_km))
        shadowed = shadow_profile(s.environment, elevation_deg) * (
            s.shadow_probability if s.environment == "uniform" else 1
        )
        headroom = NEPER * (s.terminal_eirp_dbm - 30 - s.link_loss_db - s.ebn0_db) + np.log(
            serving * path / (1.380649e-23 * s.system_temperature_k * s.bit_rate_bps)
        )
        return ours, server, serving, path, shadowed, headroom + 200 * (not s.is_limited)

    def outside(self, edge, circles=600, turns=360):
        s, blocked = self.s, math.radians(self.s.blocked_below_deg)
        last = math.acos(6371 / (6371 + s.altitude_km) * math.cos(blocked)) - blocked
        if last <= edge or not s.outside_load:
            return 0
        edges = edge + (last - edge) * np.linspace(0, 1, circles + 1) ** 2
        psi, phi = (edges[1:] + edges[:-1])[:, None] / 2, (np.arange(turns) + 0.5) * 2 * np.pi / turns
        users = s.outside_load * self.layout.count * -np.diff(np.cos(edges)) / (1 - math.cos(edge))
        ours, _, _, path, here, _ = self.place(psi, phi)
        _, _, serving, its_path, there, headroom = self.place(np.abs((psi - edge) % (2 * edge) - edge), phi)
        loss, spread = self.losses[1]
        sums, sent = [], []
        for k in (1, 2):
            clear = lesser(k, 0, self.errors[0], headroom, 0)
            shadowed = lesser(k, loss, math.hypot(self.errors[1], spread), headroom, 0)
            t = ((1 - there) * clear + there * shadowed) / (serving * its_path) ** k
            c = 1 - here + here * math.exp(-k * loss + (k * spread) ** 2 / 2)
            sent.append(s.voice_activity * (t * c).reshape(circles, turns).mean(axis=1))
            sums.append(users * ((ours * path) ** k).reshape(circles, turns).mean(axis=1))
        return np.array([sums[0] @ sent[0], sums[1] @ (sent[1] - sent[0] ** 2)])

    def outage(self, users):
        s, (mean, variance) = self.s, np.maximum(users * self.all - self.own, 0)
        edges = np.linspace(-6, 6, 601)
        interference = mean + math.sqrt(variance) * (edges[1:] + edges[:-1]) / 2
        ratio = interference * s.bit_rate_bps / s.carrier_bandwidth_hz + 10 ** (-s.ebn0_db / 10)
        t, served = NEPER * s.sinr_req_db + np.log(np.maximum(ratio, 1e-30)), 0
        for share, error, (loss, spread) in zip(
            (1 - self.shadowed, self.shadowed), self.errors, self.losses, strict=True
        ):
            # Places with the same headroom, as mirror images have, are summed first.
            headrooms, alike = np.unique(self.headroom.round(9), return_inverse=True)
            users_at = np.bincount(alike, self.area * share)
            if spread:
                reaching = special.ndtr((headrooms - loss - t[:, None]) / spread) @ users_at
            else:
                reaching = users_at.sum() - np.append(0, np.cumsum(users_at))[np.searchsorted(headrooms - loss, t)]
            served += special.ndtr(-t / max(error, 1e-12)) * reaching
        return 1 - served @ np.diff(special.ndtr(edges))


def lesser(k, x, x_spread, y, y_spread):
    """E[exp(k·min(X, Y))]."""
    theta = max(math.hypot(x_spread, y_spread), 1e-12)
    return sum(
        np.exp(k * a + (k * spread) ** 2 / 2) * special.ndtr((b - a - k * spread**2) / theta)
        for a, spread, b in ((x, x_spread, y), (y, y_spread, x))
    )


def beams_of(scenario, f2, f4, **varied):
    """The engine's beams for given factors, to set beside the references."""
    return Link.of(scenario, **varied).beams(Tables.of_factors(f2, f4))
