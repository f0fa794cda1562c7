"""python -m marcgreek, for when the scripts folder is not on the PATH."""

from importlib import import_module
from importlib.util import find_spec
from pathlib import Path

import marcgreek

if __name__ == "__main__":
    # In a clone, cli/ lies beside this package rather than inside it.
    if find_spec("marcgreek.cli") is None:
        marcgreek.__path__.append(str(Path(__file__).parents[1]))
    import_module("marcgreek.cli").main()
