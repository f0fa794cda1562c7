"""marcgreek inspect"""

from typing import Any

import click

import marcgreek

from .common import (
    corrections_option,
    decoding_options,
    failing_cleanly,
    jobs_option,
    sources,
)
from .progress import progress_bar
from .results import echo_result, json_option


@click.command(short_help="Say what a dump holds, and what converting would do.")
@click.argument("inputs", metavar="INPUT...", nargs=-1, required=True)
@json_option
@decoding_options
@corrections_option
@jobs_option
def inspect(inputs: tuple[str, ...], as_json: bool, **options: Any) -> None:
    """Say what the files hold and what converting them would do. No file is written.

    \b
    Examples:
      marcgreek inspect old.mrc
      marcgreek inspect old.mrc --from cp1253 --json
    """
    with failing_cleanly():
        with progress_bar() as progress:
            inspection = marcgreek.inspect(sources(inputs), progress=progress, **options)
        echo_result(inspection, as_json)
