"""Whether ; in a Greek run is the ano teleia of ISO 5428, or ASCII's typed for the question mark.

Evidence: the words of its sentence, and how the file writes its other questions.
"""

import re
from functools import cache

from marcgreek.transcoder.sloppy.greek_run import (
    QUESTION_MARK,
    SEMICOLON,
    STANDARD,
    TO_ASCII,
    UNCERTAIN,
    GreekRun,
    is_polytonic,
)
from marcgreek.transcoder.sloppy.patterns import greek_pattern, seven_bit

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
_SEMICOLON = greek_pattern(r';(?<=[^ .6-9)];)(?=[»")]?(?:( [«"]{0,2}{MARK}{0,2}{CAPITAL}| [:/=(]| ?\Z)| ))')
_BEFORE_SENTENCE = b' "' + seven_bit("«")
_LONGEST_TITLE, _LONGEST_QUESTION = 80, 160  # bytes: a dozen words, and two dozen


@cache
def _any_of(words: str, then: str = "") -> re.Pattern[bytes]:
    forms = (form for word in words.split() for form in (word, word.capitalize()))
    typed = "|".join(re.escape(seven_bit(form).decode()) for form in forms)
    return greek_pattern("(?<![{MARK}{LETTER}])(?:" + typed + ")(?!{MARK}*{LETTER})" + then)


def find_question_marks(run: GreekRun) -> None:
    data, start, is_modern = run.data, 0, not is_polytonic(run.data)
    for match in _SEMICOLON.finditer(data):
        sentence, start = data[start : match.start()].lstrip(_BEFORE_SENTENCE), match.end()
        is_last = start == len(data) and len(run.following) <= len(TO_ASCII)
        _read(run, sentence, match.start(), is_modern=is_modern, ends=match[1] is not None, is_last=is_last)


def _read(run: GreekRun, sentence: bytes, place: int, *, is_modern: bool, ends: bool, is_last: bool) -> None:
    if _any_of(_ANNOUNCES, r"\Z").search(sentence):
        return  # e.g. ὁ δέ, τί ποιεῖν οὐκ εἰδώς, ἔφη·
    asks = _any_of(_INTERROGATIVES).search(sentence)
    # Elsewhere in a sentence, the word may open an indirect question or be the indefinite τις.
    opens_sentence = asks and asks.start() == 0  # e.g. Τι είναι, λοιπόν, η πατρίδα;
    # e.g. ὦ φίλε Φαῖδρε, ποῖ δὴ καὶ πόθεν;
    opens_clause = asks and not is_modern and sentence.endswith(b", ", 0, asks.start())
    is_certain = bool(opens_sentence or opens_clause) and run.is_sloppy and is_last
    is_modern_question = asks and is_modern and ends  # e.g. Ποιος ήρθε, πότε;
    shows_habit = is_certain or (is_modern_question and run.is_sloppy)
    if shows_habit:
        run.habits.vote(QUESTION_MARK, SEMICOLON)
    is_short = len(sentence) <= (_LONGEST_TITLE if is_modern else _LONGEST_QUESTION)
    # e.g. οὐχ οὗτός ἐστιν, φασίν, ὁ τοῦ τέκτονος υἱός;
    may_ask = ends and (is_modern or (is_short and _any_of(_MAY_ASK).search(sentence)))
    may_be_question = asks or may_ask
    if not may_be_question or not run.is_in_sloppy_file():
        return
    habit = run.habits.ask(QUESTION_MARK)
    follows_habit = is_last and habit == SEMICOLON
    is_sound_ano_teleia = run.is_well_formed() and not is_modern_question and not follows_habit
    if habit == STANDARD or is_sound_ano_teleia:
        return
    # e.g. οὐ γὰρ ἦλθον, φησίν, καλέσαι δικαίους·
    states = not asks and not is_modern and _any_of(_STATES).search(sentence)
    is_question = asks or (is_short and not states)
    if is_question:
        run.read_sign_as_ascii(place, is_certain=is_certain)
    else:
        run.notes[UNCERTAIN] = ""
