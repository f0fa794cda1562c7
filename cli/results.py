"""How a command tells what it found: on standard output, and by its exit status."""

import json

import click

import marcgreek

from .common import spell_controls

NEEDS_REVIEW = 3

json_option = click.option("--json", "as_json", is_flag=True, help="Print the same as JSON.")


def echo_result(result: "marcgreek.Inspection | marcgreek.Comparison", as_json: bool) -> None:
    if as_json:
        text = json.dumps(result.as_dict(), ensure_ascii=False, indent=2)
        click.echo(spell_controls(text, "\\u{:04x}"))
    else:
        click.echo(result)
