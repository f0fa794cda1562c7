"""Mistakes that change too few characters for the models to see, and the spellings that show them."""

import re

from marcgreek.edits.misreadings import WESTERN, Mistake

# In bits. One sure spelling is enough for a doubt, and so are two of the others.
_SURE, _LIKELY = 15, 7
# ANSEL's accents before a letter, but not as Portuguese, Romanian, Gaelic, Occitan or Nordic have them.
_ANSEL_ACCENTS = {
    "acute": r"â[aeo][a-z]|[A-Za-z]{2}â[eo]|[a-z][dnst]âa\b|âi(?:[cdflmorstv][a-z]|n[dt])|âu(?:[bcfmnst]|lt)",
    "grave": r"\bá[aeE]\b|(?:[a-z][rt]|i)áa\b|\b(?:o|pi)áu\b|\bpuáo\b|áe(?:[cdglmqrtv][a-z]|ne|s\b)",
    "circumflex": r"ã[aeiu][cglmnprt]|ão(?:[lmnt]e|ni)",
    "tilde": r"äao\b|äoes\b|[aou]än[aeiou]|[ei]än[aou]",
    "diaeresis": r"(?<![dD])(?<![dD]h)è[ao][cdfghnprstz]++(?![ao])|èau[a-z]",
    "diaeresis on u": r"èu(?:r|[bdfmt][a-z]{2}|[cs][hks]|n[cdfg]|h[lnr]|l[lt])",
    "cedilla": r"ðc[aouä]",
    "on a capital": r"\b[âåè][AEIOU][A-Za-z]|[A-Z]{2}[âè][AOU]",
}
_SURELY_ANSEL = re.compile("|".join(_ANSEL_ACCENTS.values()))
_PERHAPS_ANSEL = re.compile(
    r"â[aeo]|âi[acfstv]|âu[bms]|å[aiou]|åe(?!nd|[tnr]\b|rne|lse)|(?:è[aou]|[aeo]èi)(?=[a-z]{2})"
)
TELLING = {
    ("marc8", WESTERN): [(_SURELY_ANSEL, _SURE), (_PERHAPS_ANSEL, _LIKELY)],
    ("iso5426", WESTERN): [(re.compile("(?:[A-Za-z][ÂÈ]|[A-Za-z][a-z][ÁÃ])[aeiou]"), _SURE)],
    # The two pages swap Ά and ’. A word that lost its first vowel follows a short one, as in να ’ναι.
    ("cp1253", "iso8859-7"): [
        (
            re.compile(r"(?:^|(?<=\w{4} )|(?<=[^\w\s] ))’(?!ς|σ?τ[ηο]ν?\b|ναι|μπρος)[α-ω]{3,}+\b"),
            _SURE,
        )
    ],
}


def telling_bits(mistake: Mistake, text: str) -> int:
    spellings = TELLING.get((mistake.written, mistake.read_as.encoding))
    return sum(bits * len(pattern.findall(text)) for pattern, bits in spellings) if spellings else 0
