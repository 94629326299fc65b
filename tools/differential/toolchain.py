"""Compile and run generated programs."""
from __future__ import annotations

import re
import subprocess
from dataclasses import dataclass
from pathlib import Path

from .modes import OPTION, Mode

_PACKAGE = Path(__file__).resolve().parent
_COMMON_FLAGS = [
    "-std=c++20", "-pthread", "-fverify-intermediate-code",
    "-Wno-unused-value",
    f"-I{_PACKAGE / 'runtime'}", f"-I{_PACKAGE.parents[1] / 'include'}",
]
# Predictions do not depend on frame sizes.
_LIMITS = [f"{OPTION}{name}=16777216"
           for name in ("awaited-limit", "max-frame")]
_COMPILE_SECONDS, _RUN_SECONDS = 600, 60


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


def _execute(
    command: list[str], seconds: int, folder: Path | None = None
) -> Output:
    try:
        done = subprocess.run(command, capture_output=True, text=True,
                              errors="replace", timeout=seconds, cwd=folder)
    except subprocess.TimeoutExpired:
        return Output(1, "", f"still running after {seconds} seconds")
    return Output(done.returncode, done.stdout, done.stderr)


@dataclass(frozen=True)
class Toolchain:
    compiler: tuple[str, ...]
    plugin: Path
    options: tuple[str, ...] = ()  # of the plugin, besides a mode's

    def commands(
        self, source: Path, mode: Mode, with_plugin: bool
    ) -> list[list[str]]:
        flags = mode.flags()
        if with_plugin:
            flags += [f"-fplugin={self.plugin}", *_LIMITS,
                      *(OPTION + option for option in self.options)]
        else:
            flags = [flag for flag in flags if not flag.startswith(OPTION)]
        compiler = [*self.compiler, *_COMMON_FLAGS, *flags]
        link = [str(source), "-o", str(source.with_suffix(""))]
        if "pch" not in mode.words:
            return [compiler + link]
        header = str(source.with_suffix(".pch"))
        precompile = ["-DPRECOMPILING", "-Wno-unused-command-line-argument",
                      "-xc++-header", str(source), "-o", header]
        return [compiler + precompile,
                [*compiler, "-include-pch", header, *link]]

    def build(self, source: Path, mode: Mode, with_plugin: bool) -> Output:
        for command in self.commands(source, mode, with_plugin):
            output = _execute(command, _COMPILE_SECONDS)
            if not output.clean:
                break
        return output

    @staticmethod
    def run(source: Path, seed: int) -> Output:
        """Run one scenario of the program last built from `source`."""
        # An instrumented program writes its profile to its folder.
        return _execute([str(source.with_suffix("")), str(seed)],
                        _RUN_SECONDS, source.parent)
