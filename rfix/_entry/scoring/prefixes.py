"""Taking a call with slashes apart, and its prefix as the WPX contest counts it."""

import re

_NO_PLACE = re.compile(r"[A-Z]?|MM|AM|QRPP?|LH|LGT|AG|AE|KT|[A-Z]{4,}|\d\d+")
# Designators that have the shape of a call, for where no country file says so.
_LETTERED = re.compile(r"VP2[EMV]|VP6D|VK9[CLMNWX]|VK0[HM]|CE0[XYZ]|PY0[FST]|KH7K|FT5[WXZ]")
_UP_TO_LAST_DIGIT = re.compile(r".+\d")


def is_at_sea(call: str) -> bool:
    """Or in the air, which counts the same."""
    return call.endswith(("/MM", "/AM"))


def parts(call: str) -> tuple[str, str]:
    """The home call, and the designator if there is one: K1ABC and DL of DL/K1ABC/P."""
    first, *others = call.split("/")
    kept = [first, *(part for part in others if not _NO_PLACE.fullmatch(part))][:2]
    if len(kept) == 1:
        return first, ""
    designator, home = sorted(kept, key=_likeness_to_a_call)
    return home, designator


def _likeness_to_a_call(part: str) -> tuple[bool, int, bool]:
    return not _LETTERED.fullmatch(part), len(part), not part[-1:].isdigit()


def wpx_prefix(call: str) -> str:
    """
    >>> [wpx_prefix(call) for call in ("OE25A", "PA/N8BJQ", "K2ZR/4", "XEFTJW", "9A/W3WM")]
    ['OE25', 'PA0', 'K4', 'XE0', '9A0']
    """
    home, designator = parts(call) if "/" in call else (call, "")
    if designator.isdigit():
        return wpx_prefix(home)[:-1] + designator
    part = designator or home
    return match[0] if (match := _UP_TO_LAST_DIGIT.match(part)) else f"{part[:2]}0"
