"""What every command does about failure: one line that names the cause, and the exit status."""

import gc
import os
import signal
import sys
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager, suppress
from typing import Any, NoReturn, TextIO

import click

from rfix._cli.progress import showing_progress
from rfix._core.version import VERSION

FAILED, USAGE, PROBLEMS, INTERRUPTED = 1, 2, 3, 130
SETTINGS = {"help_option_names": ["-h", "--help"], "max_content_width": 100}

version = click.version_option(VERSION, "--version", message="rfix %(version)s")


class Program(click.Command):
    """A command that can be the whole program."""

    def main(self, args: Sequence[str] | None = None, *more: Any, **named: Any) -> Any:
        if args is None and os.name == "nt":
            from rfix._cli import windows

            windows.use_utf8_in_files()
            try:
                args = self.as_meant_on_windows(windows.arguments(sys.argv[1:]))
            except click.UsageError as error:
                error.show()
                sys.exit(USAGE)
        named["windows_expand_args"] = False
        return super().main(args, *more, **named)

    def as_meant_on_windows(self, args: list[str]) -> list[str]:
        return args


class Command(Program):
    def parse_args(self, ctx: click.Context, args: list[str]) -> list[str]:
        try:
            return super().parse_args(ctx, args)
        except click.UsageError as error:
            if "extra argument" not in error.message:
                raise
            raise click.UsageError(
                f"{error.message}; name the file to write with -o.", ctx
            ) from None

    def invoke(self, ctx: click.Context) -> Any:
        from rfix._core.problems import OptionError, RfixError
        from rfix._files.in_use import reason

        # A log is many small objects and no cycles, so looking for those only costs time.
        gc.disable()
        previous = signal.signal(signal.SIGTERM, signal.default_int_handler)
        try:
            with unless_closed(), showing_progress():
                return super().invoke(ctx)
        except OptionError as error:
            _fail(str(error), USAGE)
        except RfixError as error:
            _fail(str(error), FAILED)
        except MemoryError:
            _fail("not enough memory; split the file into smaller ones", FAILED)
        except (KeyboardInterrupt, click.Abort) as error:
            if isinstance(error.__context__, EOFError):  # no more answers, but no interrupt
                raise
            _fail("interrupted; no file was left half written", INTERRUPTED)
        except OSError as error:
            _fail(f"{error.filename or 'input or output'}: {reason(error)}", FAILED)
        finally:
            signal.signal(signal.SIGTERM, previous)
            gc.freeze()
            gc.enable()


@contextmanager
def unless_closed() -> Iterator[None]:
    """End the block quietly if the reader of a pipe has had enough."""
    try:
        yield
    except BrokenPipeError:
        abandon(sys.stdout)
        abandon(sys.stderr)


def abandon(stream: TextIO) -> None:
    """Give up a stream that failed, or what is still buffered fails again as Python exits."""
    with suppress(OSError):
        os.dup2(os.open(os.devnull, os.O_WRONLY), stream.fileno())


def _fail(message: str, status: int) -> NoReturn:
    from rfix._core.problems import printable

    click.echo(f"error: {printable(message)}", err=True)
    raise click.exceptions.Exit(status)


def example(line: str) -> str:
    """The end of a --help text; the backspace keeps click from reflowing it."""
    return f"\b\nExample:\n  {line}"


def define(name: str, usage: str) -> Callable[[Callable[..., None]], click.Command]:
    make = click.command(name, cls=Command, epilog=example(usage), context_settings=SETTINGS)
    return lambda function: version(make(function))
