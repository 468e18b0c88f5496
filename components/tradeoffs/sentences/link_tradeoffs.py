"""The headings and sentences that answer "What would a better link buy?"."""

from engine import Scenario
from engine.inputs.fields import as_text
from engine.inputs.relevance import idle_reason
from engine.studies.dead_spots import dead_on_map
from engine.studies.link_sweeps import Improvement

from ...kit.state.columns import Column
from ...kit.state.study import Study
from ...kit.text import words
from ...kit.text.naming import subject
from ..state.link_tradeoffs import Allowance, leaves_dead_spot, map_fields, possible_improvements

_IMPROVEMENT_NAMES = {
    "sinr_req_db": "Coding",
    "pce_shadowed_db": "Power control",
    "shadow_probability": "Less shadowing",
    "ebn0_db": "Eb/N0",
    "terminal_eirp_dbm": "Terminal EIRP",
}
_SPECS = Scenario.specs()
_LEAST_GAIN = 0.05  # users per beam per carrier; less is shown as 0.0


def link_maps_words(study: Study) -> str:
    """Returns the notes under the maps: what the crosses mean, and which axis has no effect."""
    fields, said = map_fields(study), []
    if any(dead_on_map(each.scenario, each.design, *fields).x.size for each in study.columns):
        said.append("Crosses mark where a design has a dead spot.")
    idle = [_SPECS[name].label for name in fields if idle_reason(study.scenario, name)]
    return " ".join(said + [f"{name} has no effect: the environment sets it." for name in idle])


def improvement_words(scenario: Scenario, improvement: Improvement) -> tuple[str, str]:
    """Returns an improvement's name and its step, such as "Coding" and "4 → 3 dB"."""
    before = as_text(getattr(scenario, improvement.field)).replace("-", "−")
    return _IMPROVEMENT_NAMES[improvement.field], f"{before} → {_SPECS[improvement.field].show(improvement.value)}"


def _verdict(study: Study, column: Column, steps: list[Improvement]) -> str:
    """Returns which step buys most for one design, of those that leave it no dead spot."""
    gains = [each for each in steps if each.users_gained[column.key] >= _LEAST_GAIN * study.scale(column)]
    if not gains:
        return "No step adds any users"
    sound = [each for each in gains if not leaves_dead_spot(column, each.field, each.value)]
    if not sound:
        return "Every step that adds users leaves a dead spot"
    name, step = improvement_words(study.scenario, max(sound, key=lambda each: each.users_gained[column.key]))
    return f"{name} ({step}) buys most" if sound == gains else f"{name} ({step}) buys most without a dead spot"


def improvements_words(study: Study) -> str:
    """Returns the best step for each design, in one sentence for all the designs that share it."""
    steps, columns_by_verdict = possible_improvements(study), dict[str, list[Column]]()
    for column in study.columns:
        columns_by_verdict.setdefault(_verdict(study, column, steps), []).append(column)
    said = [
        f"{verdict} for {words.listed(map(subject, columns))}." if len(columns_by_verdict) > 1 else f"{verdict}."
        for verdict, columns in columns_by_verdict.items()
    ]
    losses = (gain for each in steps if each.field == "ebn0_db" for gain in each.users_gained.values())
    if study.scenario.is_limited and min(losses, default=0) <= -_LEAST_GAIN:
        said.append("A higher Eb/N0 asks more of limited terminals, so more fall short.")
    return " ".join(said)


def allowance_words(allowance: Allowance) -> str:
    if allowance.value_db is None:
        return "none"
    value = f"{words.number(allowance.value_db, 2)} dB"
    if allowance.is_end_of_range:
        value = f"{allowance.value_db:g} dB or more"
    return f"{value}, with a dead spot" if allowance.has_dead_spot else value


def need_heading(study: Study) -> str:
    if needed := study.view.users_needed:
        return f"What allows {words.counted(needed, 'users per beam per carrier')}"
    return "Capacity against required SINR and power-control error"
