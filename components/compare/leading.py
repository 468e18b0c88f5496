"""What the tab leads with: the CDMA users or, while SINR is selected, the throughput with one user per channel."""

from markupsafe import Markup

from ..kit.state.columns import Column
from ..kit.state.study import Study
from ..kit.text import caveats, headline, summary
from ..kit.text.markup import edit_button, join, tag
from . import channel_words as channel


def is_throughput(study: Study) -> bool:
    return study.view.curves == "sinr" and bool(study.columns)


def finding(study: Study) -> str:
    return channel.finding(study) if is_throughput(study) else headline.finding(study)


def context(study: Study) -> Markup:
    """Returns the lines under the finding, on what it assumes."""
    if not is_throughput(study):
        return summary.context(study)
    to_cdma = edit_button("Show the CDMA capacity", "", curves="outage")
    return tag("p", channel.sinr_model_words(study), " ", to_cdma, ".")


def warning_box(study: Study) -> Markup:
    if not is_throughput(study):
        return summary.warning_box(study)
    return join(map(summary.offered, caveats.antenna_caveats(study)))


def _throughput(study: Study, column: Column) -> Markup:
    """Returns the body of a design's card."""
    result, before = channel.result_of(study, column), study.before(column)
    then = channel.result_of(study, before) if before else None

    def figure(name: str) -> Markup:
        value = getattr(result, name)
        change = summary.change(value, getattr(then, name), channel.rate_digits(value)) if then else None
        return join([channel.rate(value), change])

    per_beam = tag("strong", figure("mbit_per_s_per_beam"), id=f"throughput-{column.key}")
    facts = {"kbit/s/km²": figure("kbit_per_s_per_km2"), "SINR at 5%": f"{channel.points([result.sinr_db.p5])} dB"}
    return join(
        [
            tag("p.users", tag("span", per_beam, " ", tag("span.unit", "Mbit/s per beam"))),
            tag("dl", *(tag("div", tag("dt", name), tag("dd", value)) for name, value in facts.items())),
        ]
    )


def cards(study: Study) -> Markup:
    return summary.cards(study, _throughput) if is_throughput(study) else summary.cards(study)
