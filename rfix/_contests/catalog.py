"""The built-in contests, and finding one by the name that somebody typed."""

import re
import tomllib
from collections.abc import Collection, Iterable, Iterator
from dataclasses import replace
from functools import cache
from typing import Any, NamedTuple

from rfix._bands import BY_NAME
from rfix._contests import data_file
from rfix._contests.template import Template
from rfix._exchange import places
from rfix._exchange.pattern import Pattern
from rfix._problems import OptionError, quoted
from rfix._times import date_of

# What may end a contest's name, and the Cabrillo mode it stands for.
_SUFFIXES = {"CW": "CW", "SSB": "PH", "PHONE": "PH", "PH": "PH", "RTTY": "RY", "RY": "RY"}
_NOISE = re.compile(r"CONTEST|\bTHE\b|\bMIXED\b|\b(?:19|20)\d\d\b|[^A-Z\d]")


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


def _key(name: str) -> str:
    return _NOISE.sub("", name.upper().replace("_", " "))


@cache
def _table() -> dict[str, Any]:
    return tomllib.loads(data_file("contests.toml").read_text("ascii"))


@cache
def _adif_ids() -> dict[str, str]:
    lines = data_file("adif_ids.txt").read_text("ascii").splitlines()
    return {_key(line): line for line in lines if not line.startswith("#")}


def adif_id(name: str) -> str:
    """ADIF's own spelling of a contest name, if its list has the name."""
    return _adif_ids().get(_key(name), "")


def _editions(row: dict[str, Any]) -> Iterator[Template]:
    patterns = (Pattern.parse(row["exchange"]),)
    bands = _table()["band_sets"].get(row.get("bands"), row.get("bands", ""))
    earlier = row.get("earlier_adif", {"id": "", "until": 0})
    for index, name in enumerate(row["names"]):
        yield Template(
            name=name,
            adif_id=row["adif"][index] if "adif" in row else adif_id(name),
            sent=patterns,
            received=patterns,
            call_column=row.get("call_column", Template.call_column),
            has_qtc=row.get("qtc", False),
            bands=tuple(BY_NAME[band] for band in bands.upper().split()),
            modes=tuple(row.get("modes", _SUFFIXES.get(name.split("-")[-1], "")).split()),
            dupes=tuple(row.get("dupes", Template.dupes)),
            aliases=tuple(row.get("aliases", ())),
            month=row["months"][index] if "months" in row else 0,
            earlier_adif_id=(earlier["id"], earlier["until"]),
        )


@cache
def contests() -> tuple[Template, ...]:
    return tuple(template for row in _table()["contest"] for template in _editions(row))


@cache
def parties() -> tuple[Template, ...]:
    row = _table()["qso_parties"]
    patterns = tuple(map(Pattern.parse, row["exchange"]))
    own_rules = {template.name: template for template in contests()}
    templates = []
    for (kind, code), place in places.table().items():
        if kind == "state":
            name = f"{code}-QSO-PARTY"
            template = own_rules.get(name) or Template(name, adif_id(name), patterns, patterns)
            spellings = (f"{code}QP", f"{place.name} QSO Party", f"State QSO Party - {code}")
            aliases = (*spellings, *row["aliases"].get(code, ()))
            templates.append(replace(template, aliases=aliases))
    return tuple(templates)


def _named(key: str) -> list[Template]:
    for group in (contests, parties):
        found = [t for t in group() if key and key in map(_key, (t.name, t.adif_id, *t.aliases))]
        if found:
            return found
    return []


def find(name: str, clues: Clues, *, doubt_edition: bool = False) -> Template | None:
    """The contest with this name. The clues pick the edition where the name does not.

    With `doubt_edition` they also overrule the name: POST takes the mode in it from a menu, and
    the month from the day on which it is run.
    """
    key = _key(name)
    found, mode = _named(key), ""
    for suffix, code in _SUFFIXES.items():
        if not found and key.endswith(suffix):
            found, mode = _named(key.removesuffix(suffix)), code
    if not found:
        # For a mixed-mode entry POST puts junk in the mode's place.
        found = _named(_key(name.rpartition("-")[0]))
        if len(found) < 2:
            return None
    stated = next((template for template in found if template.modes == (mode,)), None)
    stated = found[0] if len(found) == 1 else stated
    if stated and doubt_edition and stated.aliases:
        found = _named(_key(stated.aliases[0]))
    elif stated:
        found = [stated]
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
    modes = tuple(mode for edition in editions for mode in edition.modes)
    return replace(first, name=first.aliases[0], adif_id="", modes=modes)


def require(name: str, clues: Clues) -> Template:
    """As find(), for a name given as an option."""
    if template := find(name, clues):
        return template
    raise not_found("contest", name, [])


def not_found(what: str, name: str, more_names: list[str]) -> OptionError:
    from difflib import get_close_matches

    names = {_key(known): known for known in [t.name for t in contests() + parties()] + more_names}
    near = ", ".join(names[key] for key in get_close_matches(_key(name), names, 5, 0.5))
    hint = f"near names: {near}; " if near else ""
    return OptionError(f'no {what} is named {quoted(name)}; {hint}"rfix contests" lists them all')
