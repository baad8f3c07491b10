"""One file of an archive, as far as it could be read."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from pathlib import Path

from rfix._archive.read.walking import Found
from rfix._archive.source import Source
from rfix._core.problems import Problem
from rfix._core.qso import Qso
from rfix._files.text import Text
from rfix._formats.adif.file import AdifFile
from rfix._formats.cabrillo.file import CabrilloFile
from rfix._formats.logbooks.read import Logbook


@dataclass(frozen=True)
class Reading:
    """The options that bear on reading."""

    fixed: Mapping[str, str] = field(default_factory=dict)
    phone_mode: str = ""
    digital_mode: str = ""
    call_column: int | None = None


@dataclass(eq=False)
class File:
    found: Found
    path: Path | None = None  # the real one, unless it is from a ZIP
    kind: str = "other"  # the name of its format
    why_left: str = ""  # why its QSOs, if it has any, are not used
    is_trouble: bool = False  # it was left although the user will want it
    is_logbook_database: bool = False  # even if it could not be read
    problems: list[Problem] = field(default_factory=list)
    conversion_problems: list[Problem] = field(default_factory=list)  # only matter to a logbook

    # For a file that was read.
    text: Text | None = None
    digest: bytes = b""  # of its content
    contents: Source | None = None
    rewritable: AdifFile | CabrilloFile | Logbook | None = None
    is_read_only: bool = False  # `rewritable` stands for another form, so it gets no copy
    is_bare: bool = False  # Cabrillo lines with no header, as in a logger's working file
    is_by_satellite: bool = False  # an entry, whose lines have no room to say so
    in_other_units: list[Qso] = field(default_factory=list)  # their FREQ was read as kHz or Hz
    program: str = ""  # that wrote an ADIF file, in upper case
    station: str = ""
    contest: str = ""

    @property
    def name(self) -> str:
        return self.found.name

    def accept_placed(self) -> None:
        """A record with no valid time can be mended once another file has shown which QSO it is."""
        if (
            self.contents
            and self.contents.placed
            and isinstance(self.rewritable, AdifFile | Logbook)
        ):
            self.rewritable.accept(self.contents.placed)
