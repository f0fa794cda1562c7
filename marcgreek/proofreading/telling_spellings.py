"""Mistakes that change too few characters for the models to see, and the spellings that show them."""

import re

from marcgreek.proofreading.misreadings import WESTERN, Mistake

# In bits. One sure spelling is enough for a doubt, and so are two of the others.
_SURE, _LIKELY = 15, 7
# ANSEL's accents before a letter, but not as Portuguese, Romanian, Gaelic, Occitan or Nordic have them.
_ANSEL_ACCENTS = {
    "acute": r"â[aeo][a-z]|[A-Za-z]{2}â[eo]|[a-z][dnst]âa\b|âi(?!ll)(?:[cdflmorstv][a-z]|n[dt])"
    r"|âu(?:[bcfmnst]|lt)",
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
# French as it should be: in ANSEL these would be marks on letters that hardly ever take them.
_NOT_ANSEL = re.compile(r"é(?![cerszCERSZ])|\bà\b|ç[aou]|ê[tmv]")
# These two pages swap Ά and ’. But speech drops a first vowel too, after a particle or from a common word.
_LOST_ALPHA = re.compile(r"(?:^|(?<=\w{4} )|(?<=[νς] )|(?<=[^\w\s] ))’[α-ω]{3,}+\b")
_LOST_FIRST_VOWEL = re.compile(
    r"(?i:\b(?:θα|να|πο[υύ]|[μσ]ου) ?)’[α-ω]"
    r"|(?<!\w)’(?:ρθ(?!ρ)|μπρος|(?:[μνσ]αι|ταν|σ?τ[ηο]ν?|[γδχ]ω|χ(?:ει?ς?|α(?:με|ν)?)|(?:πεσ?|καν)[αε][ιίς]?"
    r"|π[αε][ίς]?)\b)"
)
TELLING = {
    ("marc8", WESTERN): [(_SURELY_ANSEL, _SURE), (_PERHAPS_ANSEL, _LIKELY), (_NOT_ANSEL, -_SURE)],
    ("iso5426", WESTERN): [(re.compile("(?:[A-Za-z][ÂÈ]|[A-Za-z][a-z][ÁÃ])[aeiou]"), _SURE)],
    ("cp1253", "iso8859-7"): [(_LOST_ALPHA, _SURE), (_LOST_FIRST_VOWEL, -3 * _SURE)],
}


def telling_bits(mistake: Mistake, text: str) -> int:
    spellings = TELLING.get((mistake.written, mistake.read_as.encoding))
    return sum(bits * len(pattern.findall(text)) for pattern, bits in spellings) if spellings else 0
