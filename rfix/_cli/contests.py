from typing import Any

from rfix._cli import options
from rfix._cli.base import define


@define("contests", "rfix contests")
@options.output
@options.messages
def command(**given: Any) -> None:
    """List the contests and line formats that rfix knows.

    In an exchange, rst is the report, nr a serial, sp a state or province, sec a section, cq and
    itu a zone, and loc a county, state or province; a/b is one or the other, and [a] optional.
    """
    from rfix._cli.job import Job
    from rfix._cli.tables import aligned
    from rfix._contests.listing import contest_rows, format_rows

    job = Job.take(given)
    contests, formats = contest_rows(), format_rows()
    tables = (
        aligned([("Contest", "Exchange", "ADIF CONTEST_ID", "Scored", "Title"), *contests]),
        aligned([("TLF format", "From"), *formats]),
    )
    job.write("\n".join(tables).encode())
    job.finish((), f"{len(contests)} contests, {len(formats)} TLF formats")
