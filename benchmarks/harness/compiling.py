"""Measures what one compilation costs."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

from .commands import Failure, output_of


@dataclass(frozen=True)
class Cost:
    seconds: float
    peak_bytes: int
    code_bytes: int


@dataclass(frozen=True)
class Meter:
    """Takes compile commands that lack only their output file."""

    directory: Path
    repetitions: int

    @property
    def object_file(self) -> str:
        return str(self.directory / "unit.o")

    def cost_once(self, command: Sequence[str]) -> Cost:
        # A child of this script would inherit the interpreter's peak memory.
        usage = self.directory / "usage.txt"
        output_of(["time", "--format=%U %S %M", f"--output={usage}", *command,
                   "-c", "-o", self.object_file])
        user, system, kibibytes = usage.read_text(encoding="utf-8").split()
        sizes = output_of(["size", "--format=berkeley", self.object_file])
        return Cost(float(user) + float(system), int(kibibytes) << 10,
                    int(sizes.splitlines()[1].split()[0]))

    def costs(self, commands: Sequence[Sequence[str]]) -> list[Cost]:
        """The least that each command costs, when they run in turns."""
        rounds = [[self.cost_once(command) for command in commands]
                  for _ in range(self.repetitions)]
        return [Cost(min(cost.seconds for cost in runs),
                     min(cost.peak_bytes for cost in runs), runs[0].code_bytes)
                for runs in zip(*rounds)]

    def instructions(self, command: Sequence[str]) -> int:
        counts = self.directory / "cachegrind.out"
        output_of(["valgrind", "--tool=cachegrind", "--cache-sim=no",
                   f"--cachegrind-out-file={counts}", *command,
                   "-fintegrated-cc1", "-c", "-o", self.object_file])
        summary = re.search(r"^summary: (\d+)", counts.read_text("utf-8"),
                            re.MULTILINE)
        if not summary:
            raise Failure(f"valgrind left no instruction count in {counts}")
        return int(summary[1])
