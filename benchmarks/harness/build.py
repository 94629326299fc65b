"""Builds each workload in each variant, through Ninja.

Its objects are linked twice: with the driver that times it, and with the
driver that counts its memory.
"""

import shlex
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

from .catalogue import STOCK, Role, Toolchain, Variant, Workload
from .commands import BENCHMARKS, output_of

DRIVER_LIBRARIES: dict[str, list[str]] = {
    "TimeDriver": ["-lbenchmark"],
    "MemoryDriver": [],
}

RULES = """\
rule compile
  command = $tool -MD -MF $out.d -c $in -o $out
  depfile = $out.d
  deps = gcc
rule link
  command = $tool $in -o $out
"""


@dataclass(frozen=True)
class Program:
    workload: Workload
    variant: Variant

    @property
    def stem(self) -> str:
        return f"{self.workload.name}/{self.variant.name}"

    def executable(self, driver: str) -> str:
        return f"{self.stem}.{driver}"


def escape(path: str | Path) -> str:
    return str(path).replace("$", "$$").replace(" ", "$ ").replace(":", "$:")


def statement(rule: str, output: str, inputs: Sequence[str | Path],
              tool: Sequence[str], implicit: Sequence[Path] = ()) -> str:
    return (f"build {output}: {rule} {' '.join(map(escape, inputs))}"
            f" | {' '.join(map(escape, implicit))}\n"
            f"  tool = {shlex.join(tool).replace('$', '$$')}\n")


def build(programs: Sequence[Program], toolchain: Toolchain, directory: Path,
          jobs: int) -> None:
    text = RULES
    for driver in DRIVER_LIBRARIES:
        text += statement("compile", f"{driver}.o",
                          [BENCHMARKS / "support" / f"{driver}.cpp"],
                          toolchain.compiler(STOCK))
    for program in programs:
        workload, variant = program.workload, program.variant
        uses_plugin = variant.role is Role.PLUGIN
        objects = [f"{program.stem}.{source.stem}.o"
                   for source in workload.sources]
        for output, source in zip(objects, workload.sources):
            text += statement(
                "compile", output, [source],
                [*toolchain.compiler(variant), *workload.flags],
                [toolchain.plugin.resolve()] if uses_plugin else [])
        for driver, libraries in DRIVER_LIBRARIES.items():
            # An allocator takes over only if it comes before the C++ library.
            text += statement("link", program.executable(driver),
                              [*objects, f"{driver}.o"],
                              [toolchain.clang, "-pthread",
                               "-Wl,--no-as-needed", *variant.libraries,
                               *libraries])
    directory.mkdir(parents=True, exist_ok=True)
    (directory / "build.ninja").write_text(text, encoding="utf-8")
    output_of(["ninja", "--quiet", "-C", str(directory), f"-j{jobs}"])
