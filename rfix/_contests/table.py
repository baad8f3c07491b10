"""The tables in data/. Only the rows that are asked for are parsed, which keeps start-up quick."""

import re
import tomllib
from collections.abc import Iterator
from functools import cache
from typing import Any

from rfix._contests.data_files import data_file
from rfix._contests.exchange.pattern import ANY_EXCHANGE, Parties, Pattern
from rfix._contests.template import Template
from rfix._core.bands import BANDS, BY_NAME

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


def named(name_key: str) -> list[Template]:
    """The editions of the contest that has this name, by key()."""
    rows = dict.fromkeys(_index().get(name_key, ())) if name_key else {}
    return [template for number in rows for template in _row(number)]


def every() -> list[Template]:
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
