"""Compile and run generated programs."""
from __future__ import annotations

import re
import subprocess
from collections.abc import Sequence
from dataclasses import dataclass, replace
from pathlib import Path

from .modes import LTO, OPTION, Mode, flags

_PACKAGE = Path(__file__).resolve().parent
_RUNTIME = _PACKAGE / "runtime"
_COMMON_FLAGS = [
    "-std=c++20", "-pthread", "-fverify-intermediate-code",
    "-Wno-unused-value", "-Wno-unused-command-line-argument",
    f"-I{_RUNTIME}", f"-I{_PACKAGE.parents[1] / 'include'}",
]
# Predictions do not depend on frame sizes.
_LIMITS = [f"{OPTION}{name}=16777216"
           for name in ("awaited-limit", "max-frame")]
_COMPILE_SECONDS, _RUN_SECONDS = 600, 60
# What `skip` and `bisect` may warn of. Not every scenario has every name.
_EXPECTED_WARNING = re.compile(r"\[must-elide-skipped\]|the name in '\S*skip=")
# Stock LLVM 22 prints this for any program under LTO for RISC-V.
_NOISE = re.compile(r"^Hard-float 'd' ABI can't be used .*\n", re.M)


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


def _unexpected(messages: str, mode: Mode) -> str:
    """Give what a build has printed, less what it may print in that mode."""
    if not mode.leaves_calls_out:
        return _NOISE.sub("", messages)
    return "\n".join(line for line in messages.splitlines()
                     if re.search(r"\b(error|warning):", line)
                     and not _EXPECTED_WARNING.search(line))


@dataclass(frozen=True)
class Toolchain:
    compiler: tuple[str, ...]
    plugin: Path
    options: tuple[str, ...] = ()  # of the plugin, besides a mode's

    def _compiler(self, words: Sequence[str], with_plugin: bool) -> list[str]:
        command = [*self.compiler, *_COMMON_FLAGS]
        if with_plugin and "stock" not in words:
            return [*command, f"-fplugin={self.plugin}", *_LIMITS,
                    *flags(words), *(OPTION + each for each in self.options)]
        return command + [flag for flag in flags(words)
                          if not flag.startswith(OPTION)]

    def _unit_commands(
        self, source: Path, mode: Mode, with_plugin: bool
    ) -> list[list[str]]:
        program = str(source.with_suffix(""))
        commands, parts = [], []
        for number, words in enumerate(mode.units):
            shared = "shared" in words
            parts.append(f"{program}-{number}.{'so' if shared else 'o'}")
            commands.append([
                *self._compiler(words, with_plugin), *mode.macros,
                f"-DUNIT={number}",
                "-shared" if shared else "-c", str(source), "-o", parts[-1]])
        linker = self._compiler(sorted(mode.words), with_plugin=False)
        return [*commands, [*linker, *parts, "-o", program]]

    def commands(
        self, source: Path, mode: Mode, with_plugin: bool
    ) -> list[list[str]]:
        if len(mode.units) > 1:
            return self._unit_commands(source, mode, with_plugin)
        compiler = self._compiler(mode.units[0], with_plugin) + mode.macros
        if mode.leaves_calls_out:
            compiler.append("-DANY_CALL_MAY_ALLOCATE")
        commands, inputs = [], [str(source)]
        if mode.words & LTO.keys():
            compiler.append("-DLINKED_ACCESSORS")
            inputs.append(str(source.with_suffix(".cells.o")))
            commands.append([*compiler, "-c", str(_RUNTIME / "Cells.cpp"),
                             "-o", inputs[-1]])
        if "pch" in mode.words:
            header = str(source.with_suffix(".pch"))
            commands.append([*compiler, "-DPRECOMPILING", "-xc++-header",
                             str(source), "-o", header])
            compiler += ["-include-pch", header]
        return [*commands,
                [*compiler, *inputs, "-o", str(source.with_suffix(""))]]

    def build(self, source: Path, mode: Mode, with_plugin: bool) -> Output:
        for command in self.commands(source, mode, with_plugin):
            output = _execute(command, _COMPILE_SECONDS)
            output = replace(output, stderr=_unexpected(output.stderr, mode))
            if not output.clean:
                break
        return output

    @staticmethod
    def run(source: Path, mode: Mode, seed: int) -> Output:
        """Run one scenario of the program last built from `source`."""
        emulator = mode.target.emulator if mode.target else []
        # An instrumented program writes its profile to its folder.
        return _execute([*emulator, str(source.with_suffix("")), str(seed)],
                        _RUN_SECONDS, source.parent)
