"""What the commands share: options, inputs, and how a failure ends the run."""

import errno
import os
import re
import sys
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from typing import IO, Any, TypeVar

import click

import marcgreek

Command = TypeVar("Command", bound=Callable[..., Any])
_CONTROLS = re.compile("[\0-\t\x0b-\x1f\x7f-\x9f\u2028-\u202e\u2066-\u2069]")


def choice(name: str, values: str, help: str) -> Callable[[Command], Command]:
    """Make an option whose first value is the default."""
    allowed = values.split()
    return click.option(name, type=click.Choice(allowed, case_sensitive=False), default=allowed[0], help=help)


def decoding_options(command: Command) -> Command:
    command = choice("--iota", "auto before after", "Where iota subscript stands, if nothing else tells.")(
        command
    )
    command = choice("--flavour", "auto marc21 unimarc", "The record format, if the guess is wrong.")(command)
    return click.option(
        "-f",
        "--from",
        "encoding",
        default="auto",
        metavar="ENCODING",
        help="auto (default), marc8, iso5428, iso5426, advance, utf-8, or a Python codec such as cp1253. "
        "Name two, as in iso5428,marc8, for a file that mixes them.",
    )(command)


def _cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


jobs_option = click.option(
    "-j",
    "--jobs",
    type=click.IntRange(min=1),
    default=_cores,
    metavar="N",
    help="Processes to use (default: the cores).",
)


fix_option = click.option(
    "--fix",
    multiple=True,
    metavar="NAME[,NAME]",
    help="Edit the cataloguing too: lookalikes, sigma, beta, nonfiling, nonsorting, mojibake, references.",
)


corrections_option = click.option(
    "--corrections",
    metavar="FILE",
    help="Apply a filled-in .xlsx or .csv report, or a list of was and correction.",
)


def spell_controls(text: str, pattern: str) -> str:
    """Write the characters that a terminal may act on by `pattern`, which takes their number."""
    return _CONTROLS.sub(lambda match: pattern.format(ord(match[0])), text)


def sources(names: Iterable[str]) -> list[str | IO[bytes]]:
    return [sys.stdin.buffer if name == "-" else name for name in names]


@contextmanager
def failing_cleanly() -> Iterator[None]:
    """Turn errors into a message and exit status 1, or 2 for wrong usage."""
    try:
        yield
        sys.stdout.flush()
    except marcgreek.OptionError as error:
        raise click.UsageError(str(error), click.get_current_context()) from error
    except marcgreek.RecordError as error:
        raise click.ClickException(f"{error}\nStopped by --errors strict; no file was written.") from error
    except MemoryError as error:
        raise click.ClickException("Out of memory. Close other programs, or run with --jobs 1.") from error
    except (marcgreek.MarcGreekError, OSError) as error:
        if _is_closed_pipe(error.__cause__ or error) and isinstance(error, marcgreek.OutputError | OSError):
            sys.exit(1)
        raise click.ClickException(explain(error) if isinstance(error, OSError) else str(error)) from error


def explain(error: OSError) -> str:
    """The library explains the failures of its own files, so one that names no file is from printing."""
    if error.filename:
        return f"Cannot use {error.filename}: {error.strerror}. Check the name and its permissions."
    if error.errno == errno.EBADF:
        return "Cannot write <stdout>: it is closed, or open only for reading. Send it to a file or a pipe."
    if error.errno in (errno.ENOSPC, errno.EFBIG):
        return f"Cannot write <stdout>: {error.strerror}. Free some space, or send it elsewhere."
    return str(error)


def _is_closed_pipe(error: BaseException) -> bool:
    # Windows reports a closed pipe as an invalid argument.
    is_on_windows = (
        os.name == "nt" and isinstance(error, OSError) and error.errno == 22 and not error.filename
    )
    return isinstance(error, BrokenPipeError) or is_on_windows
