"""The ways to build a program, each named by a few words."""
from __future__ import annotations

import re
from collections.abc import Sequence
from dataclasses import dataclass

from .targets import TARGETS, Target

OPTION = "-fplugin-arg-must_elide-"
LEVELS = ["O0", "Og", "O1", "O2", "O3", "Os", "Oz"]
SANITIZERS = {
    "asan": ["-fsanitize=address"],
    "ubsan": ["-fsanitize=undefined", "-fno-sanitize-recover=all"],
    # Its C++ runtime has an operator new that a program cannot replace.
    # Clang 19 links that anyway, so several units are then skipped.
    "tsan": ["-fsanitize=thread", "-fno-sanitize-link-c++-runtime"],
}
CODE_GENERATION = {
    "avx": ["-mavx"],
    "c++23": ["-std=c++23"],
    "no-builtin": ["-fno-builtin"],
    "no-inline": ["-fno-inline"],
    "no-strict-aliasing": ["-fno-strict-aliasing"],
    "pattern": ["-ftrivial-auto-var-init=pattern"],
    "pic": ["-fPIC"],
    "profile": ["-fprofile-instr-generate"],
    "protector": ["-fstack-protector-all"],
    "strict-vtables": ["-fstrict-vtable-pointers"],
}
LTO = {
    "thinlto": ["-flto=thin"],
    "lto": ["-flto"],
    "cfi": ["-flto", "-fsanitize=cfi-icall", "-fno-sanitize-ignorelist"],
    "devirtualise": ["-flto", "-fwhole-program-vtables",
                     "-fvisibility=hidden"],
}
_LINKING: dict[str, list[str]] = {
    "gc": ["-ffunction-sections", "-fdata-sections", "-Wl,--gc-sections"],
    "no-pie": ["-fno-pic", "-no-pie"],
    "static": ["-static"],
    "bfd": ["-fuse-ld=bfd"],
    "lld": ["-fuse-ld=lld"],
    "shared": ["-fPIC"],
    "stock": [],
}
# The allocators of runtime/Heap.h.
POOLS = {"pool-a": [f"{OPTION}allocator=takeFromA,giveToA"],
         "pool-b": [f"{OPTION}allocator=takeFromB,giveToB"]}
WORDS: dict[str, list[str]] = {
    **{level: [f"-{level}"] for level in LEVELS},
    "g": ["-g"],
    "check": [f"{OPTION}check"],
    "no-fuse": [f"{OPTION}no-fuse"],
    "stack-all": [f"{OPTION}frame-stack=all"],
    "stack-off": [f"{OPTION}frame-stack=off"],
    "limited": [f"{OPTION}awaited-limit=512"],
    "verify": [f"{OPTION}verify"],
    "recycle": [f"{OPTION}recycle"],
    **POOLS,
    "pch": [],
    **SANITIZERS,
    **CODE_GENERATION,
    **LTO,
    **_LINKING,
    **{name: [target.flag] for name, target in TARGETS.items()},
}
# The options that leave calls out, and so take a value.
_LEAVING_OUT = re.compile(r"bisect=\d+|skip=\w[\w:]*")
_RECYCLING = re.compile(r"recycle=\w+|recycle-limit=\d+")
ALL_WORDS = ", ".join([*WORDS, "recycle=NAME", "recycle-limit=N", "bisect=N",
                       "skip=NAME"])
# Where a unit has one of these, any call may allocate.
_UNPREDICTABLE = {"stock", "stack-off", "limited", "cfi"}

# The first unit holds main(), and the last every definition that has a bound.
UNITS = 3
BOUNDED_UNIT = UNITS - 1


def allowed(word: str, unit: int) -> bool:
    """Say whether that one of several units may have the word."""
    return word != "pch" and (word, unit) not in {
        ("shared", 0), ("stock", BOUNDED_UNIT)}


@dataclass(frozen=True)
class Mode:
    """A way to build, named by keys of WORDS for each unit.

    `O2,check,asan` builds one unit, and `O2+O0,stock+Os,shared` three.
    """

    units: tuple[tuple[str, ...], ...]

    def __str__(self) -> str:
        return "+".join(map(",".join, self.units))

    @property
    def words(self) -> set[str]:
        return {word for unit in self.units for word in unit}

    @property
    def sanitized(self) -> bool:
        return not self.words.isdisjoint(SANITIZERS)

    @property
    def target(self) -> Target | None:
        """Give the processor to emulate, if any."""
        return next((target for name, target in TARGETS.items()
                     if name in self.words), None)

    @property
    def leaves_calls_out(self) -> bool:
        return any(map(_LEAVING_OUT.fullmatch, self.words))

    @property
    def chooses_blocks(self) -> bool:
        """Say whether any unit recycles, or names an allocator."""
        return any(word.startswith("recycle") or word in POOLS
                   for word in self.words)

    @property
    def macros(self) -> list[str]:
        """Give the flags that tell runtime/ what it may expect of blocks."""
        by_name = any(word.startswith("recycle=") for word in self.words)
        recycles = [
            "stock" not in unit and (
                any(word.startswith("recycle=") for word in unit) if by_name
                else "recycle" in unit)
            for unit in self.units]
        limited = any(word.startswith("recycle-limit=") for word in self.words)
        holds = {
            "CHOOSES_BLOCKS": self.chooses_blocks,
            "RECYCLES_BY_NAME": by_name,
            "RECYCLES_ALL": (all(recycles) and not limited
                             and not self.leaves_calls_out),
        }
        return [f"-D{macro}" for macro in holds if holds[macro]]

    @property
    def predictable(self) -> bool:
        """Say whether the rules tell which calls allocate."""
        # Without PIE, the address of a library's function may be that of a
        # stub in the program, which has no descriptor.
        return (self.words.isdisjoint(_UNPREDICTABLE)
                and not self.leaves_calls_out
                and not self.words >= {"no-pie", "shared"}
                and all(len({word in unit for unit in self.units}) == 1
                        for word in ("asan", "ubsan")))

    def within(self, namespaces: Sequence[str]) -> Mode:
        """Let each `skip=NAME` name its function in all these namespaces."""
        def qualified(word: str) -> list[str]:
            option, _, name = word.partition("=")
            if option != "skip":
                return [word]
            return [f"skip={namespace}::{name}" for namespace in namespaces]

        return Mode(tuple(
            tuple(each for word in unit for each in qualified(word))
            for unit in self.units))

    @staticmethod
    def parse(text: str) -> Mode:
        # A single plus, and not those of `c++23`.
        units = tuple(tuple(unit.split(","))
                      for unit in re.split(r"(?<!\+)\+(?!\+)", text))
        if len(units) not in (1, UNITS):
            raise ValueError(f"give the words of 1 unit or of {UNITS}")
        for number, words in enumerate(units):
            for word in words:
                if not (word in WORDS or _LEAVING_OUT.fullmatch(word)
                        or _RECYCLING.fullmatch(word)):
                    raise ValueError(f"unknown word '{word}'; use {ALL_WORDS}")
                if (word in ("shared", "stock") if len(units) == 1
                        else not allowed(word, number)):
                    raise ValueError(f"unit {number + 1} of {len(units)} "
                                     f"cannot be built with '{word}'")
        targets = {frozenset(TARGETS.keys() & words) for words in units}
        if len(targets) > 1 or len(targets.pop()) > 1:
            raise ValueError("all units must have the same one target")
        return Mode(units)


def flags(words: Sequence[str]) -> list[str]:
    if "bfd" not in words and not LTO.keys().isdisjoint(words):
        words = [*words, "lld"]
    return [flag for word in words
            for flag in WORDS.get(word, [OPTION + word])]
