"""The built-in contests, and finding one by the name that somebody typed."""

import re
from collections.abc import Collection, Iterable, Iterator
from dataclasses import replace
from typing import NamedTuple

from rfix._contests import table
from rfix._contests.table import MODE_WORDS, key
from rfix._contests.template import Template
from rfix._core.modes import family
from rfix._core.problems import OptionError, quoted
from rfix._core.times import date_of

_DX = re.compile(r"(?<![A-Z])DX(?![A-Z])")
_MODE_WORD = re.compile(rf"(?<![A-Z])({'|'.join(MODE_WORDS)})(?![A-Z])|(CW|SSB|RTTY)$")
# For a mixed-mode entry POST puts junk in the mode's place.
_JUNK = re.compile(r"-(?!\d+M?$)[^-]{1,2}$")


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
        yield table.named(key(each)), ""
    for each in names:
        if match := _MODE_WORD.search(each):
            mode = MODE_WORDS[match[1] or match[2]]
            found = table.named(key(each[: match.start()] + " " + each[match.end() :]))
            yield [t for t in found if _may_have(t, mode)] and found, mode
    if _JUNK.search(name) and len(found := table.named(key(_JUNK.sub("", name)))) > 1:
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
        found = table.named(key(stated.family)) if doubt_edition and stated.family else [stated]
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

    names = {key(known): known for known in [t.name for t in table.every()] + more_names}
    near = ", ".join(names[each] for each in get_close_matches(key(name), names, 5, 0.5))
    hint = f"near names: {near}; " if near else ""
    return OptionError(f'no {what} is named {quoted(name)}; {hint}"rfix contests" lists them all')
