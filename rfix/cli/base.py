"""What every command does about failure, about long waits, and about arguments on Windows."""

import gc
import io
import os
import signal
import sys
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager, suppress
from glob import glob
from typing import Any, NoReturn, TextIO

import click

from rfix import __version__
from rfix.model import progress

_OUTPUT_OPTIONS = ("-o", "--output", "--report")
_TEXT_OPTIONS = ("--comment", "--set", "--sent", "--header")  # their values name no file
_LONG_PATH = "\\\\?\\"
_bars: list[Any] = []  # the status line that is showing, if any

PATIENCE = 1.0  # seconds
FAILED, USAGE, PROBLEMS, INTERRUPTED = 1, 2, 3, 130
SETTINGS = {"help_option_names": ["-h", "--help"], "max_content_width": 100}

version = click.version_option(__version__, "--version", message="rfix %(version)s")


def use_utf8_in_files() -> None:
    """Redirected messages would be in the computer's code page, beside a table in UTF-8."""
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper) and not stream.isatty():
            stream.reconfigure(encoding="utf-8", errors="backslashreplace")


def windows_arguments(given: Sequence[str]) -> list[str]:
    """With wildcards expanded. Raises a usage error for what cannot have been meant."""
    found: list[str] = []
    for number, argument in enumerate(given, 1):
        option, _, value = argument.partition("=") if argument[:2] == "--" else ("", "", argument)
        option = option or (found[-1] if found else "")
        if option in _TEXT_OPTIONS:
            found.append(argument)
            continue
        argument = _without_quote(argument, is_last=number == len(given))
        if argument == "/?":
            found.append("--help")
        elif option in _OUTPUT_OPTIONS and _has_wildcard(value):
            raise click.UsageError(f"{option} {value}: write the whole name, with no * or ?.")
        else:
            found += _expanded(argument)
    return found


def _without_quote(argument: str, is_last: bool) -> str:
    r"""Windows reads the end of "old logs\" as a quote inside the name, and then reads on."""
    name, quote, rest = argument.partition('"')
    if quote and (rest.strip() or not is_last):
        raise click.UsageError(
            f'Windows misreads a backslash before a quote. Write "{name}", with no backslash at '
            "its end."
        )
    return name


def _has_wildcard(name: str) -> bool:
    return not {"*", "?"}.isdisjoint(name.removeprefix(_LONG_PATH))


def _expanded(argument: str) -> list[str]:
    """Click's own expansion would read log[1].cbr as log1.cbr."""
    name = os.path.expandvars(os.path.expanduser(argument))
    if os.path.lexists(argument) or not _has_wildcard(name):
        return [argument if os.path.lexists(argument) else name]
    return sorted(glob(name.replace("[", "[[]"), recursive=True)) or [name]


class Guarded(click.Command):
    """A command that can be the whole program."""

    def main(self, args: Sequence[str] | None = None, *more: Any, **named: Any) -> Any:
        is_the_program = args is None
        if is_the_program and os.name == "nt":
            use_utf8_in_files()
            try:
                args = self.as_meant_on_windows(windows_arguments(sys.argv[1:]))
            except click.UsageError as error:
                error.show()
                sys.exit(USAGE)
        kept: list[object] = []
        try:
            return super().main(args, *more, **named, windows_expand_args=False, obj=kept)
        except SystemExit as end:
            if is_the_program and kept:
                os._exit(int(end.code or 0))  # all that is printed has been flushed
            raise

    def as_meant_on_windows(self, args: list[str]) -> list[str]:
        return args


def keep(result: object) -> None:
    """Until the program ends. Freeing a log's many objects would add a tenth to the time."""
    click.get_current_context().obj.append(result)


class Command(Guarded):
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
        from rfix.files.paths import reason
        from rfix.model.problems import OptionError, RfixError

        # A log is many small objects and no cycles, so looking for those only costs time.
        gc.disable()
        previous = signal.signal(signal.SIGTERM, signal.default_int_handler)
        try:
            with unless_closed(), _showing_progress():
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


def _show_progress(task: str, _percent: int) -> None:
    if not _bars:  # the clock starts with the work, not while the user answers questions
        from tqdm import tqdm

        _bars.append(tqdm(bar_format="{desc}", delay=PATIENCE, leave=False, miniters=0))
    _bars[0].set_description_str("".join(filter(str.isprintable, task)), refresh=False)
    _bars[0].update()


@contextmanager
def _showing_progress() -> Iterator[None]:
    """A status line for work that lasts over a second, at a terminal only."""
    token = progress.listener.set(_show_progress if sys.stderr and sys.stderr.isatty() else None)
    try:
        yield
    finally:
        clear_progress()
        progress.listener.reset(token)


def clear_progress() -> None:
    """Wipe the status line before anything else is printed."""
    while _bars:
        _bars.pop().close()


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
    from rfix.model.problems import printable

    click.echo(f"error: {printable(message)}", err=True)
    raise click.exceptions.Exit(status)


def example(line: str) -> str:
    """The end of a --help text; the backspace keeps click from reflowing it."""
    return f"\b\nExample:\n  {line}"


def define(name: str, usage: str) -> Callable[[Callable[..., None]], click.Command]:
    make = click.command(name, cls=Command, epilog=example(usage), context_settings=SETTINGS)
    return lambda function: version(make(function))
