"""The headings and sentences that answer "What would a better link buy?"."""

from engine import Scenario
from engine.inputs.relevance import idle_reason

from ...kit.state.columns import Column
from ...kit.state.study import Study
from ...kit.text import words
from ...kit.text.naming import subject
from ..state.link_tradeoffs import Gain, Improvements, capacity_maps, map_fields

_SPECS = Scenario.specs()
_LEAST_GAIN = 0.05  # users per beam per carrier; less is shown as 0.0


def link_maps_words(study: Study) -> str:
    """Returns the notes under the maps: what the crosses mean, and which axis has no effect."""
    fields, said = map_fields(study), []
    if any(each.dead.x.size for each in capacity_maps(study).values()):
        said.append("Crosses mark where a design has a dead spot.")
    idle = [_SPECS[name].label for name in fields if idle_reason(study.scenario, name)]
    return " ".join(said + [f"{name} has no effect: the environment sets it." for name in idle])


def _verdict(steps: list[Gain]) -> str:
    """Returns which step buys most for one design, of those that leave it no dead spot."""
    if not (gains := [each for each in steps if each.users >= _LEAST_GAIN]):
        return "No step adds any users"
    if not (sound := [each for each in gains if not each.has_dead_spot]):
        return "Every step that adds users leaves a dead spot"
    best = max(sound, key=lambda each: each.users)
    return f"{best.name} ({best.step}) buys most{'' if sound == gains else ' without a dead spot'}"


def improvements_words(study: Study) -> str:
    """Returns the best step for each design, in one sentence for all the designs that share it."""
    table, columns_by_verdict = Improvements.of(study), dict[str, list[Column]]()
    for column in study.columns:
        verdict = _verdict([table.gains[column][field] for field in table.possible])
        columns_by_verdict.setdefault(verdict, []).append(column)
    said = [
        f"{verdict} for {words.listed(map(subject, columns))}." if len(columns_by_verdict) > 1 else f"{verdict}."
        for verdict, columns in columns_by_verdict.items()
    ]
    if any(table.gains[each]["ebn0_db"].users * study.scale(each) <= -_LEAST_GAIN for each in study.columns):
        said.append("A higher Eb/N0 asks more of limited terminals, so more fall short.")
    return " ".join(said)


def need_heading(study: Study) -> str:
    if needed := study.view.users_needed:
        return f"What allows {words.counted(needed, 'users per beam per carrier')}"
    return "Capacity against required SINR and power-control error"
