"""The ways to build a program, each named by a few words."""
from __future__ import annotations

import re
import shutil
from collections.abc import Iterable
from dataclasses import dataclass
from pathlib import Path
from random import Random

OPTION = "-fplugin-arg-must_elide-"
_LEVELS = ["O0", "Og", "O1", "O2", "O3", "Os", "Oz"]
_SANITIZERS = {
    "asan": ["-fsanitize=address"],
    "ubsan": ["-fsanitize=undefined", "-fno-sanitize-recover=all"],
    # Its C++ runtime has an operator new that a program cannot replace.
    # Clang 19 links that anyway, so several units are then skipped.
    "tsan": ["-fsanitize=thread", "-fno-sanitize-link-c++-runtime"],
}
_CODE_GENERATION = {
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
_LTO = {
    "thinlto": ["-flto=thin", "-fuse-ld=lld"],
    "lto": ["-flto", "-fuse-ld=lld"],
    "cfi": ["-flto", "-fuse-ld=lld", "-fsanitize=cfi-icall",
            "-fno-sanitize-ignorelist"],
    "devirtualise": ["-flto", "-fuse-ld=lld", "-fwhole-program-vtables",
                     "-fvisibility=hidden"],
}
# The linker must then see all units, and each with the word.
_WHOLE_PROGRAM = {"cfi", "devirtualise"}
_LINKING: dict[str, list[str]] = {
    "gc": ["-ffunction-sections", "-fdata-sections", "-Wl,--gc-sections"],
    "no-pie": ["-fno-pic", "-no-pie"],
    "shared": ["-fPIC"],
    "stock": [],
}
WORDS: dict[str, list[str]] = {
    **{level: [f"-{level}"] for level in _LEVELS},
    "g": ["-g"],
    "check": [f"{OPTION}check"],
    "no-fuse": [f"{OPTION}no-fuse"],
    "stack-all": [f"{OPTION}frame-stack=all"],
    "stack-off": [f"{OPTION}frame-stack=off"],
    "limited": [f"{OPTION}awaited-limit=512"],
    "pch": [],
    **_SANITIZERS,
    **_CODE_GENERATION,
    **_LTO,
    **_LINKING,
}
# Where a unit has one of these, any call may allocate.
_UNPREDICTABLE = {"stock", "stack-off", "limited", "cfi"}
_ODDS = {
    "check": 0.25, "no-fuse": 0.1, "g": 0.1, "pch": 0.25,
    **dict.fromkeys(_CODE_GENERATION, 0.1),
    "thinlto": 0.1, "avx": 0.35, "strict-vtables": 0.2, "stack-all": 0.3,
}

# The first unit holds main(), and the last every definition that has a bound.
UNITS = 3
BOUNDED_UNIT = UNITS - 1
_UNIT_ODDS = {
    "check": 0.3, "no-fuse": 0.1, "g": 0.1, "gc": 0.15, "shared": 0.35,
    "stock": 0.15, "stack-off": 0.03, "limited": 0.05,
    **dict.fromkeys(_CODE_GENERATION, 0.05),
}


def _available(word: str) -> bool:
    if word == "avx":
        processor = Path("/proc/cpuinfo")
        return processor.exists() and "avx" in processor.read_text().split()
    return word not in _LTO or bool(shutil.which("ld.lld"))


def _allowed(word: str, unit: int) -> bool:
    """Say whether that one of several units may have the word."""
    return word != "pch" and (word, unit) not in {
        ("shared", 0), ("stock", BOUNDED_UNIT)}


def _draw_words(random: Random, odds: dict[str, float]) -> list[str]:
    words = [random.choice(_LEVELS + ["O2"] * 4)]
    words += [word for word in odds if random.random() < odds[word]]
    return list(filter(_available, words))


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
        return not self.words.isdisjoint(_SANITIZERS)

    @property
    def predictable(self) -> bool:
        """Say whether the rules tell which calls allocate."""
        # Without PIE, the address of a library's function may be that of a
        # stub in the program, which has no descriptor.
        return (self.words.isdisjoint(_UNPREDICTABLE)
                and not self.words >= {"no-pie", "shared"}
                and all(len({word in unit for unit in self.units}) == 1
                        for word in ("asan", "ubsan")))

    @staticmethod
    def parse(text: str) -> Mode:
        # A single plus, and not those of `c++23`.
        units = tuple(tuple(unit.split(","))
                      for unit in re.split(r"(?<!\+)\+(?!\+)", text))
        if len(units) not in (1, UNITS):
            raise ValueError(f"give the words of 1 unit or of {UNITS}")
        for number, words in enumerate(units):
            for word in words:
                if word not in WORDS:
                    raise ValueError(
                        f"unknown word '{word}'; use {', '.join(WORDS)}")
                if (word in ("shared", "stock") if len(units) == 1
                        else not _allowed(word, number)):
                    raise ValueError(f"unit {number + 1} of {len(units)} "
                                     f"cannot be built with '{word}'")
        return Mode(units)

    @staticmethod
    def draw(seed: int, number: int) -> Mode:
        """Give a batch's mode of that number, for this machine."""
        random = Random(f"mode {seed} {number}")
        words = _draw_words(random, _ODDS)
        if random.random() < 0.3:
            words.append(random.choice(["asan", *_SANITIZERS]))
        return Mode((tuple(words),))

    @staticmethod
    def draw_units(seed: int, number: int) -> Mode:
        """Give the same for a batch of several units."""
        random = Random(f"units {seed} {number}")
        common = ["no-pie"] if random.random() < 0.3 else []
        if random.random() < 0.4:
            common.append(random.choice(["asan", *_SANITIZERS]))
        if random.random() < 0.3:
            common += filter(_available, [random.choice(list(_LTO))])
        units = []
        for unit in range(UNITS):
            # ThreadSanitizer has to see every unit's synchronisation.
            words = _draw_words(random, _UNIT_ODDS) + [
                word for word in common
                if word in ("tsan", *_WHOLE_PROGRAM) or random.random() < 0.8]
            if "shared" in words and _WHOLE_PROGRAM & set(words):
                words.remove("shared")
            if "shared" in words and "no-pie" in words:
                words.remove("no-pie")
            units.append(tuple(w for w in words if _allowed(w, unit)))
        return Mode(tuple(units))


def flags(words: Iterable[str]) -> list[str]:
    return [flag for word in words for flag in WORDS[word]]
