"""Copy a text file, adding a UTF-8 byte-order mark and CRLF line ends."""

import sys

with open(sys.argv[1], encoding="utf-8") as source:
    with open(sys.argv[2], "w", encoding="utf-8-sig", newline="\r\n") as copy:
        copy.write(source.read())
