"""The sentences on how firm the ranking is."""

from engine import Scenario

from ...kit.state.study import Study
from ...kit.text import words
from ...kit.text.naming import subject, verb
from ..state.ranking import Outcome, Ranking

_SPECS = Scenario.specs()


def _standing(table: Ranking, tried: list[Outcome]) -> str:
    """Returns the sentence on who leads now, and in how many of the trials."""
    (first, second), now = table.pair, table.now
    won, lost = sum(each.first > each.second for each in tried), sum(each.first < each.second for each in tried)
    idle = sum(not each.first and not each.second for each in tried)
    counts = {
        f"{subject(first)} {verb(first, 'lead', 'leads')}": won,
        f"{subject(second)} {verb(second, 'lead', 'leads')}": lost,
        "they tie": len(tried) - won - lost - idle,
        "neither carries anybody": idle,
    }
    if now.first == now.second:
        opening, same = f"{subject(first, starts=True)} and {subject(second)} tie", counts.pop("they tie")
    else:
        opening = f"{subject(first, starts=True)} {verb(first, 'lead', 'leads')} {subject(second)}"
        same = counts.pop(next(iter(counts)))
    opening += f" now, and in {'all' if same == len(tried) else f'{same} of'} {len(tried)} trials"
    rest = [f"{outcome} in {count}" for outcome, count in counts.items() if count]
    return f"{opening}; {words.listed(rest)}." if rest else f"{opening}."


def ranking_words(study: Study) -> str:
    table = Ranking.of(study)
    if not table.pair:
        return "A ranking needs two designs, one of which carries users."
    if not table.trials.finished():
        return "The trials, each of which moves one assumption, have not been run."
    first, now = table.pair[0], table.now
    tried = [each for row in table.rows for each in row if each.is_moved]
    said = [_standing(table, tried), "Each trial moves one assumption."]
    if (worst := min(tried, key=lambda each: each.ratio)).ratio < now.ratio and worst.first + worst.second:
        unit = words.agreeing(worst.second, study.users_name)
        setting = f"{_SPECS[worst.field].label}: {worst.value}"
        said.append(f"The worst for {subject(first)} ({setting}) gives {worst.counts} {unit}.")
    for index, column in enumerate(table.pair):
        if dead := sum(each.dead_spots[index] for each in tried):
            has = f"{subject(column, starts=True)} {verb(column, 'have', 'has')}"
            idle = sum(not (each.first, each.second)[index] for each in tried)
            where = "every trial" if dead == len(tried) else words.counted(dead, "trials")
            nobody = f", and no users at all in {idle} more" if idle else ""
            said.append(f"{has} a dead spot in {where}{nobody}.")
    if len(study.columns) > 2:
        said.append("Only the two leading designs are tried.")
    return " ".join(said)
