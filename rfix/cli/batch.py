from typing import TYPE_CHECKING, Any

import click

from rfix.cli import options
from rfix.cli.base import define, keep, unless_closed

if TYPE_CHECKING:
    from rfix.batch.delivery import Delivery
    from rfix.cli.job import Job


_IN_PLACE = "Shall rfix change {} itself now, and keep a backup? Close its program first."


@define("batch", 'rfix batch "old logs" my-logbook.adi -o repaired')
@click.argument("paths", nargs=-1, metavar="PATH...")
@click.option(
    "-o", "--output", metavar="FOLDER", help="Where the results go. It is made if need be."
)
@options.value("--logbook", "FILE", "Your logbook.  [default: the one named beside a folder]")
@options.flag("--ask", help="Go through the waiting questions, and store the answers.")
@options.flag("--fill", help="Also add exchanges, zones and the like that a record lacks.")
@options.flag("--merge", help="Also write logbook.adi, with every QSO of every file.")
@options.flag("--in-place", help="Change your logbook itself, keeping a backup beside it.")
@options.flag("--dry-run", help="Show what would be done; write nothing.")
@click.option("--dropped", is_flag=True, hidden=True)  # the paths were dropped on the program
@options.defaults
@options.no_rst
@options.modes
@options.overwrite
@options.matching
@options.messages
def command(paths: tuple[str, ...], ask: bool, dry_run: bool, dropped: bool, **given: Any) -> None:
    """Repair a whole folder of old contests, and your logbook.

    Each PATH is a folder, a file or a ZIP archive. FOLDER gets your logbook with its frequencies,
    missing.adi with the QSOs that it lacks, and a copy of each other file that is repaired.
    changes.csv lists what changed. In questions.csv you can answer what the files cannot decide;
    then run the same command again. Only --in-place touches one of your own files.
    """
    from rfix.cli import prompts
    from rfix.cli.job import Job

    is_guided = not paths or (dropped and prompts.has_a_person())
    if not paths:
        prompts.require_terminal("Name a folder of old contests.")
        paths = prompts.batch(given)
    elif dropped:
        prompts.keep_the_window_open()
        given["output"] = prompts.usual_output(paths)
    elif given["in_place"] and given["output"] is None:
        given["output"] = prompts.usual_output(paths)
    output, given["output"] = given["output"], None  # a folder, which Job would take for a file
    if output in ("", "-") or (output is None and not dry_run):
        raise click.UsageError("Name the folder for the results with -o FOLDER.")
    job = Job.take(given)
    if ask:
        from rfix.cli import asking

        asking.check_usage(dry_run)
    delivery = _run(paths, output, given, job, ask=ask, dry_run=dry_run, will_ask=is_guided)
    is_waiting = any(asked.waits for asked in delivery.asked)
    if is_guided and is_waiting and prompts.agrees("Answer the questions now?"):
        delivery = _run(paths, output, given, job, ask=True, dry_run=False, will_ask=False)
    databases = [file.name for file in delivery.places if file.is_logbook_database and file.path]
    if is_guided and databases and prompts.agrees(_IN_PLACE.format(*databases)):
        given["in_place"] = True
        delivery = _run(paths, output, given, job, ask=False, dry_run=False, will_ask=True)
    job.exit_for(delivery.result.problems)


def _run(
    paths: tuple[str, ...],
    output: str | None,
    options: dict[str, Any],
    job: "Job",
    *,
    ask: bool,
    dry_run: bool,
    will_ask: bool,
) -> "Delivery":
    """With `will_ask`, the user gets the offer to answer the questions afterwards."""
    from pathlib import Path

    from rfix.batch.run import run_batch
    from rfix.batch.state import Settings
    from rfix.cli.asking import Interview
    from rfix.cli.saving import save
    from rfix.cli.screen import show
    from rfix.formats.adif.wishes import Wishes
    from rfix.pairing.matcher import Matching
    from rfix.reading.record import Reading

    def values(names: str) -> list[Any]:
        return [options[name] for name in names.split()]

    matching = Matching(*values("tolerance exact time_offset"))
    wishes = Wishes.of(*values("power rst_sent rst_rcvd fields no_rst overwrite"))
    reading = Reading.of(wishes, *values("phone_mode digital_mode"))
    folder, remarks = None if output is None else Path(output), list[str]()
    delivery = run_batch(
        paths,
        folder,
        Settings(matching, reading, *values("logbook fill merge in_place")),
        answers={},
        ask=Interview() if ask else lambda batch: None,
        save=lambda delivery: dry_run or save(delivery, remarks),
    )
    keep(delivery)
    with unless_closed():
        show(delivery, None if dry_run else folder, job, remarks, will_ask)
    return delivery
