"""The commands for one contest's entry: export, import, check, score and contests."""

import os
from typing import Any

import click

import rfix
from rfix.cli import options
from rfix.cli.base import PROBLEMS, define, unless_closed


@define("export", 'rfix export cwo.log --format CW-OPEN --call N0CALL --sent "# PAT" -o N0CALL.cbr')
@click.argument("logs", nargs=-1, required=True, metavar="LOG...")
@options.output
@options.line_format
@options.value("--date", "DATE", "The contest's year, month or day, in a log that holds several.")
@options.value("--call", "CALL", "Your call. An ADIF file may supply it.")
@options.value("--sent", "TEXT", "The exchange you sent, less the report; # is the QSO number.")
@options.pairs("--header", "headers", "TAG=VALUE", "A header line to add", "CATEGORY-POWER=LOW")
@click.option(
    "--cabrillo-version",
    type=click.Choice(["2", "3"]),
    default="3",
    help="The version to write.  [default: 3]",
)
@options.flag("--score", help="Work out the score, and write it as CLAIMED-SCORE.")
@options.cty
@options.messages
def export(logs: tuple[str, ...], cabrillo_version: str, **given: Any) -> None:
    """Write a log as Cabrillo, with exact frequencies.

    Each LOG is a logger's own file or an ADIF file. A QSO that is in several is
    written once. The result is checked as "rfix check" would.
    """
    from rfix.cli.job import Job, as_inputs

    job = Job.take(given, *logs)
    version = int(cabrillo_version)
    result = rfix.export_cabrillo(as_inputs(logs), cabrillo_version=version, **given)
    job.write(result.data)
    job.finish(result.problems, result.summary)


@define("import", "rfix import in.cbr --to tlf -o contest.log")
@click.argument("cabrillo")
@click.option(
    "--to",
    type=click.Choice(["tlf", "xlog"], case_sensitive=False),
    required=True,
    help="The logger.",
)
@click.option("-o", "--output", metavar="FILE|FOLDER", help="Write here, not to standard output.")
@options.value("--digital-mode", "MODE", "For Xlog, the mode of DG lines.")
@options.reading
@options.cty
@options.messages
def import_(cabrillo: str, **given: Any) -> None:
    """Turn a Cabrillo file into a TLF or Xlog log.

    With -o, TLF's QTC files are written beside the log. No existing file is replaced.
    """
    from pathlib import Path

    from rfix.cli.job import Job, as_input
    from rfix.files.save import Output

    job = Job.take(given, cabrillo, replaces=False)
    result = rfix.import_cabrillo(as_input(cabrillo), qtc=bool(job.output), **given)
    qtc_files = []
    if job.output:
        if os.path.isdir(job.output) or job.output.endswith(("/", os.sep)):
            job.output = os.path.join(job.output, result.file_name)
        log = Path(job.output)
        if log.name in result.qtc_files:
            raise click.UsageError(f"{log.name} is the name of a QTC file; choose another.")
        qtc_files = [
            Output(log.with_name(name), data, replace=False)
            for name, data in result.qtc_files.items()
        ]
    job.write(result.data, qtc_files)
    job.finish(result.problems, result.summary + (f" (in {job.output})" if job.output else ""))


@define("check", "rfix check N0CALL.cbr --definition SA10MC.txt --cty CTY.DAT")
@click.argument("file")
@options.reading
@options.cty
@click.option("-o", "--output", metavar="FILE", help="Also save all the findings here.")
@options.messages
def check(file: str, **given: Any) -> None:
    """Find what a sponsor's robot would object to, or LoTW.

    FILE is a Cabrillo entry or an ADIF file. Faults give exit status 3; notes do not. With
    --definition an entry's QSO points are counted too.
    """
    from rfix.cli.job import Job, as_input, render, write_all
    from rfix.files.load import load
    from rfix.formats.registry import ADIF, ADX, detect

    job, text = Job.take(given, file), load(as_input(file))
    is_adif = detect(text) in (ADIF, ADX)
    if is_adif and (used := [name for name, value in given.items() if value is not None]):
        raise click.UsageError(f"--{used[0].replace('_', '-')} is for Cabrillo; {file} is ADIF.")
    result = rfix.check_adif(text) if is_adif else rfix.check_cabrillo(text, **given)
    points = "unknown" if result.points is None else result.points
    score = f"QSO points: {points}\n" if given["definition"] else ""
    if job.output:
        findings = [*render(result.problems, verbose=True), result.summary, score]
        job.write("\n".join(findings).encode())
    with unless_closed():  # the verdict stands even if nobody reads the findings
        job.tell(result.problems, result.summary)
        write_all([], score.encode())
    if not result.passed:
        raise click.exceptions.Exit(PROBLEMS)


@define("score", "rfix score N0CALL.cbr --cty cty.dat")
@click.argument("cabrillo")
@options.output
@options.cty
@options.reading
@options.flag("--json", "as_json", help="Give everything as JSON, with what each QSO scored.")
@options.messages
def score(cabrillo: str, as_json: bool, **given: Any) -> None:
    """Work out an entry's claimed score, band by band.

    The last line is "Score: N". With -v, the QSOs that scored nothing are listed, and why.
    """
    from rfix.cli.job import Job, as_input
    from rfix.commands.score import score_as_json, score_as_table

    job = Job.take(given, cabrillo)
    result = rfix.score_cabrillo(as_input(cabrillo), **given)
    job.tell(result.problems, result.summary)
    job.write((score_as_json(result) if as_json else score_as_table(result)).encode())
    job.exit_for(result.problems)


@define("contests", "rfix contests")
@options.output
@options.messages
def contests(**given: Any) -> None:
    """List the contests and line formats that rfix knows.

    In an exchange, rst is the report, nr a serial, sp a state or province, sec a section, cq and
    itu a zone, and loc a county, state or province; a/b is one or the other, and [a] optional.
    """
    from rfix.cli.job import Job
    from rfix.cli.rewrite import aligned
    from rfix.contests.choice import contest_rows, format_rows

    job = Job.take(given)
    contests, formats = contest_rows(), format_rows()
    tables = (
        aligned([("Contest", "Exchange", "ADIF CONTEST_ID", "Scored", "Title"), *contests]),
        aligned([("TLF format", "From"), *formats]),
    )
    job.write("\n".join(tables).encode())
    job.finish((), f"{len(contests)} contests, {len(formats)} TLF formats")
