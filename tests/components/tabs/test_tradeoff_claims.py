"""What the Trade-offs tab says, held against the engine's result for the very scenario that each sentence names.

CLAIM_SCENARIOS=200 tries more of the generated ones, and `pytest -rP` prints what they say.
"""

import os
import random
import re
from contextlib import suppress

import numpy as np
import pytest

from components.kit.figures.style import Look
from components.kit.state.document import Document
from components.kit.state.study import Study
from components.kit.text import words
from components.kit.text.naming import subject
from components.tradeoffs import tab
from components.tradeoffs.sentences.antenna_tradeoffs import best_aperture_words, frontier_words
from components.tradeoffs.sentences.link_tradeoffs import improvements_words
from components.tradeoffs.sentences.ranking import ranking_words
from components.tradeoffs.sentences.real_system import power_words
from components.tradeoffs.state.antenna_tradeoffs import frontier_so_far, swept
from components.tradeoffs.state.link_tradeoffs import NEED_FIELDS, Allowance, Improvements
from components.tradeoffs.state.ranking import leaders
from components.tradeoffs.state.real_system import power_sweeps
from engine import InputError, link_map
from engine.studies.dead_spots import dead_on_map
from engine.studies.ranking import sensitivities
from tests.components.line_ups import result_of

CHARTS = [chart for question in tab.QUESTIONS for chart in question.charts]
SMALL = "?v=2&array_elements=7&rings=1,6&aperture_wavelengths=2.3"
LAYOUTS = ["", "", "&rings=1", "&rings=3,9", "&ring_aims_deg=0,35"]
LAYOUTS += [f"&cell_shape=hexagons&hexagons={count}&reuse={reuse}" for count, reuse in ((7, 1), (7, 3), (13, 4))]
REAL = "&model=real&terminal_eirp_dbm=30"
NUMBER = r"(−?\+?[\d.,]*\d)"


def kept(*apertures, own=""):
    keys = "&c{0}=K{0}&c{0}.design=tapered&c{0}.aperture_wavelengths={1}"
    return "".join(keys.format(n, aperture) for n, aperture in enumerate(apertures, start=1)) + own


NAMED = {
    "tie": f"&designs=tapered{kept(2.3)}&frontier=off",
    "nobody": "&model=real&terminal_eirp_dbm=5",
    "hopeless link": "&sinr_req_db=12&ebn0_db=5&users_needed=1",
    "hole": "&designs=tapered&aperture_wavelengths=8&frontier=off" + kept(2.3),
    "dead spots": f"{REAL}&designs=tapered&aperture_wavelengths=4.3&terminal_eirp_dbm=36{kept(2.3)}&users_needed=20",
    "six": f"{REAL}&designs=tapered&frontier=off{kept(1.5, 2, 3, 6, 2.3, own='&c2.rings=3,9')}",
    "hexagons": f"{REAL}&cell_shape=hexagons&hexagons=7&reuse=3&traffic=even&serving=strongest",
    "aims and a hot spot": f"&designs=tapered{kept(2)}&ring_aims_deg=0,35&traffic=hot_spot&min_margin_db=-9"
    "&users_needed=1&frontier=off",
}


def generated(seed):
    pick = random.Random(seed).choice
    return "".join(
        [
            pick(LAYOUTS),
            pick(["", "&model=real", "&model=real", "&terminal_power=limited"]),
            pick(["", "", "&traffic=even", "&traffic=even&serving=strongest", "&traffic=hot_spot"]),
            pick(["", "", "", "&bit_rate_bps=96000", "&sinr_req_db=-2", "&ebn0_db=6", "&environment=urban"]),
            f"&aperture_wavelengths={pick([1.2, 2.3, 2.3, 3, 4.3, 8])}&terminal_eirp_dbm={pick([12, 24, 28, 36, 50])}",
            f"&min_margin_db={pick([-3, -9])}&users_needed={pick([1, 30, 5000])}&frontier={pick(['off', 'off', 'on'])}",
            pick(["", "&designs=tapered", "&designs=tapered"]) + kept(*pick([(), (2.3,), (2.35,), (1.5, 2, 3, 4)])),
        ]
    )


CASES = NAMED | {f"seed {seed}": generated(seed) for seed in range(int(os.environ.get("CLAIM_SCENARIOS", 4)))}


def study_at(keys):
    return Study(Document.at(SMALL + keys)[0])


@pytest.fixture(params=CASES)
def study(request):
    return study_at(CASES[request.param])


def result(column, **edits):
    return result_of(column.scenario.replace(**edits))


def number(text):
    return float(text.replace("−", "-").replace(",", ""))


def is_dead(found):
    return found.has_dead_spot and found.users_per_cell > 0


def assert_recommendable(study, column, said_users, **edits):
    found = result(column, **edits)
    assert found.users_per_cell * study.scale(column) == number(said_users) > 0
    assert not found.has_dead_spot
    return found


def check_the_ranking(study):
    said, (first, second) = ranking_words(study), leaders(study)
    trials = [each.scenarios for _, tried in sensitivities(first.scenario, second.scenario) for each in tried]
    trials = [pair for pair in trials if pair != (first.scenario, second.scenario)]
    results = [list(map(result_of, pair)) for pair in trials]
    totals = np.array([[each.users_total for each in pair] for pair in results])
    won, lost = (totals[:, 0] > totals[:, 1]).sum(), (totals[:, 0] < totals[:, 1]).sum()
    is_tie = first.result.users_total == second.result.users_total
    same = ((totals[:, 0] == totals[:, 1]) & (totals[:, 0] > 0)).sum() if is_tie else won
    assert (f"in all {same} trials" if same == len(trials) else f"in {same} of {len(trials)} trials") in said
    assert re.findall(f" {re.escape(subject(second))} leads? in (\\d+)", said) == [str(lost)] * int(lost > 0)
    assert ("tie now" in said) == is_tie
    dead = [sum(is_dead(pair[index]) for pair in results) for index in (0, 1)]
    assert re.findall(r"a dead spot in (every|\d+)", said) == [
        "every" if count == len(trials) else str(count) for count in dead if count
    ]
    idle = [sum(not pair[index] for pair in totals) for index in (0, 1) if dead[index]]
    assert re.findall(r"no users at all in (\d+)", said) == [str(count) for count in idle if count]
    if worst := re.search(f"gives {NUMBER} against {NUMBER}", said):
        ratios = [one / other for one, other in totals if other]
        assert number(worst[1]) / number(worst[2]) == pytest.approx(min(ratios))


def check_the_aperture(study):
    said, tapered, scenario = best_aperture_words(study), study.live("tapered"), study.scenario
    tried = [result(tapered, aperture_wavelengths=each.setting) for each in swept(study)[::4]]
    assert [is_dead(each) for each in tried] == [each.has_dead_spot for each in swept(study)[::4]]
    usable = [each for each in (*tried, tapered.result) if each.users_per_cell and not each.has_dead_spot]
    if not scenario.is_limited:
        usable = [each for each in usable if each.worst_margin_db >= scenario.min_margin_db and not each.has_hole]
    if named := re.search(f"{NUMBER} λ.* carries (?:most: )?{NUMBER} user", said):
        found = assert_recommendable(study, tapered, named[2], aperture_wavelengths=number(named[1]))
        assert found.users_per_cell >= max((each.users_per_cell for each in usable), default=0)
        assert (
            words.outage(found.worst_place_outage) if scenario.is_limited else words.margin(found.worst_margin_db)
        ) in said
    assert "carries most" in said or not usable


def check_the_frontier(study):
    said, optimised = frontier_words(study), study.live("optimised")
    tried = [result(optimised, min_margin_db=each.setting) for each in frontier_so_far(study).found]
    usable = [each.users_per_cell for each in tried if each.users_per_cell and not each.has_dead_spot]
    assert bool(re.search(r"\d users? ", said)) == bool(usable)
    if named := re.search(f"{NUMBER} dB lets .* most: {NUMBER}", said):
        assert assert_recommendable(study, optimised, named[2], min_margin_db=number(named[1])).users_per_cell == max(
            usable
        )


def check_the_power(study):
    said = power_words(study)
    column = next(each for each in study.ranked if subject(each) in said)
    powers_dbm = np.arange(0, 71, 2.5)
    tried = [result(column, terminal_power="limited", terminal_eirp_dbm=each) for each in powers_dbm]
    assert [is_dead(each) for each in tried] == power_sweeps(study)[column].is_dead[::5].tolist()
    most = max((each.users_per_cell for each in tried if not each.has_dead_spot), default=0)
    if named := re.search(f"{NUMBER} dBm .* {NUMBER} user", said):
        edits = {"terminal_power": "limited", "terminal_eirp_dbm": number(named[1])}
        assert assert_recommendable(study, column, named[2], **edits).users_per_cell >= 0.95 * most
    else:
        assert not most


def check_the_improvements(study):
    sentences = re.split(r"(?<=\.) (?=[A-Z])", improvements_words(study))
    for column in study.columns:
        said = next((each for each in sentences if subject(column) in each), sentences[0])
        steps = Improvements.of(study).ranked
        after = {s.name: result(column, **{s.field: s.after}) for s in steps}
        gains = {name: each.users - column.result.users for name, each in after.items() if not each.has_dead_spot}
        if "buys most" in said:
            assert gains[said.partition(" (")[0]] == pytest.approx(max(gains.values()), abs=0.02)
        else:
            assert max(gains.values(), default=0) < 0.07


def check_the_need(study):
    for column in study.columns if (needed := study.view.users_needed) else ():
        for field in NEED_FIELDS:
            if (allowed := Allowance.of(column, field, needed)).value_db is not None:
                found = result(column, **{field: allowed.value_db})
                assert found.users >= needed * (1 - 1e-4)
                assert found.has_dead_spot == ("dead spot" in allowed.label)
                with suppress(InputError):  # at the end of the range
                    assert result(column, **{field: allowed.value_db + 0.02}).users < needed
                    assert "or more" not in allowed.label


CHECKS = {
    "ranking": check_the_ranking,
    "aperture": check_the_aperture,
    "frontier": check_the_frontier,
    "power": check_the_power,
    "improvements": check_the_improvements,
    "need": check_the_need,
}


@pytest.mark.slow
def test_every_claim_holds(study):
    for chart in CHARTS:
        if not chart.is_left_out(study):
            print(chart.id, said := chart.caption(study))
            assert chart.figure(study, Look())["data"]
            assert not re.search(r"\b(nan|inf)\b|(?<![\d,.])1 (users|trials)|(most:|carry|carries) 0 |× to all", said)
            if chart.id in CHECKS:
                CHECKS[chart.id](study)


@pytest.mark.slow
def test_the_crosses_on_a_link_map_are_where_evaluate_finds_dead_spots():
    column, fields = study_at(NAMED["dead spots"]).live("tapered"), ("sinr_req_db", "shadow_probability")
    grid, dead = (find(column.scenario, "tapered", *fields) for find in (link_map, dead_on_map))
    points = [(x, y) for x in grid.x[1::6] for y in grid.y[1::6]]
    expected = [is_dead(result(column, **dict(zip(fields, point, strict=True)))) for point in points]
    assert [point in set(zip(dead.x, dead.y, strict=True)) for point in points] == expected
    assert len(set(expected)) == 2


@pytest.mark.slow
def test_with_no_capacity_only_the_charts_that_show_a_way_out_are_left():
    study = study_at(NAMED["nobody"] + "&frontier=off")
    assert [chart.id for chart in CHARTS if not chart.is_left_out(study)] == ["effects", "power"]
    said = " ".join(str(panel.value(study)) for panel in tab.QUESTIONS[0].panels)
    assert said.count("No design carries") == said.count("With maximum terminal EIRP at") == 1


@pytest.mark.parametrize(
    ("keys", "question"),
    [
        ("", "ranking"),
        ("&frontier=on", "antenna"),
        ("&frontier=on&ranking=on", "ranking"),
        ("&map_axes=pce-shadow", "link"),
        ("&users_needed=120", "link"),
        ("&frontier=on&question=system", "system"),
    ],
)
def test_a_released_link_opens_the_question_that_it_was_about(keys, question):
    document, notices = Document.at(f"?v=2&tab=tradeoffs{keys}")
    assert (document.view.screen, notices) == (f"tradeoffs-{question}", [])
    undone, _ = Document.at(document.address)[0].edited({"frontier": "off", "map_axes": "sinr-pce", "users_needed": ""})
    assert undone.view.screen == document.view.screen
