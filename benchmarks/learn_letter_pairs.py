"""Print the two tables of marcgreek/spelling/letter_pairs.py, counted from word lists."""

import math
import unicodedata
from collections import Counter
from itertools import pairwise

import words

GREEK = "αβγδεζηθικλμνξοπρσςτυφχψω_"
LATIN = "abcdefghijklmnopqrstuvwxyz_"
COMMON_SHARE = 0.3
HIGHEST_COST = 15


def shares(word_list: list[str], alphabet: str) -> dict[tuple[str, str], float]:
    counts: Counter[tuple[str, str]] = Counter()
    for word in word_list:
        plain = "".join(c for c in unicodedata.normalize("NFD", word.lower()) if not unicodedata.combining(c))
        if set(plain) <= set(alphabet):
            counts.update(pairwise(f"_{plain}_"))
    return {pair: count / len(word_list) for pair, count in counts.items()}


def print_table(name: str, alphabet: str, listed: list[str], common: list[str]) -> None:
    rare, frequent = shares(listed, alphabet), shares(common, alphabet)
    print(f"{name} = {{\n    #     {alphabet}")
    for first in alphabet:
        row = [
            (1 - COMMON_SHARE) * rare.get((first, second), 0)
            + COMMON_SHARE * frequent.get((first, second), 0)
            for second in alphabet
        ]
        costs = (min(HIGHEST_COST, round(-math.log2(n / sum(row)))) if n else HIGHEST_COST for n in row)
        print(f'    "{first}": "{"".join(f"{cost:x}" for cost in costs)}",')
    print("}")


if __name__ == "__main__":
    print_table("GREEK_PAIRS", GREEK, words.greek(), words.COMMON_GREEK)
    print()
    print_table("LATIN_PAIRS", LATIN, words.english() + words.french()[::3], words.COMMON_ENGLISH)
