"""ADX, the XML form of ADIF. It is put into the ADI form, and then read like any ADIF file."""

import codecs
import re
from contextlib import suppress
from dataclasses import dataclass, field
from xml.parsers import expat

from rfix.files.text import UTF8, Text
from rfix.formats.logs import adif
from rfix.model.problems import Problem, RfixError
from rfix.model.qso import Log

_DECLARATION = re.compile(r"<\?xml[^>]*\?>")
_DECLARED = re.compile(r"""encoding\s*=\s*["']([\w.:-]+)""")
_NOT_IN_A_NAME = re.compile(r"[<>:,{}\s]")
_FIELD_DEPTH = {"HEADER": 3, "RECORD": 4}  # <ADX><RECORDS><RECORD><CALL>


def read(text: Text) -> Log:
    problems: list[Problem] = []
    log = adif.read(as_adi(text, problems))
    log.problems[:0] = problems
    return log


def as_adi(text: Text, problems: list[Problem]) -> Text:
    """Each record starts in the line in which it did, so that messages point to the right place."""
    parser, writer = expat.ParserCreate(), _Writer()
    parser.buffer_text = True
    parser.StartElementHandler = lambda name, more: writer.open(
        name, more, parser.CurrentLineNumber
    )
    parser.EndElementHandler = writer.close
    parser.CharacterDataHandler = writer.text.append

    def refuse(*_: object) -> None:
        # The format needs none, and its entities could expand without end.
        raise RfixError(f"{text.name}: this ADX file has a DOCTYPE; remove that line")

    parser.StartDoctypeDeclHandler = refuse
    try:
        parser.Parse(_xml(text), True)
    except expat.ExpatError as error:
        message = f"the XML is damaged here ({expat.ErrorString(error.code)}); the rest is not read"
        problems.append(Problem(text.name, error.lineno, "unreadable-log-line", message))
    return Text(text.name, text.path, "".join(writer.parts), UTF8)


def _xml(text: Text) -> str:
    """From the first tag on. A declared code page counts unless the file is plainly Unicode."""
    content = text.content
    declaration = _DECLARATION.search(content, 0, 4096)
    declared = _DECLARED.search(declaration[0]) if declaration else None
    if declared and not text.encoding.is_unicode:
        with suppress(LookupError, ValueError, TypeError):
            content = codecs.decode(text.spliced(()), declared[1])
    start = max(0, content.find("<"))
    xml = "\n" * content.count("\n", 0, start) + _DECLARATION.sub("", content[start:], count=1)
    return xml.rstrip("\0\x1a \r\n").encode("utf-8", "replace").decode()


@dataclass
class _Writer:
    parts: list[str] = field(default_factory=lambda: ["ADX "])
    text: list[str] = field(default_factory=list)
    _path: list[str] = field(default_factory=list)
    _fields: dict[str, str] = field(default_factory=dict)
    _name: str = ""  # of the field that is open, with its type if it is a USERDEF
    _allowed: str = ""  # that field's list or range of values, as ADI puts it after the name
    _line: int = 1  # that the parts have come to

    def open(self, element: str, attributes: dict[str, str], line: int) -> None:
        self._path.append(element := element.upper())
        self.text.clear()
        about = {name.upper(): value for name, value in attributes.items()}
        if element == "RECORD":
            self._write("\n" * (line - self._line))
        if element == "APP":
            element = f"APP_{about.get('PROGRAMID', '')}_{about.get('FIELDNAME', '')}"
        elif element == "USERDEF":
            element = about.get("FIELDNAME") or f"USERDEF{about.get('FIELDID', '')}"
        self._name = _NOT_IN_A_NAME.sub("_", element.upper())
        allowed = about.get("ENUM") or about.get("RANGE")
        self._allowed = f",{allowed}" if allowed and "FIELDID" in about else ""
        if "FIELDID" in about and about.get("TYPE", "").isalpha():
            self._name += f":{about['TYPE'][0]}"

    def close(self, _: str) -> None:
        depth, element = len(self._path), self._path.pop()
        if self._path and _FIELD_DEPTH.get(self._path[-1]) == depth:
            # A parser makes LF of the CR LF that ADIF wants.
            if (value := re.sub(r"\r?\n", "\r\n", "".join(self.text))).strip():
                self._fields.setdefault(self._name, value + self._allowed)
        elif element in _FIELD_DEPTH:
            self._write(_as_tags(self._fields) + ("<EOH>" if element == "HEADER" else "<EOR>"))
            self._fields = {}

    def _write(self, text: str) -> None:
        self.parts.append(text)
        self._line += text.count("\n")


def _as_tags(fields: dict[str, str]) -> str:
    """Logbook programs know no NAME_INTL in ADI, so it takes NAME's place where that is free."""
    tags = []
    for typed_name, value in fields.items():
        name, colon, kind = typed_name.partition(":")
        plain = name.removesuffix("_INTL")
        size = len(value.encode())
        tags.append(f"<{name if plain in fields else plain}:{size}{colon}{kind}>{value}")
    return "".join(tags)
