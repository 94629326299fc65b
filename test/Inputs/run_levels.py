"""Build a program and run it, once for each optimisation level.

This is the %run-levels of the tests. The program's output passes through.
"""

import argparse
import shlex
import subprocess
import sys


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--levels", required=True, help="as in O0,O2")
    parser.add_argument("--output", required=True,
                        help="prefix of the programs' paths")
    parser.add_argument("compile", nargs=argparse.REMAINDER,
                        help="the compiler and its arguments")
    arguments = parser.parse_args()

    for level in arguments.levels.split(","):
        program = f"{arguments.output}.{level}"
        build = [*arguments.compile, f"-{level}", "-o", program]
        for command in build, [program]:
            status = subprocess.run(command).returncode
            if status != 0:
                print(f"at -{level}, status {status}: {shlex.join(command)}",
                      file=sys.stderr)
                return 1
    return 0


if __name__ == "__main__":
    sys.exit(main())
