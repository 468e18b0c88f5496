import numpy as np
import pytest

from engine import InputError, Scenario, beams_sweep, evaluate, fewest_beams, resized
from engine.design.sizing import best_size
from engine.footprint.rings import splits, worst_aspect
from engine.studies.resizing import suited, unsuited_sizes

TAPERED = Scenario(designs="tapered")


def result(scenario):
    return evaluate(scenario).designs["tapered"]


@pytest.mark.slow
def test_every_count_gets_round_cells():
    for beams in range(3, 128):
        scenario = resized(TAPERED, beams)
        assert (scenario.cell_count, worst_aspect(scenario) < 2.2) == (beams, True)
    assert [resized(TAPERED, beams).rings for beams in (7, 16, 19)] == [(1, 6), (1, 6, 9), (1, 6, 12)]


def test_the_roundest_split_is_that_of_an_exhaustive_search():
    def every_split(left, first):
        if left == 0:
            yield ()
        for size in [1, *range(3, left + 1)] if first else range(3, left + 1):
            yield from ((size, *rest) for rest in every_split(left - size, False))

    def cost(rings):
        borders = np.arccos(1 - np.cumsum([0, *rings]) / 20 * (1 - np.cos(np.radians(53))))
        aspects = 2 * np.pi / np.array(rings) * np.sin((borders[1:] + borders[:-1]) / 2) / np.diff(borders)
        return sum(n * np.log(aspect) ** 2 for n, aspect in zip(rings, aspects, strict=True) if n > 1)

    assert splits(TAPERED, 20, 1)[0].rings == min(every_split(20, True), key=cost)


def test_four_times_the_beams_double_the_aperture_and_add_6_db():
    scenario = resized(Scenario(), 64)
    assert (scenario.aperture_wavelengths, scenario.array_elements) == (7, 169)  # 148 elements is nearer 169 than 127
    assert (scenario.nadir_gain_dbi, scenario.edge_gain_dbi) == (17.02, 22.02)
    assert resized(scenario, 16) == Scenario()


@pytest.mark.parametrize("beams", [7, 12, 37, 61, 127])
def test_scaled_beams_keep_their_users_per_cell(beams):
    assert 146 <= result(resized(TAPERED, beams)).users_per_cell <= 180  # the range of an independent trial


def test_an_antenna_that_no_longer_suits_its_cells():
    typed = Scenario(rings=(1, 6, 12, 18, 24, 30, 36))
    assert [size.field for size in unsuited_sizes(typed)] == ["aperture_wavelengths", "array_elements"]
    assert unsuited_sizes(suited(typed)) == []
    assert suited(typed).aperture_wavelengths == resized(Scenario(), 127).aperture_wavelengths


@pytest.mark.parametrize("beams", [2, 128, 7.5, "x"])
def test_a_bad_count_is_refused(beams):
    with pytest.raises(InputError, match="from 3 to 127"):
        resized(TAPERED, beams)


@pytest.mark.slow
@pytest.mark.parametrize("scenario", [TAPERED, TAPERED.real_system()], ids=["paper", "real"])
def test_a_point_is_what_evaluate_gives_and_no_aperture_does_better(scenario):
    size = best_size(scenario, 27)
    assert (size.users_total, unsuited_sizes(size.scenario)) == (result(size.scenario).users_total, [])
    others = [result(size.scenario.replace(aperture_wavelengths=each)) for each in np.arange(3, 9, 0.4)]
    floor_db = -6.5 if scenario is TAPERED else -99  # the present beams' margin, rounded down
    assert size.worst_margin_db > floor_db - 0.1
    assert not result(size.scenario).has_dead_spot
    allowed = [each for each in others if each.worst_margin_db >= floor_db and not each.has_dead_spot]
    assert size.users_total >= 0.985 * max(each.users_total for each in allowed)


@pytest.mark.slow
def test_the_sweep_and_its_inverse():
    sizes = list(beams_sweep(TAPERED))
    assert (sizes[0].beams, sizes[-1].beams) == (3, 127)
    found = fewest_beams(TAPERED, 22_000)
    assert all(best_size(TAPERED, beams).users_total < 22_000 for beams in range(3, found.beams))
    smaller = found.scenario.replace(aperture_wavelengths=found.scenario.aperture_wavelengths - 0.05)
    assert result(smaller).users_total < 22_000 <= result(found.scenario).users_total
    assert fewest_beams(TAPERED, 10**7) is None
