"""The built-in contests in data/, and finding one by the name that somebody typed."""

import re
import tomllib
from collections.abc import Collection, Iterable, Iterator
from dataclasses import replace
from functools import cache
from typing import Any, NamedTuple

from rfix.contests.exchange.model import ANY_EXCHANGE, Pattern
from rfix.contests.exchange.places import Parties
from rfix.contests.template import Template, data_file
from rfix.model.bands import BANDS, BY_NAME
from rfix.model.modes import family
from rfix.model.problems import OptionError, quoted
from rfix.model.times import date_of

# What may stand in a contest's name, and the Cabrillo mode it stands for.
MODE_WORDS = {
    "CW": "CW",
    "SSB": "PH",
    "PHONE": "PH",
    "PH": "PH",
    "RTTY": "RY",
    "RY": "RY",
    "DIG": "RY",
    "DATA": "DG",
}
_BAND_SETS = {
    "hf": "160m 80m 40m 20m 15m 10m",
    "80-10": "80m 40m 20m 15m 10m",
    "vhf": " ".join(
        band.name for band in BANDS if band.low >= BY_NAME["6M"].low and band.designators
    ),
}
# Parties change their exchange over the years, and loggers add to it.
_PARTY_EXCHANGES = ("rst loc", "nr loc", "name loc", "rst nr loc")
_NAME_LINES = re.compile(r"^(?:names|title|adif|aliases) = (.*\")", re.MULTILINE)
_NOISE = re.compile(r"[CK]ONTEST|\bTHE\b|\bMIXED\b|(?<!\d)(?:19|20)\d\d(?![A-Z\d])|[^A-Z\d\n]")
_SHORTEST_WITHOUT_DX = 8  # ARRL is not the ARRL DX Contest, but Hungarian is the Hungarian one

_DX = re.compile(r"(?<![A-Z])DX(?![A-Z])")
_MODE_WORD = re.compile(rf"(?<![A-Z])({'|'.join(MODE_WORDS)})(?![A-Z])|(CW|SSB|RTTY)$")
# For a mixed-mode entry POST puts junk in the mode's place.
_JUNK = re.compile(r"-(?!\d+M?$)[^-]{1,2}$")


# The tables in data/. Only the rows that are asked for are parsed, which keeps start-up quick.


def key(name: str) -> str:
    """A name without what people vary: case, punctuation, a year and the word "contest"."""
    plain = _NOISE.sub("", name.upper().replace("_", " ")).replace("WORLDWIDE", "WW")
    return re.sub(r"(?<=\d)M(?:ETER|ETRE|T)S?", "M", plain)


@cache
def _blocks() -> list[str]:
    files = (data_file(f"data/{name}.toml") for name in ("major", "parties", "others"))
    return [block for file in files for block in file.read_text("ascii").split("[[contest]]\n")[1:]]


@cache
def _index() -> dict[str, list[int]]:
    """The numbers of the rows that have each name."""
    numbers, names = [], []
    for number, block in enumerate(_blocks()):
        lines = _NAME_LINES.findall(
            block.replace("\nadif", "\n#") if "vague_adif" in block else block
        )
        own = '"'.join(line[line.index('"') + 1 :] + " " for line in lines).split('"')[::2]
        names += own
        numbers += [number] * len(own)
    text = "\n".join(names)
    exact: dict[str, list[int]] = {}
    loose: dict[str, list[int]] = {}
    short_keys = key(text.replace(" DX ", " ")).split("\n")
    for number, whole, short in zip(numbers, key(text).split("\n"), short_keys, strict=True):
        exact.setdefault(whole, []).append(number)
        if short != whole and len(short) >= _SHORTEST_WITHOUT_DX:
            loose.setdefault(short, []).append(number)
    return loose | exact


def template_named(name_key: str) -> list[Template]:
    """The editions of the contest that has this name, by key()."""
    rows = dict.fromkeys(_index().get(name_key, ())) if name_key else {}
    return [template for number in rows for template in _row(number)]


def every_template() -> list[Template]:
    return [template for number in range(len(_blocks())) for template in _row(number)]


@cache
def _row(number: int) -> tuple[Template, ...]:
    return tuple(_editions(tomllib.loads(f"[contest]\n{_blocks()[number]}")["contest"]))


def _patterns(row: dict[str, Any]) -> tuple[Pattern, ...]:
    texts = row.get("exchange", [])
    texts = [texts] if isinstance(texts, str) else texts
    if row.get("party"):
        texts = [*texts, *_PARTY_EXCHANGES]
    parties = Parties(*(tuple(row.get(name, "").split()) for name in ("counties", "same_weekend")))
    patterns = (each._replace(parties=parties) for t in texts for each in Pattern.alternatives(t))
    return tuple(dict.fromkeys(patterns)) or ANY_EXCHANGE


def _editions(row: dict[str, Any]) -> Iterator[Template]:
    patterns, names, aliases = _patterns(row), row["names"], row.get("aliases", [])
    bands = _BAND_SETS.get(row.get("bands", ""), row.get("bands", ""))
    earlier = row.get("earlier_adif", {"ids": [""] * len(names), "until": 0})
    later = row.get("later_modes", {"modes": "", "from": 0})
    for index, name in enumerate(names):
        by_name = MODE_WORDS.get(name.split("-")[-1], "") if names[1:] else ""
        yield Template(
            name=name,
            title=row["title"],
            adif_id=row["adif"][index] if "adif" in row else "",
            sent=patterns,
            received=patterns,
            is_thin=row.get("thin", False),
            call_column=row.get("call_column", Template.call_column),
            has_qtc=row.get("qtc", False),
            bands=tuple(BY_NAME[band] for band in bands.upper().split()),
            modes=tuple(row.get("modes", by_name).split()),
            usual_modes=tuple(row.get("usual_modes", "").split()),
            digital_mode=row.get("digital", ""),
            mode_codes=row.get("mode_codes", {}),
            other_codes=tuple(row.get("other_codes", "").split()),
            dupes=tuple(row["dupes"].replace("once", "").split()) if "dupes" in row else None,
            aliases=tuple(aliases),
            family=row.get("family", ""),
            family_modes=tuple(row.get("family_modes", "").split()),
            month=row["months"][index] if "months" in row else 0,
            held=tuple(row.get("held", ())),
            earlier_adif_id=(earlier["ids"][index], earlier["until"]),
            later_modes=(tuple(later["modes"].split()), later["from"]),
            scoring=row.get("scoring"),
        )


class Clues(NamedTuple):
    """What the QSOs say about the edition of a contest."""

    modes: Collection[str] = ()  # Cabrillo's codes
    year: int = 0
    month: int = 0

    @classmethod
    def of(cls, modes: Collection[str], minutes: Iterable[int]) -> "Clues":
        """The date is the middle QSO's, which a mistyped one does not move."""
        if not (times := sorted(minutes)):
            return cls(modes)
        middle = date_of(times[len(times) // 2])
        return cls(modes, middle.year, middle.month)


def _readings(name: str) -> Iterator[tuple[list[Template], str]]:
    """What a name may mean, with the mode that it states. The whole name always comes first."""
    names = dict.fromkeys((name, _DX.sub(" ", name)))
    for each in names:
        yield template_named(key(each)), ""
    for each in names:
        if match := _MODE_WORD.search(each):
            mode = MODE_WORDS[match[1] or match[2]]
            found = template_named(key(each[: match.start()] + " " + each[match.end() :]))
            yield [t for t in found if _may_have(t, mode)] and found, mode
    if _JUNK.search(name) and len(found := template_named(key(_JUNK.sub("", name)))) > 1:
        yield found, ""


def _may_have(template: Template, mode: str) -> bool:
    modes = template.modes or template.usual_modes
    return family(mode) in map(family, modes) if modes else family(mode) != "digital"


def find(name: str, clues: Clues, *, doubt_edition: bool = False) -> Template | None:
    """The contest with this name. The clues pick the edition where the name does not.

    With `doubt_edition` they also overrule the name: POST takes the mode in it from a menu, and
    the month from the day on which it is run.
    """
    name = name.upper()
    found, mode = next((reading for reading in _readings(name) if reading[0]), ([], ""))
    if not found:
        return None
    if not mode and (word := _MODE_WORD.search(name)):
        mode = MODE_WORDS[word[1] or word[2]]
    by_name = (t for t in found if key(name) in (key(t.name), key(t.adif_id)))
    by_mode = (t for t in found if t.modes == (mode,))
    stated = found[0] if len(found) == 1 else next(by_name, None) or next(by_mode, None)
    if stated:
        found = template_named(key(stated.family)) if doubt_edition and stated.family else [stated]
    if stated and (len(found) == 1 or _suits(stated, clues)):
        chosen = stated
    else:
        chosen = next((t for t in found if _suits(t, clues)), stated) or _any_edition(found)
    earlier_id, until = chosen.earlier_adif_id
    return replace(chosen, adif_id=earlier_id) if 0 < clues.year <= until else chosen


def _suits(edition: Template, clues: Clues) -> bool:
    if edition.month:
        return edition.month == clues.month
    return len(edition.modes) == 1 and set(edition.modes) == set(clues.modes)


def _any_edition(editions: list[Template]) -> Template:
    """What can be said of a contest whose edition is not known."""
    first = editions[0]
    modes = tuple(
        dict.fromkeys(
            mode for edition in editions for mode in (*edition.modes, *edition.family_modes)
        )
    )
    name = first.family or first.title.upper()
    return replace(first, name=name, adif_id="", modes=modes, earlier_adif_id=("", 0), scoring=None)


def require(name: str, clues: Clues) -> Template:
    """As find(), for a name given as an option."""
    if template := find(name, clues):
        return template
    raise not_found("contest", name, [])


def not_found(what: str, name: str, more_names: list[str]) -> OptionError:
    from difflib import get_close_matches

    names = {key(known): known for known in [t.name for t in every_template()] + more_names}
    near = ", ".join(names[each] for each in get_close_matches(key(name), names, 5, 0.5))
    hint = f"near names: {near}; " if near else ""
    return OptionError(f'no {what} is named {quoted(name)}; {hint}"rfix contests" lists them all')
