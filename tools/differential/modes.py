"""The ways to build a program, each named by a few words."""
from __future__ import annotations

import shutil
from dataclasses import dataclass
from pathlib import Path
from random import Random

OPTION = "-fplugin-arg-must_elide-"
_LEVELS = ["O0", "Og", "O1", "O2", "O3", "Os", "Oz"]
_SANITIZERS = {
    "asan": ["-fsanitize=address"],
    "ubsan": ["-fsanitize=undefined", "-fno-sanitize-recover=all"],
    "tsan": ["-fsanitize=thread"],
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
    "thinlto": ["-flto=thin", "-fuse-ld=lld"],
}
WORDS: dict[str, list[str]] = {
    **{level: [f"-{level}"] for level in _LEVELS},
    "g": ["-g"],
    "check": [f"{OPTION}check"],
    "no-fuse": [f"{OPTION}no-fuse"],
    "pch": [],
    **_SANITIZERS,
    **_CODE_GENERATION,
}
_ODDS = {
    "check": 0.25, "no-fuse": 0.1, "g": 0.1, "pch": 0.25,
    **dict.fromkeys(_CODE_GENERATION, 0.1),
    "avx": 0.35, "strict-vtables": 0.2,
}


def _available(word: str) -> bool:
    if word == "avx":
        processor = Path("/proc/cpuinfo")
        return processor.exists() and "avx" in processor.read_text().split()
    return word != "thinlto" or bool(shutil.which("ld.lld"))


@dataclass(frozen=True)
class Mode:
    """A way to build, named by keys of WORDS, as in `O2,check,asan`."""

    words: tuple[str, ...]

    def __str__(self) -> str:
        return ",".join(self.words)

    def flags(self) -> list[str]:
        return [flag for word in self.words for flag in WORDS[word]]

    @property
    def sanitized(self) -> bool:
        return any(word in _SANITIZERS for word in self.words)

    @staticmethod
    def draw(seed: int, number: int) -> Mode:
        """Give a batch's mode of that number, for this machine."""
        random = Random(f"mode {seed} {number}")
        words = [random.choice(_LEVELS + ["O2"] * 4)]
        words += [word for word in _ODDS if random.random() < _ODDS[word]]
        if random.random() < 0.3:
            words.append(random.choice(["asan", *_SANITIZERS]))
        return Mode(tuple(filter(_available, words)))
