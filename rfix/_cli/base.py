"""What every command does about failure: one line that names the cause, and the exit status."""

import gc
import os
import signal
import sys
from collections.abc import Callable
from contextlib import suppress
from typing import Any, NoReturn, TextIO

import click

from rfix import __version__
from rfix._cli.progress import showing_progress

FAILED, USAGE, PROBLEMS, INTERRUPTED = 1, 2, 3, 130
SETTINGS = {"help_option_names": ["-h", "--help"], "max_content_width": 100}

version = click.version_option(__version__, "--version", message="rfix %(version)s")


class Command(click.Command):
    def invoke(self, ctx: click.Context) -> Any:
        from rfix._problems import OptionError, RfixError

        # A log is many small objects and no cycles, so looking for those only costs time.
        gc.disable()
        previous = signal.signal(signal.SIGTERM, signal.default_int_handler)
        try:
            with showing_progress():
                return super().invoke(ctx)
        except OptionError as error:
            _fail(str(error), USAGE)
        except RfixError as error:
            _fail(str(error), FAILED)
        except MemoryError:
            _fail("not enough memory; split the file into smaller ones", FAILED)
        except KeyboardInterrupt:
            _fail("interrupted; no file was left half written", INTERRUPTED)
        except BrokenPipeError:
            # The reader has had enough.
            abandon(sys.stdout)
            abandon(sys.stderr)
            return None
        except OSError as error:
            _fail(f"{error.filename or 'input or output'}: {error.strerror}", FAILED)
        finally:
            signal.signal(signal.SIGTERM, previous)
            gc.freeze()
            gc.enable()


def abandon(stream: TextIO) -> None:
    """Give up a stream that failed, or what is still buffered fails again as Python exits."""
    with suppress(OSError):
        os.dup2(os.open(os.devnull, os.O_WRONLY), stream.fileno())


def _fail(message: str, status: int) -> NoReturn:
    from rfix._problems import printable

    click.echo(f"error: {printable(message)}", err=True)
    raise click.exceptions.Exit(status)


def example(line: str) -> str:
    """The end of a --help text; the backspace keeps click from reflowing it."""
    return f"\b\nExample:\n  {line}"


def define(name: str, usage: str) -> Callable[[Callable[..., None]], click.Command]:
    make = click.command(name, cls=Command, epilog=example(usage), context_settings=SETTINGS)
    return lambda function: version(make(function))
