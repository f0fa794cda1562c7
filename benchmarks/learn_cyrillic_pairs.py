"""Print the table of marcgreek/spelling/cyrillic_pairs.py."""

import math
import re
from collections import Counter
from itertools import pairwise

from catalogues import lines_of

LETTERS = "абвгдежзийклмнопрстуфхцчшщъыьэюяёєіїўјљњћђџ"
# Catalogues of Greek libraries hold more Russian than the rest together.
WEIGHTS = {"ru": 4, "uk": 1, "bg": 1, "sr": 1, "be": 1}

shares: Counter[tuple[str, str]] = Counter()
for language, weight in WEIGHTS.items():
    words = set(re.findall(rf"\b[{LETTERS}]+\b", " ".join(lines_of(language, for_learning=True)).lower()))
    pairs = Counter(pair for word in words for pair in pairwise(f"_{word}_"))
    shares.update({pair: weight * count / pairs.total() for pair, count in pairs.items()})
print(f"    #     {LETTERS}_")
for first in LETTERS + "_":
    row = [shares[first, second] for second in LETTERS + "_"]
    costs = (round(-math.log2(max(share / sum(row), 2**-15))) for share in row)
    print(f'    "{first}": "{"".join(f"{cost:x}" for cost in costs)}",')
