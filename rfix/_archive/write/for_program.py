"""The further files that bring the changes of an ADIF logbook into the user's logbook program."""

from collections.abc import Iterator
from pathlib import PurePosixPath

from rfix._archive.read import marks
from rfix._archive.write import outcomes
from rfix._core.bands import MHZ, parse_frequency
from rfix._core.problems import Problem
from rfix._core.results import RepairResult
from rfix._formats.adif.file import AdifFile
from rfix._formats.logbooks.changes import Change
from rfix._formats.logbooks.statement import SERVERS, Server, statements

_NOTHING_TO_DO = "-- There is no frequency to put back, so there is nothing to run.\n"


def server_of(program: str) -> Server | None:
    """`program` is what the export's header says."""
    return next((server for server in SERVERS if server.name.upper() in program), None)


def sql_files(
    server: Server,
    file: AdifFile,
    place: str,
    result: RepairResult,
    problems: list[Problem],
) -> Iterator[tuple[str, bytes]]:
    """Each with the name that it should have. `place` is that of the mended export."""
    changes = [
        Change(qso, *parse_frequency(outcomes.new_value(row), MHZ))
        for qso, row in zip(file.qsos, result._rows(), strict=True)
        if qso and outcomes.is_restored(row)
    ]
    texts, left_out = statements(server, filter(None, file.qsos), changes)
    for qso, why in left_out.items():
        message = (
            f"{qso} is not in the SQL statement, since {why}; "
            f"set its frequency by hand in {server.name}"
        )
        problems.append(Problem(qso.file, qso.line, "not-in-sql", message))
    stem = PurePosixPath(place).stem
    for number, text in enumerate(texts or [_NOTHING_TO_DO], 1):
        sealed = marks.Sealed(marks.SQL_TITLE)
        sealed.write([text.encode()])
        yield f"{stem}-{number}.sql" if texts[1:] else f"{stem}.sql", sealed.finish()
