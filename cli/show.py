"""marcgreek show"""

from typing import Any

import click

import marcgreek

from .common import corrections_option, decoding_options, failing_cleanly, fix_option, sources


@click.command(short_help="Print records as readable text.")
@click.argument("input")
@click.option(
    "--record",
    "numbers",
    type=click.IntRange(min=1),
    multiple=True,
    metavar="N",
    help="The Nth record. Repeatable.",
)
@click.option("--id", "ids", multiple=True, metavar="001", help="The records with this 001. Repeatable.")
@click.option("--raw", is_flag=True, help="Put the source bytes under each field.")
@decoding_options
@fix_option
@corrections_option
def show(input: str, numbers: tuple[int, ...], ids: tuple[str, ...], raw: bool, **options: Any) -> None:
    """Print records as they would be converted, with their findings. Without a choice, all of them.

    \b
    Examples:
      marcgreek show old.mrc --record 12 --raw
      marcgreek show old.mrc --id 000123456 --fix mojibake
    """
    wanted = {*numbers, *(identifier.strip() for identifier in ids)}
    missing, count = set(wanted), 0
    with failing_cleanly():
        for count, item in enumerate(marcgreek.read(sources([input]), **options), 1):
            keys = {count, _identifier(item)}
            if not wanted or keys & wanted:
                click.echo(marcgreek.describe(item, raw=raw) + "\n")
                missing -= keys
                if numbers and not ids and not missing:
                    break
    if missing:
        names = sorted(f"record {key}" if isinstance(key, int) else f"001 {key!r}" for key in missing)
        raise click.ClickException(f"There is no {' or '.join(names)}. The file has {count:,} records.")


def _identifier(item: "marcgreek.Item") -> str | None:
    field = item.record.get("001") if item.record else None
    identifier = field.data if field else next((found.id for found in item.findings), None)
    return identifier and identifier.strip()
