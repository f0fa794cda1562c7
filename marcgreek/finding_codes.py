"""Every finding code, with its level and message. Codes are released: add, never rename."""

from typing import NamedTuple

from marcgreek.findings import Finding, Level

# A finding quotes at most this much, so a huge field cannot flood a report.
QUOTE_LIMIT = 2000
# Past this many, a record's findings of one kind are not repeated.
MOST_FINDINGS = 500
# A finding names its record by at most this much of the 001.
LONGEST_ID = 100

_REPAIRS = {
    "corrected": "The text was replaced by its correction.",
    "accepted": "The text was accepted as it was converted, despite {detail}.",
    "stray-bytes": "Padding (line breaks, NULs, a BOM or Ctrl-Z) beside the record was skipped.",
    "wrong-length": "The leader's record length or base address was wrong and was recomputed.",
    "wrong-directory": "The directory did not match the data; fields were found by their terminators.",
    "wrong-leader": "The leader had values that ISO 2709 or the format forbids; they were corrected.",
    "missing-terminator": "A field or record terminator was missing and was added.",
    "missing-indicators": "The field had no indicators; blanks were added.",
    "empty-delimiter": "A subfield delimiter with no code and no text was removed.",
    "control-character": "A control character was removed, or became a space where it held a place.",
    "malformed-xml": "The XML was not well formed: {detail}. It was read as it was meant.",
    "no-break-blanks": "No-break spaces in a leader, an indicator or a fixed field were read as blanks.",
    "realigned-leader": "The leader was not 24 characters long and was realigned.",
    "malformed-text": "The record breaks the rules of its format: {detail}. It was read as it was meant.",
    "no-charset-label": "There is no usable 100 $a to label as Unicode. Tell the new system it is UTF-8.",
    "utf8-field": "The field is already UTF-8, unlike the rest of the record, and was read as such.",
    "second-encoding": "Words were read in {detail}, the file's other encoding.",
    "unescaped-punctuation": "Punctuation typed without leaving the Greek set was read as ASCII.",
    "unescaped-number": "A number typed without leaving the Greek set was read as digits.",
    "breathing-as-apostrophe": "A breathing used as an apostrophe became its spacing form.",
    "tilde-as-circumflex": "A Latin tilde on a Greek vowel was read as the Greek circumflex.",
    "fix-lookalikes": "Letters that only looked right were changed to the script of their word.",
    "fix-sigma": "A sigma that ends a word became a final sigma.",
    "fix-beta": "A curled beta became a plain beta.",
    "fix-nonfiling": "The count of non-filing characters was changed from {detail}.",
    "fix-nonsorting": "Non-sorting marks were removed.",
    "fix-mojibake": "The text seems to have been {detail}, and was mended.",
    "fix-references": "Character references were replaced by their letters.",
    "misplaced-escape": "An escape was missing or misplaced; the text around it shows what was meant.",
}
_DOUBTS = {
    "uncertain-encoding": "The record has too little text to tell its encoding: {detail}. Check it.",
    "unknown-encoding": "The text fits none of the Greek or MARC encodings. {detail}",
    "mixed-encodings": "Words here could be in {detail}; the likelier reading was taken. Check them.",
    "double-encoded": "The text seems to have been {detail}",
    "damaged-text": "The text cannot be what was meant: {detail}. Retype it, or export it again.",
    "unexpanded-reference": "The text holds a code, {detail}, in place of a letter. "
    "If a letter is meant, use --fix references.",
    "unescaped-greek": "Words after an escape to ASCII read better as Greek and were read so. Check them.",
    "uncertain-iota": "An iota subscript could belong to the letter on either side. "
    "Check it, or settle it with --iota.",
    "uncertain-character": "Bytes in a Greek run could be Greek or ASCII; the likelier reading was taken. "
    "Check the text.",
    "unescaped-latin": "Words in a Greek run read better as Latin letters and were kept so. Check them.",
    "greek-run-on": "The Greek of the last subfield seems to go on without a new escape; "
    "it was read as Greek. Check it.",
    "greek-by-symbol-escape": "ESC g allows only three letters; the text was read as ISO 5428. Check it.",
    "mark-without-letter": "An accent or other mark has no letter and became its spacing form. "
    "Check where it belongs.",
    "misplaced-mark": "A mark stands on a Greek letter that never takes it. Check where it belongs.",
    "marks-after-letters": "Accents seem to follow their letters, against the standard, and were read so. "
    "Check them.",
    "bad-reference": "A character reference names a control or no character and was left as typed. "
    "Remove or correct it.",
    "bad-indicator": "An indicator was missing or not printable ASCII and became a blank. Check both.",
    "bad-subfield-code": "A subfield code was missing or not printable ASCII; ${detail} was used. Check it.",
    "missing-subfield-code": "Text stood outside any subfield and was put in $a. Check it.",
    "missing-leader": "The record has no leader and was given a book's. Check its type.",
    "uncertain-leader": "The leader is not 24 characters long and could not be realigned. Check its codes.",
    "unknown-mnemonic": "{detail} names no known character and was left as typed. Correct or remove it.",
    "markup-in-text": "The text held markup, {detail}, which is not MARC. Check the text.",
    "uncertain-text": "The record breaks the rules of its format: {detail}. Check it.",
    "bad-tag": "The tag is not letters and digits; it was kept. Check which field is meant.",
    "uncertain-directory": "Several directory entries are garbled. Check that each field has its right tag.",
    "short-field": "The field is shorter than the leader and directory agree it was. "
    "Check it for missing text.",
    "nonfiling-overflow": "The non-filing count would pass 9 and was left. Correct the title by hand.",
}
_LOSSES = {
    "undecodable": "Bytes that mean nothing in {detail} became U+FFFD. Retype them.",
    "unsupported-charset": "The text uses {detail}, which marcgreek has no table for, and became U+FFFD. "
    "Retype it from the old system.",
    "bad-escape": "A cut-off or unknown escape sequence became U+FFFD. Check the text after it.",
    "unencodable": "The output's encoding cannot hold {detail}. Correct the text, or write UTF-8.",
    "unlisted-data": "The record holds data outside any field; it is not in the output. "
    "Add it by hand if it matters.",
}
_REJECTS = {
    "truncated-record": "The record is cut short. Export it again from the old system.",
    "unreadable-record": "These bytes cannot be read as a record: {detail}. "
    "Export the record again from the old system.",
    "unreadable-member": "Records of this file in the archive may be missing or damaged. {detail}",
    "record-over-limit": "No record ends within {detail}, the most marcgreek takes for one. "
    "Check the export for damage.",
    "too-long": "Once converted, {detail}, more than ISO 2709 can hold. "
    "Write UTF-8 with --format marcxml, which takes it.",
    "rejected-for-loss": "The record was set aside because part of it could not be decoded or encoded. "
    "Correct it, or convert it with --errors replace.",
    "rejected-by-script": "The script set the record aside: {detail}",
    "unwritable-record": "The record cannot be written: {detail}. Correct it before writing.",
}
_BY_LEVEL = {Level.REPAIR: _REPAIRS, Level.DOUBT: _DOUBTS, Level.LOSS: _LOSSES, Level.REJECT: _REJECTS}


class Kind(NamedTuple):
    level: Level
    message: str


KINDS = {code: Kind(level, text) for level, codes in _BY_LEVEL.items() for code, text in codes.items()}
# Those that a decision settles.
OPEN_CODES = frozenset(code for code, kind in KINDS.items() if kind.level in (Level.DOUBT, Level.LOSS))
ENCODING_DOUBTS = frozenset({"uncertain-encoding", "unknown-encoding", "mixed-encodings"})

# What a step noticed in one subfield: the code, and the detail for its message.
Notes = dict[str, str]


class RawFinding(NamedTuple):
    """A finding as a stage makes it: cheap, whole, and not yet told which record it is in."""

    code: str
    detail: str = ""
    tag: str | None = None
    subfield: str | None = None
    source: bytes | None = None
    text: str | None = None
    line: int | None = None
    field: int | None = None  # its index in the batch as it was read; from a reader, in its record
    place: int | None = None  # what a correction would replace: a subfield from 1, or at 0 a control field
    concerns: tuple[str, ...] = ()  # the characters or words there that it is about
    other: str = ""  # the text there, had the guess gone the other way

    @property
    def level(self) -> Level:
        return KINDS[self.code].level

    def published(
        self,
        record: int | None = None,
        offset: int | None = None,
        id: str | None = None,
        line: int | None = None,
    ) -> Finding:
        level, message = KINDS[self.code]
        source = None if self.source is None else self.source[:QUOTE_LIMIT].hex()
        text = self.text and self.text[:QUOTE_LIMIT]
        place = None, record, offset, id, self.tag, self.subfield
        return Finding(
            level, self.code, message.format(detail=self.detail), *place, source, text, self.line or line
        )


finding = RawFinding


def has_loss(findings: list[RawFinding]) -> bool:
    return any(found.level is Level.LOSS for found in findings)


def capped(findings: list[RawFinding]) -> list[RawFinding]:
    """Return a record's first findings, and of the rest the first of each new code."""
    if len(findings) <= MOST_FINDINGS:
        return findings
    kept = findings[:MOST_FINDINGS]
    seen = {found.code for found in kept}
    for found in findings[MOST_FINDINGS:]:
        if found.code not in seen:
            seen.add(found.code)
            kept.append(found)
    return kept
