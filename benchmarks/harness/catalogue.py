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


class Basis(Enum):
    """The figure that a workload is judged by."""

    TIME = auto()
    MEMORY = auto()
    # These have stock Clang as the only peer of the plugin's defaults.
    STOCK_TIME = auto()
    STOCK_MEMORY = auto()


@dataclass(frozen=True)
class Workload:
    name: str
    file: str
    # The most that must-elide should take, as a ratio to the best peer.
    limit: float | None = None
    basis: Basis = Basis.TIME
    # Plain functions cannot wait or fork, so these have no such variant.
    waits: bool = False
    flags: tuple[str, ...] = ()
    # Files that hold callees, and are compiled apart.
    other_files: tuple[str, ...] = ()
    # The same as `limit`, for `recycle`, where that is judged too.
    recycle_limit: float | None = None

    @property
    def sources(self) -> list[Path]:
        return [BENCHMARKS / "workloads" / file
                for file in (self.file, *self.other_files)]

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
RECYCLE = Variant("recycle", "must-elide, recycle", Role.PLUGIN,
                  ("-fplugin-arg-must_elide-recycle",))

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
    RECYCLE,
    PLUGIN,
    Variant("plain", "Plain functions", Role.LIMIT,
            ("-DVARIANT_PLAIN", "-Dco_await=", "-Dco_return=return")),
)

WORKLOADS = (
    Workload("rarely", "suspending.cpp", 0.4, waits=True,
             flags=("-DPERIOD=64",)),
    Workload("parser", "parser.cpp", 0.5, waits=True),
    Workload("always", "suspending.cpp", 0.6, waits=True),
    Workload("eager", "suspending.cpp", 0.5, waits=True,
             flags=("-DPERIOD=64", "-DTASK=EagerTask")),
    Workload("nested", "suspending.cpp", 0.5, waits=True,
             flags=("-DPERIOD=64", "-DTASK=NestedTask")),
    Workload("stream", "stream.cpp", 0.7, waits=True),
    Workload("nestable", "nestable.cpp", 0.4),
    Workload("nesting", "nestable.cpp", flags=("-DNESTS",)),
    Workload("units", "units.cpp", 0.9, waits=True,
             other_files=("units_callees.cpp",)),
    Workload("virtual", "virtual.cpp", 0.9, waits=True,
             other_files=("virtual_callees.cpp",)),
    Workload("fibonacci", "fibonacci.cpp", 0.6),
    Workload("walk", "walk.cpp", 0.6, waits=True),
    Workload("loop", "loop.cpp", 0.2),
    Workload("named", "named.cpp", 0.2),
    Workload("chain", "chain.cpp", 0.2),
    Workload("tree", "tree.cpp", 0.2),
    Workload("generators", "generators.cpp", 1.0),
    Workload("when_all", "when_all.cpp"),
    Workload("threads", "threads.cpp", 1.0, waits=True),
    Workload("asio", "asio.cpp", 1.0, waits=True),
    Workload("spawn", "spawn.cpp", 1.05, Basis.STOCK_TIME, waits=True,
             other_files=("units_callees.cpp",), recycle_limit=1.15),
    Workload("forkjoin", "forkjoin.cpp", 1.05, Basis.STOCK_TIME, waits=True,
             recycle_limit=1.15),
    Workload("fanout", "fanout.cpp", 1.05, Basis.STOCK_TIME, waits=True,
             recycle_limit=1.15),
    # One child on each side of the default awaited-limit.
    Workload("cold-8k", "cold.cpp", 1.1, Basis.MEMORY, waits=True,
             flags=("-DCOLD_BYTES=8192",)),
    Workload("cold-1k", "cold.cpp", 1.1, Basis.MEMORY, waits=True,
             flags=("-DCOLD_BYTES=1024",)),
    Workload("asleep", "asleep.cpp", 1.5, Basis.STOCK_MEMORY, waits=True,
             other_files=("asleep_callees.cpp",)),
    Workload("idle-deep", "idle.cpp", 1.5, Basis.STOCK_MEMORY, waits=True,
             flags=("-DDEEP",), other_files=("idle_callees.cpp",),
             recycle_limit=1.25),
    Workload("idle-large", "idle.cpp", 1.5, Basis.STOCK_MEMORY, waits=True,
             other_files=("idle_callees.cpp",), recycle_limit=1.25),
)
