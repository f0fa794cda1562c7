"""One block through the stages, in order."""

from marcgreek.detection.evidence import Evidence
from marcgreek.detection.stage import detect
from marcgreek.detection.votes import BlockVotes
from marcgreek.finding_codes import capped, finding
from marcgreek.findings import Level
from marcgreek.labels.reading import read_labels
from marcgreek.labels.to_unicode import relabel, without_066
from marcgreek.options import UTF8, Options
from marcgreek.proofreading.stage import proofread
from marcgreek.reader.batches import read_batch
from marcgreek.reader.common.blocks import Block
from marcgreek.reader.common.formats import InputFormat
from marcgreek.records.batch import Batch
from marcgreek.records.record import MARC21
from marcgreek.reports.converted import Converted
from marcgreek.review.keyed_bytes import keyed_xml
from marcgreek.transcoder.stage import Transcoder


def convert_block(block: Block, options: Options, wider: Evidence) -> Converted:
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
    uncorrected, matched = text, set[str]()
    if options.decisions:
        from marcgreek.review.stage import accept, correct

        text = correct(keyed, text, options.decisions, options.normalize, matched)
    text = relabel(text, source.fields, options.normalize)
    if options.to == UTF8:
        output = without_066(text)
    else:
        from marcgreek.writers.legacy.stage import to_legacy

        output = to_legacy(text, source, options)
    if options.decisions:
        accept(keyed, options.decisions, matched)
    else:  # with decisions, accepting those that were listed must not hide the rest
        text.findings.update({number: capped(own) for number, own in text.findings.items()})
    if options.errors == "reject":
        output = _rejecting_losses(output)
    return Converted(block, votes, verdicts, transcoder, keyed, uncorrected, text, output, matched)


def _rejecting_losses(batch: Batch) -> Batch:
    lossy = [
        number for number, own in batch.findings.items() if any(each.level is Level.LOSS for each in own)
    ]
    records = batch.numbers.searchsorted(lossy).tolist()
    return batch.rejecting(dict.fromkeys(records, finding("rejected-for-loss")))
