"""The field that names a market's countries and continents. `demand/estimating.py` writes their list."""

import csv
import re
import unicodedata
from dataclasses import dataclass
from difflib import get_close_matches
from functools import cache
from pathlib import Path
from typing import NamedTuple

from .fields import InputError, Spec, quoted

COUNTRIES_FILE = Path(__file__).with_name("countries.csv")
WORLD = "world"
_MOST_NAMED = 3  # in a sentence
_TAKES_ARTICLE = re.compile(r"^(United|Bahamas|Comoros|Gambia|Maldives|Philippines|Seychelles)|Republic|lands$")
_OTHER_NAMES = {
    WORLD: "global, worldwide, Earth",
    "Cabo Verde": "Cape Verde",
    "Czechia": "Czech Republic",
    "Democratic Republic of the Congo": "DR Congo, DRC, Congo-Kinshasa",
    "Eswatini": "Swaziland",
    "Ivory Coast": "Côte d'Ivoire",
    "Laos": "Lao PDR",
    "Macao": "Macau",
    "Myanmar": "Burma",
    "Netherlands": "Holland",
    "North Korea": "DPRK",
    "North Macedonia": "Macedonia",
    "Palestine": "Palestinian Territories",
    "Republic of the Congo": "Congo-Brazzaville, Congo Republic",
    "Russia": "Russian Federation",
    "South Korea": "Republic of Korea",
    "Timor-Leste": "East Timor",
    "Turkey": "Türkiye",
    "United Arab Emirates": "UAE",
    "United Kingdom": "UK, Britain, Great Britain",
    "United States": "United States of America",
    "Vatican": "Holy See, Vatican City",
}


class Country(NamedTuple):
    iso2: str
    iso3: str
    name: str
    continent: str


@cache
def countries() -> tuple[Country, ...]:
    """Returns the inhabited countries and territories. Russia comes twice, once for each of its continents."""
    with COUNTRIES_FILE.open(encoding="utf-8", newline="") as stream:
        return tuple(Country(**row) for row in csv.DictReader(stream))


def _other_names() -> dict[str, list[str]]:
    names: dict[str, list[str]] = {name: [] for name in (WORLD, *sorted({each.continent for each in countries()}))}
    names |= {each.name: [each.iso2, each.iso3] for each in sorted(countries(), key=lambda each: each.name)}
    for name, others in _OTHER_NAMES.items():
        names[name] += others.split(", ")
    return names


def region_options() -> dict[str, str]:
    """Returns the world, the continents and the countries, each with the words that a search should find it by."""
    return {name: " ".join([name, *others]) for name, others in _other_names().items()}


def _plain(name: str) -> str:
    """Reduces a name to its letters, without case, accents, articles or short forms."""
    letters = unicodedata.normalize("NFKD", name.replace("&", " and ")).casefold()
    words = re.sub(r"\bst\b", "saint", re.sub(r"\bthe\b", "", letters))
    return "".join(filter(str.isalnum, words))


@cache
def _by_plain_name() -> dict[str, str]:
    return {_plain(each): name for name, others in _other_names().items() for each in (name, *others)}


def _regions_in(text: str) -> list[str]:
    """Returns the region that a text names, or those that it joins with "and", "+" or spaces."""
    known, typed = _by_plain_name(), _plain(text[:200])
    for parts in ([text[:200]], re.split(r"\sand\s|[+&]", text[:200]), text[:200].split()):
        regions = [known.get(_plain(part), "") for part in parts if part.strip()]
        if regions and all(regions):
            return regions
    spellings = [each for each in known if len(typed) > 3 and typed in each]
    close = dict.fromkeys(known[each] for each in spellings or get_close_matches(typed, known, n=1, cutoff=0.7))
    advice = f"Did you mean {' or '.join(list(close)[:3])}?" if close else "Give its name or its ISO code, or world."
    raise InputError({"market": f"Market (market): {quoted(text.strip())} is not a country or a continent. {advice}"})


def market_name(market: tuple[str, ...]) -> str:
    """Names a market within a sentence, as in "India, Nepal and the Maldives"."""
    names = [f"the {name}" if name == WORLD or _TAKES_ARTICLE.search(name) else name for name in market or (WORLD,)]
    if len(names) > _MOST_NAMED:
        names[_MOST_NAMED - 1 :] = [f"{len(names) - _MOST_NAMED + 1} others"]
    return " and ".join(filter(None, [", ".join(names[:-1]), names[-1]]))


@dataclass(frozen=True, kw_only=True)
class Regions(Spec):
    """A list of countries and continents, or the world. Its value holds their usual names."""

    @property
    def allowed(self) -> str:
        return "empty, world, or countries and continents like India,Nepal"

    def parse(self, raw: object) -> tuple[str, ...]:
        items = [raw] if isinstance(raw, str) else () if raw is None else raw
        if not isinstance(items, list | tuple) or not all(isinstance(item, str) for item in items):
            raise ValueError
        texts = dict.fromkeys(text for item in items for text in re.split("[,;]", item) if text.strip(" \t\n[]"))
        regions = tuple(dict.fromkeys(region for text in texts for region in _regions_in(text)))
        return (WORLD,) if WORLD in regions else regions

    def show(self, value: tuple[str, ...]) -> str:
        return ", ".join(value) or "none"
