"""The sentences that answer "What does a real system cost?"."""

import numpy as np

from ...kit.state.study import Study
from ...kit.text import words
from ...kit.text.naming import subject
from ..state.real_system import NEARLY_ALL, effect_steps, power_sweeps

_MOST_LISTED = 3  # designs; a sentence about more could not be read


def effects_words(study: Study) -> str:
    """Returns how to read the steps, and each design's users in the paper's model and in the real system."""
    table = effect_steps(study)
    steps = [(each, [int(step.users) * study.scale(each) for step in table[each]]) for each in study.columns]
    steps = [(each, users) for each, users in steps if users[0] or users[-1]]
    changes = [f"from {users[0]:,} to {users[-1]:,} for {subject(each)}" for each, users in steps]
    said = ["Each step keeps those before it. The first two change only tapered beams."]
    if 0 < len(changes) <= _MOST_LISTED:
        said.append(f"Together they take the {study.users_name} {words.listed(changes)}.")
    return " ".join(said)


def power_words(study: Study) -> str:
    """Returns the EIRP that is enough for the leading design, or else for the next one that some EIRP would serve."""
    sweeps = power_sweeps(study)
    if not (column := next((each for each in study.ranked if sweeps[each].users.any()), None)):
        return f"No terminal EIRP up to {sweeps[study.columns[0]].values[-1]:g} dBm gives any users."
    dbm, users, is_dead = sweeps[column]
    if not (sound := np.where(is_dead, 0, np.floor(users))).any():
        return f"Every terminal EIRP that gives {subject(column)} any users leaves a dead spot."
    index = int(np.argmax(sound >= NEARLY_ALL * sound.max()))
    load = words.counted(int(sound[index]) * study.scale(column), study.users_name)
    lead, gives = ("", "gives") if study.scenario.is_limited else ("If terminals were limited, ", "would give")
    most = "the most that any EIRP gives"
    if np.floor(users).max() > sound.max():
        most += " without a dead spot"
    said = f"{lead}{dbm[index]:g} dBm {gives} {subject(column)} {load}, within {1 - NEARLY_ALL:.0%} of {most}."
    if users[-1] < 0.99 * users.max() and int(users[-1]) < int(users.max()):
        said += " Past the peak, interferers are no longer held down by their own limit."
    return said
