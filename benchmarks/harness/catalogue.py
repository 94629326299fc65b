"""The workloads, and the variants that each is built in."""

from dataclasses import dataclass
from enum import Enum, auto
from pathlib import Path

from .commands import BENCHMARKS, ROOT

COMMON_FLAGS = ("-std=c++20", "-O2", "-DNDEBUG", f"-I{ROOT / 'include'}",
                f"-I{BENCHMARKS / 'support'}")


class Role(Enum):
    PEER = auto()
    PLUGIN = auto()
    LIMIT = auto()


@dataclass(frozen=True)
class Variant:
    name: str
    title: str
    role: Role
    flags: tuple[str, ...] = ()
    libraries: tuple[str, ...] = ()


@dataclass(frozen=True)
class Workload:
    name: str
    file: str
    # Plain functions cannot wait, so these workloads have no such variant.
    waits: bool = False
    flags: tuple[str, ...] = ()

    @property
    def source(self) -> Path:
        return BENCHMARKS / "workloads" / self.file

    def supports(self, variant: Variant) -> bool:
        return not (self.waits and variant.role is Role.LIMIT)


@dataclass(frozen=True)
class Toolchain:
    clang: str
    plugin: Path
    gcc: str = "g++"

    def compiler(self, variant: Variant) -> list[str]:
        """The command that compiles a variant, without its files."""
        command = [self.gcc if variant is GCC else self.clang, *COMMON_FLAGS]
        if variant.role is Role.PLUGIN:
            command.append(f"-fplugin={self.plugin.resolve()}")
        return [*command, *variant.flags]


STOCK = Variant("stock", "Stock Clang", Role.PEER)
ATTRIBUTE = Variant("attribute", "Upstream attribute", Role.PEER, (
    "-DVARIANT_ATTRIBUTE", "-mllvm", "-coro-elide-branch-ratio=0"))
GCC = Variant("gcc", "GCC", Role.PEER)
PLUGIN = Variant("must-elide", "must-elide", Role.PLUGIN)

VARIANTS = (
    STOCK,
    ATTRIBUTE,
    Variant("free-list", "Free list", Role.PEER, ("-DVARIANT_FREE_LIST",)),
    Variant("mimalloc", "mimalloc", Role.PEER, libraries=("-lmimalloc",)),
    GCC,
    Variant("no-fuse", "must-elide, no-fuse", Role.PLUGIN,
            ("-fplugin-arg-must_elide-no-fuse",)),
    Variant("check", "must-elide, check", Role.PLUGIN,
            ("-fplugin-arg-must_elide-check",)),
    PLUGIN,
    Variant("plain", "Plain functions", Role.LIMIT,
            ("-DVARIANT_PLAIN", "-Dco_await=", "-Dco_return=return")),
)

WORKLOADS = (
    Workload("rarely", "suspending.cpp", waits=True, flags=("-DPERIOD=64",)),
    Workload("parser", "parser.cpp", waits=True),
    Workload("always", "suspending.cpp", waits=True),
    Workload("loop", "loop.cpp"),
    Workload("named", "named.cpp"),
    Workload("chain", "chain.cpp"),
    Workload("tree", "tree.cpp"),
    Workload("generators", "generators.cpp"),
    Workload("when_all", "when_all.cpp"),
    Workload("threads", "threads.cpp", waits=True),
    Workload("asio", "asio.cpp", waits=True),
    # One child on each side of the default awaited-limit.
    Workload("cold-8k", "cold.cpp", waits=True, flags=("-DCOLD_BYTES=8192",)),
    Workload("cold-1k", "cold.cpp", waits=True, flags=("-DCOLD_BYTES=1024",)),
)
