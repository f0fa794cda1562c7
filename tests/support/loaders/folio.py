"""Takes folio-data-import's arguments, runs its reader, and prints the records that it would send."""

import asyncio
import sys

from folio_data_import.__main__ import app
from folio_data_import.MARCDataImport import MARCImportJob, collect_marc_file_paths


class JobWithoutServer(MARCImportJob):
    task_sent = "sent"

    async def process_record_batch(self, batch_payload):
        for each in batch_payload["initialRecords"]:
            sys.stdout.buffer.write(each["record"].encode())
        self.record_batch = []


given = app.parse_args(sys.argv[1:])[1].arguments
paths = sorted(collect_marc_file_paths(given["marc_file_paths"]))
config = MARCImportJob.Config(
    marc_files=paths, import_profile_name=given["import_profile_name"], no_progress=True
)
job = JobWithoutServer(None, config)
job.record_batch = []
files = [path.open("rb") for path in paths]
asyncio.run(job.process_records(files, asyncio.run(job.read_total_records(files))))
