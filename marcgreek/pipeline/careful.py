"""The careful path: one record, any record, with every finding."""

import re
from dataclasses import dataclass, replace

from marcgreek.charsets.encodings import UTF8
from marcgreek.charsets.marc8 import ASCII
from marcgreek.detection.examination import Verdict
from marcgreek.edits.garbled import check_garbled
from marcgreek.edits.relabel import relabel
from marcgreek.errors import RecordError
from marcgreek.finding_codes import finding
from marcgreek.findings import Finding, Level
from marcgreek.options import Options
from marcgreek.record import DELIMITER, PLAIN_ASCII, Provenance, RawRecord, TextRecord, is_control
from marcgreek.transcoder.fields import FieldTranscoder
from marcgreek.transcoder.habits import Habits
from marcgreek.transcoder.normalization import normalize

_BEYOND_ASCII = re.compile(rb"[\x80-\xff\x1b\x0e\x0f]|&#x")
_LONGEST_ID = 100


@dataclass(slots=True)
class Outcome:
    """What became of one record. Its findings do not yet say where it is."""

    source: RawRecord
    record: TextRecord | None
    findings: list[Finding]
    provenance: Provenance | None = None
    rivals: tuple[str, ...] = ()
    id: str | None = None

    def located_findings(self, file: str | None, number: int) -> list[Finding]:
        place = {"file": file, "record": number, "offset": self.source.offset, "id": self.id}
        return [replace(found, **place) for found in self.findings]  # type: ignore[arg-type]


def rejected(source: RawRecord) -> Outcome:
    return Outcome(source, None, source.findings, id=source.id)


def convert_carefully(source: RawRecord, verdict: Verdict, habits: Habits, options: Options) -> Outcome:
    labels = verdict.labels
    transcoder = FieldTranscoder(verdict, habits, options)
    fields = transcoder.transcode(source.fields)
    unicode_fields = {i for i in range(len(fields)) if verdict.exceptions.get(i, verdict.encoding) == UTF8}
    garbled, mended = check_garbled(fields, source.fields, unicode_fields, options)
    fields = [mended.get(index, field) for index, field in enumerate(fields)]
    findings = [*source.findings, *transcoder.findings, *garbled]
    record = relabel(TextRecord(source.leader, fields, labels.flavour), findings)
    is_plain = labels.g0 is ASCII and not any(_BEYOND_ASCII.search(data) for _, data in source.fields)
    provenance = Provenance(labels.flavour, labels.encoding, PLAIN_ASCII if is_plain else verdict.encoding)
    outcome = Outcome(
        source, finish(record, options, findings), findings, provenance, verdict.rivals, id_of(record)
    )
    if options.errors == "reject" and any(found.level is Level.LOSS for found in findings):
        outcome.record = None
        findings.append(finding("rejected-for-loss"))
    return outcome


def finish(decoded: TextRecord, options: Options, findings: list[Finding]) -> TextRecord:
    """Normalise, and make the edits that were asked for."""
    form = options.normalize
    fields = [
        (tag, data if data.isascii() else _normalize_field(tag, data, form)) for tag, data in decoded.fields
    ]
    record = decoded._replace(fields=fields)
    if not options.fix:
        return record
    from marcgreek.edits.fixes import apply_fixes

    return apply_fixes(record, decoded.fields, options, findings)


def _normalize_field(tag: str, data: str, form: str) -> str:
    normal = normalize(data, form)
    if normal == data or is_control(tag, data):
        return normal
    # A mark that opens a subfield must not compose with its code.
    indicators, *subfields = data.split(DELIMITER)
    return DELIMITER.join(
        [indicators, *(subfield[0] + normalize(subfield[1:], form) for subfield in subfields)]
    )


def id_of(record: TextRecord) -> str | None:
    for tag, data in record.fields:
        if tag == "001":
            return normalize(data[:_LONGEST_ID], "nfc")
    return None


def stop_if_strict(findings: list[Finding], options: Options) -> None:
    if options.errors == "strict":
        for found in findings:
            if found.level in (Level.LOSS, Level.REJECT):
                raise RecordError(found)
