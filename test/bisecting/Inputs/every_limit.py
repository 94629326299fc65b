"""every_limit.py PROGRAM COMPILER...: builds and runs with each bisect=N."""

import subprocess
import sys

program, *compiler = sys.argv[1:]


def steps_taken(limit):
    built = subprocess.run(
        [*compiler, f"-fplugin-arg-must_elide-bisect={limit}", "-o", program],
        text=True, capture_output=True)
    assert built.returncode == 0, built.stderr
    subprocess.run([program], check=True)
    return [line for line in built.stderr.splitlines()
            if line.startswith("must-elide: running step")]


steps = steps_taken(1_000_000)
assert steps
for limit in range(len(steps)):
    assert steps_taken(limit) == steps[:limit], limit
