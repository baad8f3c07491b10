"""What an entry's category lines say, in either version of Cabrillo."""

from collections.abc import Mapping

from rfix._core.bands import BY_DESIGNATOR, BY_NAME, Band


def single_band(headers: Mapping[str, str]) -> Band | None:
    version_2 = (word for word in headers.get("CATEGORY", "").split() if word in BY_NAME)
    name = headers.get("CATEGORY-BAND") or next(version_2, "")
    return BY_NAME.get(name) or BY_DESIGNATOR.get(name)
