"""Plain implementations that tests and benchmarks compare the engine with."""

import math

import numpy as np
from scipy import integrate, special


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
