"""From file arguments to inputs, and from a result to files, messages and an exit status."""

import errno
import os
import re
import sys
from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass
from itertools import count
from pathlib import Path
from typing import Any, TextIO

import click

from rfix.cli.base import PROBLEMS, abandon, clear_progress
from rfix.files.load import Input
from rfix.files.paths import real_path, same_file, same_status
from rfix.files.save import Output, backup_path, saving
from rfix.model.problems import DETAILS, OptionError, Problem, RfixError, printable

_SHOWN_OF_A_KIND = 5

STANDARD = "-"


def render(problems: Sequence[Problem], verbose: bool) -> Iterator[str]:
    """Problems in file order. Unless verbose, the many of one kind become a few and a count."""
    kinds: dict[tuple[str, str], list[Problem]] = {}
    for problem in problems:
        if verbose or problem.kind not in DETAILS:
            kinds.setdefault((problem.file, problem.kind), []).append(problem)
    files = {file: at for at, file in enumerate(dict.fromkeys(file for file, _ in kinds))}
    printed: list[tuple[int, int, str]] = []  # each text after its file's number and its line
    for (file, _), group in kinds.items():
        group.sort(key=lambda problem: problem.line)
        # Counting just one more would take as much room as showing it.
        shown = group if verbose or len(group) <= _SHOWN_OF_A_KIND + 1 else group[:_SHOWN_OF_A_KIND]
        printed += ((files[file], problem.line, str(problem)) for problem in shown)
        if rest := group[len(shown) :]:
            printed.append((files[file], shown[-1].line, _folded(rest)))
    return (text for _, _, text in sorted(printed, key=lambda each: each[:2]))


def _folded(rest: list[Problem]) -> str:
    """QSOs that are missing from the result still have their lines named."""
    is_loss = rest[0].level == "error" and rest[0].kind.startswith(("left-out", "unreadable"))
    where = f", on lines {_ranges([problem.line for problem in rest])}" if is_loss else ""
    return printable(f"{rest[0].file}: and {len(rest)} more like this{where}; -v lists them")


def _ranges(lines: list[int]) -> str:
    """Such as "3-5, 9, 10"."""
    from more_itertools import consecutive_groups

    parts: list[str] = []
    for run in map(list, consecutive_groups(dict.fromkeys(lines))):
        parts += [f"{run[0]}-{run[-1]}"] if len(run) > 2 else map(str, run)
    return ", ".join(parts)


def _is_behind(stream: TextIO, path: str) -> bool:
    """Whether the shell has tied this file to the stream."""
    with suppress(OSError, ValueError, AttributeError):
        return os.path.isfile(path) and same_status(os.stat(path), os.fstat(stream.fileno()))
    return False


def check_output(option: str, path: str | None, inputs: Sequence[str]) -> None:
    if path == "":
        raise OptionError(f"{option} needs a file name")
    if path and any(
        _is_behind(sys.stdin, path) if name == STANDARD else same_file(path, name)
        for name in inputs
    ):
        raise OptionError(f"{option} {path} names an input, which would be lost; choose another")


def check_not_a_log(option: str, path: str | None, entries_too: bool = False) -> None:
    """`entries_too` guards Cabrillo and ADIF files, for an output that is neither."""
    if path and os.path.isfile(path):
        from rfix.formats.registry import what_is_at

        what, is_log = what_is_at(path)
        if is_log or (what and entries_too):
            raise OptionError(f"{option} {path} is {what}, which would be lost; choose another")


def check_not_in_folders(path: str, inputs: Sequence[str], data: bytes) -> None:
    """An entry or a logbook in a folder that was given as LOG has been an input too."""
    folders = [real_path(name) for name in inputs if os.path.isdir(name)]
    if os.path.isfile(path) and any(map(real_path(path).is_relative_to, folders)):
        from rfix.formats.registry import what_is_at

        if what_is_at(path)[0] and Path(path).read_bytes() != data:
            raise OptionError(f"-o {path} is among the logs, and would be lost; choose another")


def check_redirection(inputs: Sequence[str]) -> None:
    for name in inputs:
        if name != STANDARD and _is_behind(sys.stdout, name):
            harm = "would add to it" if os.path.getsize(name) else "emptied it before rfix started"
            raise RfixError(
                f"{name}: with > {name}, the shell {harm}. Take it from a copy if need be, "
                "and next time use -o with another name, or --in-place"
            )


def backups(output: Output) -> list[Output]:
    """The copy to make first of a file that gets other bytes."""
    path = real_path(output.path) if os.path.islink(output.path) else output.path
    with suppress(OSError):  # then it cannot be replaced either, and saving will say so
        if (
            output.replace
            and path.is_file()
            and (old := path.read_bytes()) not in (b"", output.data)
        ):
            return [Output(backup_path(path), old, replace=False, like=path)]
    return []


def on_backup(backup: Output) -> str:
    return f"the earlier {backup.like} is kept as {backup.path}"


@dataclass
class Job:
    inputs: list[str]
    output: str | None  # None is standard output
    replaces: bool
    quiet: bool
    verbose: bool
    strict: bool

    @classmethod
    def take(cls, options: dict[str, Any], *inputs: str, replaces: bool = True) -> "Job":
        """Take the shared options out of `options`; those left are the API's keywords."""
        names = [*inputs]
        for option in ("definition", "cty"):
            if name := options.get(option):
                names.append(name)
                options[option] = as_input(name)
        if names.count(STANDARD) > 1:
            raise OptionError("only one file can come from standard input")
        if options.get("format"):
            names.append("cabrillo.fmt")
        output = options.pop("output")
        flags = (options.pop(name, False) for name in ("quiet", "verbose", "strict"))
        job = cls(names, None if output == STANDARD else output, replaces, *flags)
        check_redirection(names)
        check_output("-o", job.output, names)
        if replaces:
            check_not_a_log("-o", job.output)
        return job

    def write(self, data: bytes, more: Sequence[Output] = (), printed: bytes = b"") -> None:
        """Write the result and any further files: all of them, or none."""
        if not self.output:
            write_all(more, data)
            return
        result = Output(Path(self.output), data, self.replaces)
        kept = backups(result)
        write_all([*more, *kept, result], printed)
        if kept and not self.quiet:
            click.echo(printable(on_backup(kept[0])), err=True)

    def finish(self, problems: Sequence[Problem], summary: str) -> None:
        self.tell(problems, summary)
        self.exit_for(problems)

    def exit_for(self, problems: Sequence[Problem]) -> None:
        if self.strict and any(problem.level != "note" for problem in problems):
            raise click.exceptions.Exit(PROBLEMS)

    def tell(self, problems: Sequence[Problem], summary: str) -> None:
        clear_progress()
        shown = [problem for problem in problems if problem.level == "error" or not self.quiet]
        lines = [*render(shown, self.verbose), "" if self.quiet else printable(summary)]
        if any(lines):
            click.echo("\n".join(filter(None, lines)), err=True)


def proposed_output(name: str, ending: str) -> str:
    """A name beside the input that no file has yet."""
    path = Path("stdin" if name == STANDARD else name)
    stem, suffix = os.path.splitext(path.stem + ending)
    names = (f"{stem}-{number}{suffix}" if number > 1 else stem + suffix for number in count(1))
    return str(next(each for each in map(path.with_name, names) if not os.path.lexists(each)))


def save_at_a_terminal(options: dict[str, Any], name: str, ending: str) -> bool:
    """With no -o, a result would only scroll past there. True if it is to be saved instead."""
    has_no_use = options["output"] is None and not (
        options.get("in_place") or options.get("dry_run")
    )
    if is_saved := has_no_use and sys.stdout is not None and sys.stdout.isatty():
        options["output"] = proposed_output(name, ending)
    return is_saved


def tell_next(job: Job, what_next: str) -> None:
    """`what_next` has braces for the file that was saved."""
    if job.output and not job.quiet:
        name = printable(job.output)
        typed = name if re.fullmatch(r"[\w./\\:-]+", name) else f'"{name}"'
        click.echo(f"Saved as {name}. {what_next.format(typed)}", err=True)


def as_input(name: str) -> Input:
    if name == STANDARD and sys.stdin is None:
        raise RfixError("standard input is closed")
    return sys.stdin.buffer if name == STANDARD else name


def as_inputs(names: Iterable[str]) -> list[Input]:
    return [as_input(name) for name in names]


def write_all(files: Sequence[Output], standard_output: bytes = b"") -> None:
    clear_progress()
    closed_pipe = None
    with saving(files):
        try:
            _print_bytes(standard_output)
        except BrokenPipeError as error:
            closed_pipe = error  # no reason to give up the files
    if closed_pipe:
        raise closed_pipe


def _print_bytes(data: bytes) -> None:
    if not data:
        return
    if sys.stdout is None:
        raise RfixError("standard output is closed; use -o FILE")
    try:
        rest = memoryview(data)
        while rest:  # an unbuffered stream may take only a part
            rest = rest[sys.stdout.buffer.write(rest) :]
        sys.stdout.buffer.flush()
    except BrokenPipeError:
        raise
    except OSError as error:
        abandon(sys.stdout)
        if os.name == "nt" and error.errno == errno.EINVAL:  # how Windows reports a closed pipe
            raise BrokenPipeError from None
        raise RfixError(f"standard output cannot be written: {error.strerror}") from None
