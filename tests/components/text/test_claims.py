"""Each claim in a sentence, against the engine's numbers."""

import re
from collections import Counter

import pytest

from components.kit.state.document import Document
from components.kit.state.study import Study
from components.kit.text import caveats, headline, summary
from components.kit.text.naming import subject
from engine import evaluate, resized
from engine.capacity.evaluation import nominal_result
from tests.components.text.varied import varied_study

NUMBER = r"([−+]?\d[\d,]*(?:\.\d+)?)"
PERCENT = r"((?:over |under )?[\d.]+)%"


def value(text):
    return float(text.replace(",", "").replace("−", "-"))


def is_percent_of(text, share):
    if text.startswith(("over", "under")):
        return share > 0.999 if text.startswith("over") else share < 0.001
    return abs(float(text) - 100 * share) <= (0.051 if "." in text else 0.51)


def fresh(column, **edits):
    return nominal_result(column.scenario.replace(**edits), column.design)


def named_in(study, text):
    """The designs that a sentence names, in its order."""
    places = {text.lower().find(subject(each).lower()): each for each in study.columns}
    return [places[place] for place in sorted(places) if place >= 0]


def check_coverage(text, best, second, seen):
    if "dead spots" in text:
        seen["dead leader"] += 1
    assert ("dead spots" in text) == (best.worst_place_outage > 0.5 and "gain margin" not in text)
    if "both have" in text:
        assert second.worst_place_outage > 0.5
    if found := re.search(rf"peak outage of {PERCENT}(?:,? against {PERCENT})?", text):
        assert is_percent_of(found[1], best.worst_place_outage)
        if second:
            assert is_percent_of(found[2] or found[1], second.worst_place_outage)
            assert (", but " in text) == (bool(found[2]) and best.worst_place_outage > 1.1 * second.worst_place_outage)
    elif found := re.search(rf"margin is {NUMBER} dB (higher|lower)", text):
        more_db = value(found[1]) * (1 if found[2] == "higher" else -1)
        assert more_db == pytest.approx(best.worst_margin_db - second.worst_margin_db, abs=0.101)
        assert (", but " in text) == (more_db < 0)
    elif "margin is the same" in text:
        assert best.worst_margin_db == pytest.approx(second.worst_margin_db, abs=0.101)
    elif "both have" not in text:
        assert value(re.search(rf"margin of {NUMBER} dB", text)[1]) == pytest.approx(best.worst_margin_db, abs=0.051)


def check_unused_carriers(study, clause):
    """The clause is there exactly when the leader would not lead with carriers that every reuse divides."""
    totals = [
        fresh(each).users_per_cell * each.scenario.cell_count * (84 // each.scenario.reuse) for each in study.ranked
    ]
    assert bool(clause) == (max(totals) > totals[0])
    if clause:
        assert named_in(study, clause) == [study.ranked[totals.index(max(totals))]]


def check_finding(study, seen):
    text, results = headline.finding(study), {each.key: fresh(each) for each in study.columns}
    users = {key: each.users_total if "in total" in text else each.users_per_cell for key, each in results.items()}
    assert text.startswith("No design") == (not any(users.values()))
    if not any(users.values()):
        seen["nobody"] += 1
        return
    unused = "".join(re.findall(" only because [^;]*", text))
    text = text.replace(unused, "")
    check_unused_carriers(study, unused)
    assert unused or ("gain margin" in text) != study.scenario.is_limited
    best, *others = named_in(study, text.split(";")[0])
    assert results[best.key].users_total == max(each.users_total for each in results.values())
    idle = sum(not each for each in users.values())
    said = re.search(r"(\d+) (?:other|of the \d) designs", text)
    assert idle == (int(said[1]) if said else int("nobody" in text))
    if not others:
        assert value(re.search(rf"carr\w+ {NUMBER} user", text)[1]) == users[best.key] == sum(users.values())
    elif found := re.search(rf"as many users as .*?, {NUMBER} (per beam per carrier|in total)", text):
        assert value(found[1]) == users[best.key] == users[others[0].key]
        seen["tie"] += 1
    else:
        first, second = map(value, re.search(rf"{NUMBER} against {NUMBER} (?:per|in)", text).groups())
        assert [first, second] == [users[best.key], users[others[0].key]] == sorted(users.values())[::-1][:2]
        ratio = re.search(rf"{NUMBER}×", text)
        assert first / second == (pytest.approx(value(ratio[1]), rel=0.035) if ratio else pytest.approx(1, abs=0.01))
    if not unused or results[best.key].has_dead_spot:
        check_coverage(text, results[best.key], results[others[0].key] if others else None, seen)


def check_warnings(study, seen):
    dead = []
    for caveat in caveats.comparison_caveats(study):
        if found := re.search(
            rf"on {PERCENT} of the area.* with {PERCENT} outage, is (?:(\d+)° off|at nadir)", caveat.text
        ):
            (column,) = named_in(study, caveat.text)
            result, strongest = fresh(column), fresh(column, serving="strongest")
            assert is_percent_of(found[1], result.dead_share)
            assert is_percent_of(found[2], result.worst_place_outage)
            assert int(found[3] or 0) == round(result.worst_place.off_nadir_deg)
            assert bool(caveat.offer) == (strongest.users_per_cell > 0 and strongest.worst_place_outage <= 0.5)
            dead.append(column)
            seen["mended" if caveat.offer else "unmended"] += 1
        if found := re.search(rf"would carry {NUMBER} users", caveat.text):
            (column,) = named_in(study, caveat.text)
            after = Study(study.document.edited(caveat.step)[0])  # as the button does it
            (mended,) = (each for each in after.columns if each.key == column.key)
            assert (fresh(column).users_per_cell, fresh(mended).users_per_cell) == (0, value(found[1]))
            assert value(found[1]) >= 5
            seen["way out"] += 1
        if found := re.search(r"Reuse (\d) gives each beam (\d) of the (\d) carriers, and leaves (\d)", caveat.text):
            reuse, each, carriers, left = map(int, found.groups())
            assert (reuse * each + left, 0 < left < reuse) == (carriers, True)
            seen["left over"] += 1
    assert dead == [each for each in study.columns if fresh(each).users >= 1 and fresh(each).worst_place_outage > 0.5]


def check_design(column, seen):
    note, limit, result = " ".join(caveats.design_notes(column)), headline.limit_words(column), fresh(column)
    assert bool(limit) == (result.users_per_cell > 0)
    assert ("dead spots" in limit) == (column.scenario.is_limited and result.users >= 1 and result.has_dead_spot)
    if "in shadow" in note or "in the clear" in note:
        unshadowed = fresh(column, environment="uniform", shadow_probability=0)
        assert (unshadowed.users_per_cell > 0) == ("in shadow" in note)
        seen["shadow" if "in shadow" in note else "clear"] += 1
    if "power would not help" in note:
        assert not any(fresh(column, terminal_eirp_dbm=dbm).users_per_cell for dbm in (30, 50, 70))
    if "hole" in note or "more than 30 dB" in note:
        assert result.has_hole
        seen["hole"] += 1
    if found := re.search(rf"(\d+) dBm would carry {NUMBER}", result.zero_reason or ""):
        assert fresh(column, terminal_eirp_dbm=found[1]).users_per_cell == pytest.approx(value(found[2]), abs=1)
    if "a larger aperture" in limit:
        assert fresh(column, aperture_wavelengths=1.05 * column.scenario.aperture_wavelengths).users > result.users
        seen["larger aperture"] += 1


@pytest.mark.exhaustive
@pytest.mark.parametrize("first_seed", [0, 150])
def test_every_claim_in_varied_studies(first_seed):
    seen = Counter()
    for seed in range(first_seed, first_seed + 150):
        study = varied_study(seed)
        said = " ".join([headline.finding(study), headline.assumptions(study), *caveats.warnings(study)])
        try:
            assert not re.search(r"\b1 users|\b1 cells|\bnan\b|\binf\b|None|−0\.0 |1\.00×|[a-z]_[a-z]|  | [,.]", said)
            assert ">1</strong> users" not in summary.cards(study)
            check_finding(study, seen)
            check_warnings(study, seen)
            for column in study.columns:
                check_design(column, seen)
        except AssertionError as error:
            raise AssertionError(f"Seed {seed}: {said}") from error
        seen[f"{len(study.columns)} designs"] += 1
    kinds = "nobody", "tie", "hole", "dead leader", "mended", "unmended", "way out", "left over", "shadow", "clear"
    assert min(seen[kind] for kind in (*kinds, "larger aperture", "6 designs")) >= 1, seen


@pytest.mark.parametrize("address", ["", "model=real&outside_load=0"])
def test_more_beams_carry_more_where_the_card_says_to_try_them(address):
    column = Study(Document.at(f"designs=tapered&{address}")[0]).columns[0]
    assert "try more beams" in headline.limit_words(column)
    assert evaluate(resized(column.scenario, 27)).designs["tapered"].users_total > column.result.users_total
