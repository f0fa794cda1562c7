"""The pipeline: runs the stages over records, blocks and files, in order."""
