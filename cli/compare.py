"""marcgreek compare"""

import sys
from typing import Any

import click

import marcgreek

from .common import corrections_option, decoding_options, failing_cleanly, fix_option, jobs_option, sources
from .progress import progress_bar
from .results import NEEDS_REVIEW, echo_result, json_option


@click.command(short_help="Check that a new file holds all that an old one did.")
@click.argument("old")
@click.argument("new")
@click.option(
    "--key",
    default="001",
    metavar="TAG[CODE]",
    help="Pair records by this (default: 001), such as 035a if the old number was moved there.",
)
@click.option("--ignore", multiple=True, metavar="TAG[,TAG]", help="Leave out these tags. X is any digit.")
@click.option(
    "--report", metavar="FILE", help="Write the differences to a .xlsx, .html, .csv or .jsonl file."
)
@json_option
@decoding_options
@fix_option
@corrections_option
@jobs_option
def compare(old: str, new: str, as_json: bool, **options: Any) -> None:
    """Read OLD as convert would, and report what NEW lacks or has changed. NEW is read as it is.

    \b
    Examples:
      marcgreek compare old.mrc export.xml --ignore "005,9XX" --report lost.xlsx
      marcgreek compare old.mrc export.mrc --key 035a --corrections review.xlsx

    \b
    Exit status:
      0  nothing is missing or changed
      3  something is
      1  failed; no file was made or changed
      2  wrong usage
    """
    with failing_cleanly(), progress_bar() as progress:
        comparison = marcgreek.compare(sources([old]), sources([new]), progress=progress, **options)
    try:
        with failing_cleanly():
            echo_result(comparison, as_json)
    except (click.ClickException, SystemExit) as error:
        if not options["report"]:
            raise
        # Status 1 would say that no file has changed.
        reason = f" {error.message}" if isinstance(error, click.ClickException) else ""
        click.echo(f"The report was written, but the summary could not be shown.{reason}", err=True)
    if comparison.needs_review and not options["report"]:
        click.echo("Add --report lost.xlsx or --report lost.html to list every difference.", err=True)
    sys.exit(NEEDS_REVIEW if comparison.needs_review else 0)
