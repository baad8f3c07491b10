"""Files in no format that rfix knows. Any that may hold QSOs is named, with the way out."""

import re

from rfix._files.foreign import AS_ADIF, Foreign

COUNTRY_FILE = Foreign("a", "country file", "", may_hold_qsos=False)
DEFINITION = Foreign("a", "DXLog.net definition", "", may_hold_qsos=False)
OTHER = Foreign("some", "other", "", may_hold_qsos=False)

_NOT_READ = "its QSOs are not read, so export them as ADIF"
_CT = Foreign("a", "CT log as text", f"{_NOT_READ}, as LogConv can from CT's .BIN file")
_TABLE = Foreign("a", "table of QSOs", f"{_NOT_READ} from the program that wrote it")
_LIST = Foreign("a", "text that lists QSOs", f"{_NOT_READ} from the program that wrote it")
_BINARY_LOG = Foreign("a", "binary file with call signs", f"if it is a log, {AS_ADIF}")

_CALL = r"(?:[A-Z]{1,2}|\d[A-Z]|[A-Z]\d)\d[A-Z]{1,4}"
_HAS_CALL = re.compile(rf"\b{_CALL}\b")
_HAS_TIME = re.compile(r"(?<![\d.])(?:[01]\d|2[0-3]):?[0-5]\d(?::?[0-5]\d)?(?![\d.])")
_CT_LINE = re.compile(r" *\d\d?-[A-Z]{3}-\d\d +\d{4} +\d+ +\d+ +[A-Z]+ ")
_CALL_COLUMN = re.compile(r'(?:^|[,;\t])"?CALL(?: ?_?SIGN)?"?(?:[,;\t]|$)')
_STORED_CALL = re.compile(rb"(?<![A-Z\d])[A-Z\d]?[A-Z]\d[A-Z]{2,4}(?=[\0 ])")  # rare by chance
# A country file starts with a country, or with N1MM's remarks. Other files may only quote one.
_COUNTRY = re.compile(
    r"(?:\s*#.*\n)*\s*(?:[A-Z\d][^:\n]{0,40}:\s*\d+:\s*\d+:\s*(?:AF|AS|EU|NA|OC|SA)\s*:\s*-?\d"
    r"|\*?[\w/]+,[^,\n]+,\d+,(?:AF|AS|EU|NA|OC|SA),\d+,\d+,)"
)
_DEFINITION = re.compile(r"(?m)^CONTESTNAME *=")
_MEDIA = re.compile(rb"\xff\xd8\xff|\x89PNG|GIF8|RIFF|ID3|OggS|fLaC|....ftyp|\x7fELF", re.DOTALL)

_SEVERAL = 3  # lines or calls; a letter or a summary sheet may mention one or two
_LINES_LOOKED_AT = 400


def kind_of_text(head: str) -> Foreign:
    """`head` is the start of the file in upper case."""
    if _COUNTRY.match(head):
        return COUNTRY_FILE
    if _DEFINITION.search(head):
        return DEFINITION
    lines = [line for line in head.split("\n") if line.strip()][:_LINES_LOOKED_AT]
    qsos = [line for line in lines if _HAS_CALL.search(line) and _HAS_TIME.search(line)]
    if any(map(_CT_LINE.match, qsos)):
        return _CT
    if any(map(_CALL_COLUMN.search, lines[:_SEVERAL])) and any(map(_HAS_CALL.search, lines)):
        return _TABLE
    is_list = len(qsos) >= _SEVERAL or len(qsos) == len(lines) > 0
    return _LIST if is_list else OTHER


def kind_of_binary(head: bytes) -> Foreign | None:
    """CT, NA, WriteLog and Win-Test keep their calls as plain text, some in UTF-16."""
    if _MEDIA.match(head):
        return None
    readings = (head, head[::2], head[1::2])
    calls = max(len(set(_STORED_CALL.findall(reading))) for reading in readings)
    return _BINARY_LOG if calls >= _SEVERAL else None
