"""Where records begin, when lengths and terminators cannot be trusted."""

import re

# A leader and its first directory entry. Strict, since it is searched for in damaged data.
# It takes only one byte, because a record that is cut short may run into the next one's leader.
RECORD_START = re.compile(
    rb"[\d ](?=[\d ]{4}[^\x1d-\x1f][A-Za-z][^\x1d-\x1f]{3}[20 ]{2}[\d ]{5}[^\x1d-\x1f]{3}(?:45|  )"
    rb"[^\x1d-\x1f]{2}\w{3}(?:\d{4}00000|\d{9}\w{3}\d{9}| {9}))"
)
# What editors, FTP in text mode and tape blocking leave between records.
PADDING = re.compile(rb"(?:[\0\t\n\r\x1a\x1d ]+|\xef\xbb\xbf)*+")
