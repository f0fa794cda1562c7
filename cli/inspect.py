"""marcgreek inspect"""

import json
from typing import Any

import click

import marcgreek

from .common import (
    corrections_option,
    decoding_options,
    failing_cleanly,
    jobs_option,
    sources,
    spell_controls,
)
from .progress import progress_bar


@click.command(short_help="Say what a dump holds, and what converting would do.")
@click.argument("inputs", metavar="INPUT...", nargs=-1, required=True)
@click.option("--json", "as_json", is_flag=True, help="Print the same as JSON.")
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
        if as_json:
            text = json.dumps(inspection.as_dict(), ensure_ascii=False, indent=2)
            click.echo(spell_controls(text, "\\u{:04x}"))
        else:
            click.echo(inspection)
