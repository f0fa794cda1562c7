"""decode and encode: one subfield's text."""

from functools import lru_cache

from marcgreek.api.keywords import checked_options
from marcgreek.charsets.encoder import encode_bare, encode_escaped
from marcgreek.charsets.marc8 import ANSEL, ASCII
from marcgreek.detection.evidence import NO_EVIDENCE
from marcgreek.detection.stage import detect
from marcgreek.detection.votes import BlockVotes
from marcgreek.errors import OptionError
from marcgreek.labels.reading import Labels
from marcgreek.options import AUTO, Options, choice
from marcgreek.reader.common.field_shape import mend_fields
from marcgreek.records.arrays import Column
from marcgreek.records.batch import Batch
from marcgreek.records.record import MARC21, RawRecord
from marcgreek.reports.converted import stop_if_strict
from marcgreek.transcoder.stage import Transcoder

_LEADER = "00000nam  2200000   4500"
_FIELD_START = b"  \x1fa"
_LABELS = Column.of([Labels(MARC21, "marc8", ASCII, ANSEL)])


def decode(
    data: bytes,
    encoding: str | list[str] = AUTO,
    *,
    normalize: str = "nfc",
    iota: str = AUTO,
    errors: str = "replace",
) -> str:
    """Decode one subfield as convert would in a MARC 21 record. Its findings are not returned.

    Undecodable bytes become U+FFFD, or raise RecordError with errors="strict".
    """
    if not isinstance(data, bytes | bytearray | memoryview):
        raise OptionError(f"Expected bytes, not {type(data).__name__}.")
    listed = ",".join(encoding) if isinstance(encoding, list | tuple) else str(encoding)
    options = _options(listed, str(normalize), str(iota), str(errors))
    record = RawRecord(bytes(data), None, _LEADER, mend_fields([("500", _FIELD_START + data)], []))
    source, votes = Batch.of([record]), BlockVotes(NO_EVIDENCE)
    text = Transcoder(source, detect(source, _LABELS, options, votes), options, votes).transcode()
    stop_if_strict((found.published() for found in text.findings[0]), options)
    return text.fields[0][len(_FIELD_START) :].decode()


@lru_cache(maxsize=32)
def _options(encoding: str, normalize: str, iota: str, errors: str) -> Options:
    errors = choice("errors", errors, ("replace", "strict"))
    return checked_options({"encoding": encoding, "normalize": normalize, "iota": iota, "errors": errors})


def encode(text: str, *, bare: bool = False, errors: str = "strict") -> bytes:
    """Encode Greek and ASCII as ISO 5428: by escapes as in MARC-8, or bare in the right half.

    Any other character raises EncodeError, a UnicodeEncodeError. `errors` is as for str.encode.
    """
    return encode_bare(text, errors) if bare else encode_escaped(text, errors)
