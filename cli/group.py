"""The commands, under one name."""

import click

from .compare import compare
from .convert import convert
from .inspect import inspect
from .show import show


@click.group(
    commands=[compare, convert, inspect, show], context_settings={"help_option_names": ["-h", "--help"]}
)
@click.version_option(package_name="marcgreek")
def marcgreek() -> None:
    """Convert MARC 21 and UNIMARC records with legacy Greek to UTF-8.

    \b
    Examples:
      marcgreek inspect old.mrc
      marcgreek convert old.mrc -o new.mrc --report review.html
      marcgreek show old.mrc --record 12 --raw
      marcgreek compare old.mrc export.xml --report lost.xlsx
    """
