"""Compile and run generated programs."""
from __future__ import annotations

import re
import subprocess
from dataclasses import dataclass
from pathlib import Path
from random import Random

_PACKAGE = Path(__file__).resolve().parent
_COMMON_FLAGS = [
    "-std=c++20", "-pthread", "-fverify-intermediate-code",
    "-Wno-unused-value",
    f"-I{_PACKAGE / 'runtime'}", f"-I{_PACKAGE.parents[1] / 'include'}",
]
_OPTION = "-fplugin-arg-must_elide-"
_LEVELS = ["O0", "Og", "O1", "O2", "O3", "Os", "Oz"]
_SANITIZE = ["-fno-sanitize-recover=all"]
WORDS = {
    **{level: [f"-{level}"] for level in _LEVELS},
    "g": ["-g"],
    "check": [f"{_OPTION}check"],
    "no-fuse": [f"{_OPTION}no-fuse"],
    "asan": ["-fsanitize=address"],
    "ubsan": ["-fsanitize=undefined", *_SANITIZE],
    "tsan": ["-fsanitize=thread"],
}
_COMPILE_SECONDS, _RUN_SECONDS = 600, 120


@dataclass(frozen=True)
class Mode:
    """A way to build, named by keys of WORDS, as in `O2,check,asan`."""

    words: tuple[str, ...]

    def __str__(self) -> str:
        return ",".join(self.words)

    def flags(self) -> list[str]:
        return [flag for word in self.words for flag in WORDS[word]]

    @staticmethod
    def draw(seed: int) -> Mode:
        random = Random(f"mode {seed}")
        words = [random.choice(_LEVELS + ["O2"] * 4)]
        odds = {"check": 0.3, "no-fuse": 0.15, "g": 0.15}
        words += [word for word in odds if random.random() < odds[word]]
        if random.random() < 0.4:
            words.append(random.choice(["asan", "asan", "ubsan", "tsan"]))
        return Mode(tuple(words))


@dataclass(frozen=True)
class Output:
    status: int
    stdout: str
    stderr: str

    @property
    def clean(self) -> bool:
        return self.status == 0 and not self.stderr

    def complaint(self) -> str:
        """Give the line that best says what went wrong."""
        lines = self.stderr.splitlines()
        telling = [line for line in lines
                   if re.search(r"error|warning|must-elide", line, re.I)]
        return (telling or lines or [f"exit status {self.status}"])[0]


def _execute(command: list[str], seconds: int) -> Output:
    try:
        done = subprocess.run(command, capture_output=True, text=True,
                              errors="replace", timeout=seconds)
    except subprocess.TimeoutExpired:
        return Output(1, "", f"still running after {seconds} seconds")
    return Output(done.returncode, done.stdout, done.stderr)


@dataclass(frozen=True)
class Toolchain:
    compiler: tuple[str, ...]
    plugin: Path

    def command(
        self, source: Path, mode: Mode, with_plugin: bool
    ) -> list[str]:
        flags = mode.flags()
        if with_plugin:
            # Predictions do not depend on frame sizes.
            flags += [f"-fplugin={self.plugin}",
                      f"{_OPTION}awaited-limit=1048576"]
        else:
            flags = [flag for flag in flags if not flag.startswith(_OPTION)]
        return [*self.compiler, *_COMMON_FLAGS, *flags, str(source),
                "-o", str(source.with_suffix(""))]

    def build(self, source: Path, mode: Mode, with_plugin: bool) -> Output:
        return _execute(self.command(source, mode, with_plugin),
                        _COMPILE_SECONDS)

    @staticmethod
    def run(source: Path, seed: int) -> Output:
        """Run one scenario of the program last built from `source`."""
        return _execute([str(source.with_suffix("")), str(seed)], _RUN_SECONDS)
