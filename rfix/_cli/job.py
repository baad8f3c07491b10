"""From file arguments to inputs, and from a result to files, messages and an exit status."""

import errno
import os
import sys
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import click

from rfix._cli import guard, messages, progress
from rfix._cli.base import PROBLEMS, abandon
from rfix._cli.guard import STANDARD
from rfix._cli.keep import backups
from rfix._core.problems import OptionError, Problem, RfixError, printable
from rfix._files.load import Input
from rfix._files.save import Output, saving


@dataclass
class Job:
    inputs: list[str]
    output: str | None  # None is standard output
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
        job = cls(names, None if output == STANDARD else output, *flags)
        guard.check_redirection(names)
        guard.check_output("-o", job.output, names)
        if replaces:
            guard.check_not_a_log("-o", job.output)
        return job

    def write(self, data: bytes, more: Sequence[Output] = (), *, replace: bool = True) -> None:
        """Write the result and any further files: all of them, or none."""
        if self.output:
            self.write_keeping([Output(Path(self.output), data, replace)], more)
        else:
            write_all(more, data)

    def write_keeping(
        self, results: Sequence[Output], more: Sequence[Output] = (), printed: bytes = b""
    ) -> None:
        """Each of the `results` that would take the place of other QSOs leaves them a backup."""
        kept = [backups(result) for result in results]
        write_all([*more, *(copy for copies, _ in kept for copy in copies), *results], printed)
        for _, remark in kept:
            if remark and not self.quiet:
                click.echo(printable(remark), err=True)

    def finish(self, problems: Sequence[Problem], summary: str) -> None:
        self.tell(problems, summary)
        self.exit_for(problems)

    def exit_for(self, problems: Sequence[Problem]) -> None:
        if self.strict and any(problem.level != "note" for problem in problems):
            raise click.exceptions.Exit(PROBLEMS)

    def tell(self, problems: Sequence[Problem], summary: str) -> None:
        progress.clear()
        messages.tell(problems, summary, quiet=self.quiet, verbose=self.verbose)


def as_input(name: str) -> Input:
    if name == STANDARD and sys.stdin is None:
        raise RfixError("standard input is closed")
    return sys.stdin.buffer if name == STANDARD else name


def as_inputs(names: Iterable[str]) -> list[Input]:
    return [as_input(name) for name in names]


def write_all(files: Sequence[Output], standard_output: bytes = b"") -> None:
    progress.clear()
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
