"""Whether ; in a Greek run is the ano teleia of ISO 5428, or ASCII's typed for the question mark.

Evidence: the words of its sentence, and how the file writes its other questions.
"""

import re
from functools import cache

from marcgreek.charsets.charset import TO_SEVEN_BITS
from marcgreek.charsets.encoder import encode_bare
from marcgreek.transcoder.sloppy.greek_run import (
    QUESTION_MARK,
    SEMICOLON,
    STANDARD,
    UNCERTAIN,
    GreekRun,
    is_polytonic,
)

_INTERROGATIVES = """Τι τί τίς τίνος τίνι τίνα τίνες τίνων τίσι τίσιν τίνας γιατί διατί μήπως άραγε
ἆρα ἆρ ἆῤ μῶν μήτι πώς πῶς πού ποῦ ποῖ πῇ πότε πόθεν πηνίκα πότερος πότερον πότερα ποτέρα ποτέρου
ποτέρῳ ποτέρως ποιος ποια ποιο ποιον ποιαν ποιου ποιας ποιοι ποιες ποιων ποιους ποιός ποιά ποιό ποιοί ποιές
ποῖος ποῖον ποῖοι ποῖαι ποῖα ποία ποίαν ποίας ποίᾳ ποίου ποίῳ ποίων ποίοις ποίαις ποίους
πόσος πόση πόσο πόσον πόσην πόσου πόσης πόσῳ πόσοι πόσαι πόσες πόσα πόσων πόσους πόσας"""
# Ancient Greek asks for a yes or a no with a negative, and a question has someone to answer it.
_MAY_ASK = "οὐ οὐκ οὔκ οὐχ οὐχί οὐχὶ οὐδ οὐδέ οὐδὲ οὐκοῦν οὔκουν μή μὴ ἦ ὦ σύ σὺ ὑμεῖς ὑμῶν ὑμῖν ὑμᾶς"
# "For" and "but" go with a statement.
_STATES = "γάρ γὰρ ἀλλά ἀλλὰ ἀλλ"
# As the last word, these announce a quotation.
_ANNOUNCES = """φησί φησὶ φησι φησίν φησὶν φησιν ἔφη λέγει λέγων ἔλεγε ἔλεγεν εἶπε εἶπεν εἰπών γράφει γράφων
οὕτως οὑτωσί ὧδε τάδε"""
# The group is set if the sentence surely ends there.
_SEMICOLON = re.compile(rb";(?<=[^ .6-9)];)(?=[1\")]?(?:( [0\"]{0,2}[!-']{0,2}[A-^]| [:/=(]| ?\Z)| ))")
_LONGEST_TITLE, _LONGEST_QUESTION = 80, 160  # bytes: a dozen words, and two dozen


@cache
def _any_of(words: str, then: bytes = b"") -> re.Pattern[bytes]:
    forms = (form for word in words.split() for form in (word, word.capitalize()))
    typed = b"|".join(re.escape(encode_bare(form).translate(TO_SEVEN_BITS)) for form in forms)
    return re.compile(rb"(?<![!-'A-~])(?:%b)(?![!-']*[A-~])%b" % (typed, then))


def find_question_marks(run: GreekRun) -> None:
    data, start, is_modern = run.data, 0, not is_polytonic(run.data)
    for match in _SEMICOLON.finditer(data):
        sentence, start = data[start : match.start()].lstrip(b' 0"'), match.end()
        is_last = start == len(data) and len(run.following) <= len(b"\x1b(B")
        _read(run, sentence, match.start(), is_modern=is_modern, ends=match[1] is not None, is_last=is_last)


def _read(run: GreekRun, sentence: bytes, place: int, *, is_modern: bool, ends: bool, is_last: bool) -> None:
    if _any_of(_ANNOUNCES, rb"\Z").search(sentence):
        return
    asks = _any_of(_INTERROGATIVES).search(sentence)
    # Elsewhere in a sentence, the word may open an indirect question or be the indefinite τις.
    opens = asks and (asks.start() == 0 or (not is_modern and sentence.endswith(b", ", 0, asks.start())))
    is_certain = bool(opens) and run.is_sloppy and is_last
    if is_certain or (asks and is_modern and ends and run.is_sloppy):
        run.habits.vote(QUESTION_MARK, SEMICOLON)
    is_short = len(sentence) <= (_LONGEST_TITLE if is_modern else _LONGEST_QUESTION)
    may_ask = ends and (is_modern or (is_short and _any_of(_MAY_ASK).search(sentence)))
    if not (asks or may_ask) or not run.is_in_sloppy_file():
        return
    habit, is_well_formed = run.habits.ask(QUESTION_MARK), run.is_closed and not run.is_sloppy
    if habit == STANDARD:
        return
    if is_well_formed and not (asks and is_modern and ends) and not (is_last and habit == SEMICOLON):
        return
    if asks or (is_short and (is_modern or not _any_of(_STATES).search(sentence))):
        run.read_sign_as_ascii(place, is_certain=is_certain)
    else:
        run.notes[UNCERTAIN] = ""
