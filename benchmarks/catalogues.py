"""Real text in many languages, from the gettext catalogues of a Linux system."""

import gettext
from pathlib import Path

LOCALES = Path("/usr/share/locale")


def lines_of(language: str, *, for_learning: bool = False) -> list[str]:
    """Return the distinct lines beyond ASCII. Catalogues a to g are for learning, the rest for checking."""
    lines = set()
    for path in sorted((LOCALES / language).glob("LC_MESSAGES/*.mo")):
        if (path.name < "h") != for_learning:
            continue
        try:
            with path.open("rb") as file:
                messages = gettext.GNUTranslations(file)._catalog
        except (ValueError, LookupError, OSError):
            continue
        lines |= {
            " ".join(line.split()) for key, text in messages.items() if key for line in text.splitlines()
        }
    return sorted(line for line in lines if not line.isascii() and min(line) >= " ")
