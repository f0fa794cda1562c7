"""One block through the stages, in order."""

from collections.abc import Callable

import numpy as np

from marcgreek.decisions import Key
from marcgreek.detection.evidence import Evidence
from marcgreek.detection.stage import detect
from marcgreek.detection.votes import BlockVotes
from marcgreek.finding_codes import capped, finding, has_loss
from marcgreek.labels.reading import read_labels
from marcgreek.labels.to_unicode import relabel, without_066
from marcgreek.options import UTF8, Options
from marcgreek.proofreading.stage import proofread
from marcgreek.reader.batches import read_batch
from marcgreek.reader.common.blocks import Block
from marcgreek.reader.common.formats import InputFormat
from marcgreek.records.arrays import where
from marcgreek.records.batch import Batch
from marcgreek.records.record import MARC21
from marcgreek.reports.converted import Converted
from marcgreek.review.keyed_bytes import keyed_xml
from marcgreek.transcoder.stage import Transcoder

# Given a block as `read` would see it, returns what is to be written and where each field came from.
Editor = Callable[[Converted], tuple[Batch, list[int | None]]]


def convert_block(block: Block, options: Options, wider: Evidence, editor: Editor | None = None) -> Converted:
    votes = BlockVotes(wider)
    source = read_batch(block, options.encoding)
    labels = read_labels(source, options.flavour)
    source.is_marc21 = labels.each(lambda each: each.flavour == MARC21)
    verdicts = detect(source, labels, options, votes)
    transcoder = Transcoder(source, verdicts, options, votes)
    text = proofread(transcoder.transcode(), transcoder, verdicts)
    if options.fix:
        from marcgreek.fixes.stage import apply_fixes

        text = apply_fixes(text, transcoder.decode, options)
    keyed = keyed_xml(source, verdicts, block.declared) if block.format is InputFormat.XML else source
    uncorrected, review, matched = text, None, set[Key]()
    if options.decisions:
        from marcgreek.review.stage import Review

        review = Review(keyed, options.decisions, options.normalize)
        text, matched = review.correct_by_key(text), review.matched
    text = relabel(text, source.fields, options.normalize)
    if review:
        text = review.correct_by_text(text)
        review.accept()
    converted = Converted(block, votes, verdicts, transcoder, keyed, uncorrected, text, text, matched)
    output, origins = editor(converted) if editor else (text, None)
    if options.to == UTF8:
        output = without_066(output)
    else:
        from marcgreek.writers.legacy.stage import to_legacy

        output = to_legacy(output, source, options, origins)
        if review:
            review.accept()  # the encoding has losses of its own
    if not review:  # with decisions, accepting those that were listed must not hide the rest
        text.findings.update({number: capped(own) for number, own in text.findings.items()})
    converted.output = _rejecting_losses(output) if options.errors == "reject" else output
    return converted


def _rejecting_losses(batch: Batch) -> Batch:
    lossy = [number for number, own in batch.findings.items() if has_loss(own)]
    records = where(np.isin(batch.numbers, lossy)).tolist()
    return batch.rejecting(dict.fromkeys(records, finding("rejected-for-loss")))
