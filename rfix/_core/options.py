"""Checks on option values. Each value ends up in a file, so none may carry syntax into it."""

import re

from rfix._core.problems import OptionError, quoted


def checked(option: str, value: object, pattern: str, expected: str) -> str:
    """The value in upper case if it has the given shape; empty if it was not given."""
    if value is None:
        return ""
    text = str(value).strip().upper()
    if not re.fullmatch(pattern, text, re.ASCII):
        raise OptionError(f"{option} takes {expected}, not {quoted(str(value))}")
    return text


def watts(value: float | str | None) -> str:
    number = r"(?=.*[1-9])(\d{1,7}(\.\d{1,9})?|\.\d{1,9}) ?W?"
    text = checked("--power", value, number, "watts, such as 100 or 0.5").rstrip(" W")
    return text.removesuffix(".0")


def report(option: str, value: str | None) -> str:
    pattern = r"AUTO|[1-5][1-9][1-9]?[A-Z]?|5NN|[+-]\d\d?"
    return checked(option, value, pattern, "a report such as 599, or auto")


def mode(option: str, value: str | None) -> str:
    return checked(option, value, r"[A-Z\d][A-Z\d /_-]{0,29}", "a mode such as AM or PSK31")
