"""marcgreek convert"""

import io
import sys
from typing import Any

import click

import marcgreek

from .common import (
    choice,
    corrections_option,
    decoding_options,
    failing_cleanly,
    fix_option,
    jobs_option,
    sources,
    spell_controls,
)
from .progress import progress_bar
from .results import NEEDS_REVIEW


class _Terminal(io.BytesIO):
    """Standard output, with control characters spelt out."""

    def write(self, data: Any) -> int:
        click.echo(spell_controls(data.decode(), "<U+{:04X}>"), nl=False)
        return len(data)


@click.command(short_help="Convert dumps to UTF-8 MARC, MARCXML or JSON.")
@click.argument("inputs", metavar="INPUT...", nargs=-1, required=True)
@click.option(
    "-o", "--output", metavar="FILE", help="Where to write (default: stdout). End it in .gz to compress."
)
@click.option(
    "--format",
    type=click.Choice(["marc", "marcxml", "marcxchange", "json", "jsonl", "mrk"], case_sensitive=False),
    help="Default: by the output's extension, else marc.",
)
@choice("--to", "utf-8 marc8 iso5428", "The output's encoding (default: utf-8). The others need ISO 2709.")
@decoding_options
@choice("--normalize", "nfc nfd none", "The Unicode form (default: nfc).")
@choice(
    "--errors",
    "replace reject strict",
    "For undecodable bytes: write U+FFFD (default), set the record aside, or stop.",
)
@fix_option
@click.option("--report", metavar="FILE", help="Write the findings to a .xlsx, .html, .csv or .jsonl file.")
@corrections_option
@click.option("--rejects", metavar="FILE", help="Where rejected records go (default: OUTPUT.rejects.mrc).")
@click.option("--split", type=click.IntRange(min=1), metavar="N", help="Write N records a file.")
@jobs_option
@click.option("-q", "--quiet", is_flag=True, help="Print no summary and no progress bar.")
def convert(inputs: tuple[str, ...], output: str | None, quiet: bool, **options: Any) -> None:
    """Convert dumps to Unicode. The content tells their format. An INPUT of - is stdin.

    \b
    Examples:
      marcgreek convert old.mrc -o new.mrc
      marcgreek convert old.mrc -o new.xml --report review.xlsx
      marcgreek convert final.mrc -o new.xml --corrections review.xlsx --report left.html
      marcgreek convert old.mrc -o new.mrc --from iso5428 --fix lookalikes,sigma

    \b
    Exit status:
      0  all converted, at most with repairs
      3  output written, but with a doubt, loss or reject to review
      1  failed; no file was made or changed
      2  wrong usage
    """
    if output == "":
        raise click.UsageError("The output name is empty. Give -o a file name, or - for stdout.")
    if output is None and options["format"] in (None, "marc") and sys.stdout.isatty():
        raise click.UsageError("MARC is binary and would garble the terminal. Give -o FILE, or --format mrk.")
    to_terminal = output in (None, "-") and sys.stdout.isatty()
    target = _Terminal() if to_terminal else output if output and output != "-" else sys.stdout.buffer
    with failing_cleanly(), progress_bar(not quiet and not to_terminal) as progress:
        summary = marcgreek.convert(sources(inputs), target, progress=progress, **options)
    if not quiet:
        click.echo(summary, err=True)
        if summary.needs_review:
            click.echo(_next_step(summary, options["report"]), err=True)
    sys.exit(NEEDS_REVIEW if summary.needs_review else 0)


def _next_step(summary: marcgreek.Summary, report: str | None) -> str:
    if not report:
        return "Add --report review.xlsx or --report review.html to list every finding."
    name = report.lower().removesuffix(".gz")
    if not summary.decisions_left or name.endswith(".jsonl"):
        return "See the report for every finding."
    if name.endswith((".html", ".htm")):
        return "Decide in the report, download the decisions, and convert again with --corrections."
    return "Fill in correction or accept in the report, and convert again with --corrections."
