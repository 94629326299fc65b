"""Print a test, with N lines of TEXT in place of each `; N TIMES: TEXT`.

In TEXT, `{i}` is the number of the line, from 0.
"""

import re
import sys

with open(sys.argv[1]) as test:
    for line in test:
        match = re.fullmatch(r"\s*; (\d+) TIMES: (.*)\n", line)
        if match:
            for i in range(int(match[1])):
                print(match[2].replace("{i}", str(i)))
        else:
            print(line, end="")
