"""Which mode a line's code stands for, as far as the options, the contest and the file say."""

import re

from rfix._contests.template import Template
from rfix._core.modes import VAGUE, cabrillo_code
from rfix._formats.cabrillo.read import Cabrillo

_DG_LINE = re.compile(r"QSO:? *\S+\s+D[GI]\s", re.IGNORECASE)
_NOT_RTTY = re.compile(r"^(?!.*(?:RTTY|\bRY\b)).*(?:PSK|FT[48]|HELL\b)")


def meanings(file: Cabrillo, template: Template, phone: str, digital: str) -> dict[str, str]:
    """Mode names by code. An empty name is a digital mode that cannot be told."""
    allowed = template.modes or template.usual_modes
    has_no_rtty = ("DG" in allowed and "RY" not in allowed) or bool(
        _NOT_RTTY.match(file.headers.get("CONTEST", ""))
    )
    by_code = {
        "PH": phone or "SSB",
        "RY": template.digital_mode or ("" if has_no_rtty else "RTTY"),
        "DG": digital or template.digital_mode,
    }
    if digital and not _DG_LINE.search(file.text.content):  # else the file tells the two apart
        by_code["RY"] = digital
    names = {word: by_code[code] for word, code in VAGUE.items()}
    if template.digital_mode.startswith("PSK"):
        names["PS"] = template.digital_mode
    for name, code in template.mode_codes.items():
        if code not in VAGUE and cabrillo_code(name) == "DG" and name not in VAGUE:
            names[code] = name
    return names
