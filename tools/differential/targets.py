"""The processors for which programs are built, and then run under qemu-user.

The lit tests in test/targets use the same table.
"""
import shutil
from dataclasses import dataclass
from pathlib import Path


@dataclass(frozen=True)
class Target:
    """A Linux target, with its libraries where Debian's packages put them."""

    name: str  # as qemu has it
    triple: str

    @property
    def flag(self) -> str:
        return f"--target={self.triple}"

    @property
    def root(self) -> Path:
        return Path("/usr", self.triple)

    @property
    def emulator(self) -> list[str]:
        """Give the words that stand before a program to run it."""
        # The host's loader cache may name another C library for the same
        # processor, with which the target's loader hangs.
        return [f"qemu-{self.name}", "-L", str(self.root),
                "-E", f"LD_LIBRARY_PATH={self.root / 'lib'}"]

    @property
    def installed(self) -> bool:
        """Say whether qemu, GNU ld and the C++ library are there for it."""
        programs = self.emulator[0], f"{self.triple}-ld.bfd"
        return (all(map(shutil.which, programs))
                and any(self.root.glob("include/c++/*/coroutine")))


TARGETS = {target.name: target for target in (
    Target("aarch64", "aarch64-linux-gnu"),
    Target("arm", "arm-linux-gnueabihf"),
    Target("i386", "i686-linux-gnu"),
    Target("riscv64", "riscv64-linux-gnu"),
)}
