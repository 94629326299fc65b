"""Print one line that sums up a report from `lit --output`."""

import json
import sys
from collections import Counter
from pathlib import Path


def main(report: Path) -> None:
    tests = json.loads(report.read_text())["tests"]
    codes = Counter(test["code"] for test in tests)
    passed = codes["PASS"] + codes["XFAIL"]
    skipped = codes["UNSUPPORTED"] + codes["EXCLUDED"] + codes["SKIPPED"]
    failed = len(tests) - passed - skipped
    print(f"{passed} passed, {failed} failed, {skipped} skipped")


if __name__ == "__main__":
    main(Path(sys.argv[1]))
