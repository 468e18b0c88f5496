"""Small files in every format, all of one known beam: Gaussian in dB, and off the axis so that no mix-up hides."""

import importlib.util
from functools import cache
from itertools import zip_longest

import numpy as np

from engine.patterns.answers import Answers
from engine.patterns.reading import parse, understood

PEAK_DBI, THETA_DEG, PHI_DEG = 13.0, 20.0, 60.0  # the directivity is 13.7 dBi
THETAS, PHIS = np.arange(0, 181, 4), np.arange(0, 360, 10)
STRIDE = 1  # thins the other axes


def coarse_writers():
    """Returns a copy of this module whose files have far fewer samples, for tests that read very many."""
    copy = importlib.util.module_from_spec(__spec__)
    __spec__.loader.exec_module(copy)
    copy.THETAS, copy.PHIS, copy.STRIDE = THETAS[::5], PHIS[::3], 5
    return copy


def read(text, name="file", **answers):
    return understood(parse(name, text if isinstance(text, bytes) else text.encode()), Answers.given(**answers))


def direction(theta_deg, phi_deg):
    theta, phi = np.broadcast_arrays(np.radians(theta_deg), np.radians(phi_deg))
    return np.stack([np.sin(theta) * np.cos(phi), np.sin(theta) * np.sin(phi), np.cos(theta)], axis=-1)


def gain_dbi(directions, phi_deg=PHI_DEG):
    off_deg = np.degrees(np.arccos(np.clip(directions @ direction(THETA_DEG, phi_deg), -1, 1)))
    return PEAK_DBI - np.minimum(12 * (off_deg / 40) ** 2, 45)


def samples(phi_deg=PHI_DEG):
    """Rows of θ, φ and gain, θ fastest."""
    thetas, phis = (each.ravel() for each in np.meshgrid(THETAS, PHIS))
    return list(zip(thetas.tolist(), phis.tolist(), gain_dbi(direction(thetas, phis), phi_deg).tolist(), strict=True))


def field_row(level_db, scale=1.0):
    field = scale * 10 ** (level_db / 20)
    return " ".join(f"{part * field: .8E}" for part in (0.36, 0.48, 0, 0.8))  # the squares add up to 1


@cache
def cut(beams=(PHI_DEG,), is_conical=False):
    lines = []
    for beam in beams:
        for constant in THETAS if is_conical else range(0, 180, 10 * STRIDE):
            varied = PHIS if is_conical else np.arange(-180, 181, 4 * STRIDE)
            lines += [
                "Any words 1 2 3",
                f"{varied[0]} {varied[1] - varied[0]} {len(varied)} {constant} 3 {1 + is_conical} 2",
            ]
            angles = (constant, varied) if is_conical else (varied, constant)
            lines += map(field_row, gain_dbi(direction(*angles), beam))
    return "\n".join(lines) + "\n"


def grid_directions(kind, x, y):
    az, el = np.radians(x), np.radians(y)
    return {
        1: lambda: np.stack([x, y, np.sqrt(np.maximum(1 - x**2 - y**2, 0))], -1),
        4: lambda: np.stack([-np.sin(az) * np.cos(el), np.sin(el), np.cos(az) * np.cos(el)], -1),
        5: lambda: direction(np.hypot(x, y), np.degrees(np.arctan2(y, -x))),
        6: lambda: np.stack([-np.sin(az), np.cos(az) * np.sin(el), np.cos(az) * np.cos(el)], -1),
        7: lambda: direction(y, x),
        9: lambda: grid_directions(4, -x, y),
        10: lambda: grid_directions(6, -x, y),
    }[kind]()


@cache
def grd(kind=1, beams=(PHI_DEG,), frequencies=(1.6,), is_ragged=False):
    """Not square, with a falling y axis, and centred away from zero."""
    (x_first, y_first, x_last, y_last) = {1: (-0.9, 0.9, 0.9, -0.9), 7: (0, 90, 360, 0)}.get(kind, (-60, 60, 60, -60))
    width, height, x_steps = 60 // STRIDE + 1, 45 // STRIDE + 1, 0 if kind == 7 else 3
    x, y = np.meshgrid(np.linspace(x_first, x_last, width), np.linspace(y_first, y_last, height))
    x = x + x_steps * (x_last - x_first) / (width - 1)
    lines = ["VERSION: TICRA-EM-FIELD-V0.1", "FREQUENCIES [GHz]:", " ".join(map(str, frequencies)), "++++", "1"]
    lines += [f"{len(beams)} 3 2 {kind}", *[f"{x_steps} 0"] * len(beams)]
    for beam in beams:
        lines += [f"{x_first} {y_first} {x_last} {y_last}", f"{width} {height} {int(is_ragged)}"]
        for index, row in enumerate(gain_dbi(grid_directions(kind, x, y), beam)):
            skipped = index % 3 * is_ragged
            if is_ragged:
                lines.append(f"{skipped + 1} {width - skipped}")
            lines += map(field_row, row[skipped:])
    return "\n".join(lines) + "\n"


@cache
def cst(quantity="Dir.", unit="dBi"):
    head = f"Theta [deg.]  Phi   [deg.]  Abs({quantity})[{unit:6}]  Abs(Theta)[{unit:6}]  Phase(Theta)[deg.]  "
    head += f"Abs(Phi  )[{unit:6}]  Phase(Phi  )[deg.]  Ax.Ratio[dB    ]\n{'-' * 100}\n"
    rows = (f"{t:9.3f} {p:9.3f} {g if unit else 10 ** (g / 10):.6e} 0 0 0 0 4.000e+01\n" for t, p, g in samples())
    return head + "".join(rows)


@cache
def ffd(last_theta_deg=88, frequencies=(1.6e9,)):
    thetas = np.linspace(0, last_theta_deg, last_theta_deg // 4 // STRIDE + 1)
    lines = [f"0 {last_theta_deg} {len(thetas)}", "-180 180 37", f"Frequencies {len(frequencies)}"]
    levels_db = gain_dbi(direction(thetas[:, None], np.arange(-180, 181, 10))).ravel()
    for frequency in frequencies:
        lines += [f"Frequency {frequency:e}", *(field_row(level, 59.9585**0.5) for level in levels_db)]
    return "\n".join(lines) + "\n"


@cache
def ffe(result="Gain"):
    head = (
        "##File Type: Far field\n** a comment\n\n#Frequency: 1.6E+009\n#Coordinate System: Spherical\n"
        f"#No. of Theta Samples: {len(THETAS)}\n#No. of Phi Samples: {len(PHIS)}\n#Result Type: {result}\n"
        f'#No. of Header Lines: 1\n#  "Theta" "Phi" "Re(Etheta)" "{result}(Theta)" "{result}(Total)"\n'
    )
    return head + "".join(f"{t:.4E} {p:.4E} 1.0E+000 -9.0E+001 {g:.6E}\n" for t, p, g in samples())


def plain_csv(beams=None):
    if beams is None:
        return "theta_deg,phi_deg,gain_dbi\n" + "".join(f"{t},{p},{g:.3f}\n" for t, p, g in samples())
    rows = (f"{name},{t},{p},{g:.3f}\n" for name, beam in beams.items() for t, p, g in samples(beam))
    return "beam,theta,phi,gain_dbi\n" + "".join(rows)


def hfss_long():
    head = '"tilt [deg]","Freq [GHz]","Phi [deg]","Theta [deg]","dB(GainTheta) []","dB(RealizedGainTotal) []"\n'
    return head + "".join(f"5,1.6,{p},{t},-50,{g:.4f}\n" for t, p, g in samples())


def hfss_wide():
    head = ",".join(['"Theta [deg]"', *(f"\"GainTotal [] - Freq='1.6GHz' Phi='{phi}deg'\"" for phi in PHIS)])
    rows = (",".join(map(str, [theta, *10 ** (gain_dbi(direction(theta, PHIS)) / 10)])) for theta in THETAS)
    return "\n".join([head, *rows]) + "\n"


def table(header, rows, delimiter=","):
    lines = (delimiter.join(cell if isinstance(cell, str) else f"{cell:.7g}" for cell in row) for row in rows)
    return "\n".join([header, *lines]).lstrip("\n") + "\n"


def planar_samples(kind, xs, ys):
    """Rows of x, y and gain on a GRASP kind of grid, y fastest."""
    x, y = (each.ravel() for each in np.meshgrid(xs[::STRIDE], ys[::STRIDE], indexing="ij"))
    return list(zip(x, y, gain_dbi(grid_directions(kind, x, y)), strict=True))


def az_el_samples(azimuths=range(-70, 71, 5)):
    return planar_samples(9, azimuths, range(-58, 59, 3))


def uv_samples():
    return [(u, v, g if u**2 + v**2 <= 1 else -259) for u, v, g in planar_samples(1, *[np.linspace(-1, 1, 51)] * 2)]


def stk_az_el_samples():
    """STK's help puts a direction along (tan Az, −tan El, 1)."""
    az, el = (
        each.ravel() for each in np.meshgrid(range(-70, 71, 5 * STRIDE), range(-59, 59, 3 * STRIDE), indexing="ij")
    )
    along = np.stack([np.tan(np.radians(az)), -np.tan(np.radians(el)), np.ones(len(az))], -1)
    return list(zip(az, el, gain_dbi(along / np.linalg.norm(along, axis=1, keepdims=True)), strict=True))


@cache
def stk(kind="ThetaPhi", unit="Degrees"):
    rows = stk_az_el_samples() if "Az" in kind else samples()
    order, scale = -1 if kind in ("PhiTheta", "ElAz") else 1, np.pi / 180 if unit == "Radians" else 1
    head = f"stk.v.11.0\n{kind}Pattern\nAngleUnits {unit}\nNumberOfPoints {len(rows)}\nPatternData"
    return table(head, ([*np.multiply(row[:2], scale)[::order], row[2]] for row in rows), " ")


@cache
def ffs(frequencies=(1.6e9,), z_axis="0 0 1"):
    """The stimulated power is 2 W. The radiated one is unknown."""
    lines = ["// CST Farfield Source File", "// Version:", "3.0", "// Data Type", "Farfield", "// #Frequencies"]
    lines += [str(len(frequencies)), "// Position", "0 0 0", "// zAxis", z_axis, "// xAxis", "1 0 0"]
    lines += ["// Radiated/Accepted/Stimulated Power , Frequency", *(f"-1\n1.5\n2\n{each:e}" for each in frequencies)]
    for _ in frequencies:
        lines += ["// >> Total #phi samples, total #theta samples", f"{len(PHIS)} {len(THETAS)}", "// >> Phi, Theta"]
        lines += (f"{p} {t} {field_row(g, (2 * 59.9585) ** 0.5)}" for t, p, g in samples())
    return "\n".join(lines) + "\n"


def cst_curves():
    thetas = np.arange(-180, 181, 4 * STRIDE)
    head = '#Parameters = {{a=1}}\n#"Theta / deg"\t"Realized Gain,Phi={} []"\n#' + "-" * 30
    cuts = ((phi, zip(thetas, gain_dbi(direction(thetas, phi)), strict=True)) for phi in range(0, 180, 10))
    return "".join(table(head.format(phi), rows, "\t") for phi, rows in cuts)


@cache
def hfss_re_im():
    head = '"Phi [deg]","Theta [deg]","re(rETheta) [V]","im(rETheta) [V]","re(rEPhi) [mV]","im(rEPhi) [mV]"'
    return table(head, ([p, t, *np.multiply([0.36, -0.48, 0, -800], 10 ** (g / 20))] for t, p, g in samples()))


@cache
def hfss_mag_ang():
    rows = (
        [
            "\"Freq='1.6GHz', a='5mm'\"",
            *np.radians([p, t]),
            *(f"{part * 10 ** (g / 20):.5e} -1.2" for part in (0.6, 0.8)),
        ]
        for t, p, g in samples()
    )
    return table("Variation, Phi(rad), Theta(rad), rEphi(mag ang),rEtheta(mag ang)", rows)


def matrix(corner):
    return table(",".join([corner, *map(str, PHIS)]), ([t, *gain_dbi(direction(t, PHIS))] for t in THETAS))


def round_beam(header="theta,gain_dbi", offset_db=0):
    """Symmetric about its axis, and about as wide as a default cell."""
    rows = (f"{theta},{17 + offset_db - min(12 * (theta / 24) ** 2, 40):.2f}" for theta in range(0, 91, 2))
    return "\n".join([header, *rows]) + "\n"


def side_by_side(short_first=False):
    """Two cuts with their own angles, of unequal length, that peak at −40 on the axis."""

    def row(angle):
        return f"{angle},{-40 - min(12 * (min(abs(angle), 360 - angle) / 80) ** 2, 27):.2f}"

    cuts = [["Azimuth,Level", *map(row, range(0, 361, 15))], ["Elevation,Level", *map(row, range(-90, 91, 15))]]
    pairs = zip_longest(*cuts[:: -1 if short_first else 1], fillvalue=",")
    return "".join(f"{left},,{right}\n" for left, right in pairs)


def elevation_columns(elevations=range(0, 151, 10)):
    """A matrix in dBm. Its elevations are θ if they pass 90°."""
    thetas = np.array(elevations) if max(elevations) > 90 else 90 - np.array(elevations)
    head = ",".join(["Azimuth", *(f"Elevation {el} deg" for el in elevations)]) + "\ndeg" + ",dBm" * len(thetas)
    return table(head, ([az, *gain_dbi(direction(thetas, az)) - 23] for az in range(0, 361, 30)))


EVERY_FORMAT = {
    "polar cuts": ("grasp-cut", cut),
    "conical cuts": ("grasp-cut", lambda: cut(is_conical=True)),
    **{f"grid {kind}": ("grasp-grd", lambda kind=kind: grd(kind)) for kind in (1, 4, 5, 6, 7, 9, 10)},
    "ragged grid": ("grasp-grd", lambda: grd(4, is_ragged=True)),
    "CST in dBi": ("cst-text", cst),
    "CST linear": ("cst-text", lambda: cst("Grlz", "")),
    "ffd": ("hfss-ffd", ffd),
    "ffe": ("feko-ffe", ffe),
    "plain CSV": ("csv", plain_csv),
    "HFSS long": ("csv", hfss_long),
    "HFSS wide": ("csv", hfss_wide),
    **{f"STK {kind}": ("stk", lambda kind=kind: stk(kind)) for kind in ("ThetaPhi", "PhiTheta", "AzEl")},
    "STK ElAz in radians": ("stk", lambda: stk("ElAz", "Radians")),
    "ffs": ("cst-ffs", ffs),
    "CST curves": ("cst-curves", cst_curves),
    "CST u/v": ("csv", lambda: table("u   v   Abs(Grlz)[dBi   ]\n" + "-" * 40, uv_samples(), "  ")),
    "az/el": ("csv", lambda: table("Azimuth (deg),Elevation (deg),Gain (dBi)", az_el_samples(range(0, 360, 5)))),
    "HFSS re/im": ("csv", hfss_re_im),
    "HFSS mag/ang": ("hfss-fields", hfss_mag_ang),
    "matrix": ("csv", lambda: matrix("-999")),
}
