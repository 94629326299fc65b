"""Draw modes at random, from those that this machine can build and run."""
import shutil
from pathlib import Path
from random import Random

from .modes import (CODE_GENERATION, LEVELS, LTO, POOLS, SANITIZERS, UNITS,
                    Mode, allowed)
from .targets import TARGETS

_ODDS = {
    "check": 0.25, "no-fuse": 0.1, "g": 0.1, "pch": 0.25, "verify": 0.2,
    **dict.fromkeys(CODE_GENERATION, 0.1),
    "thinlto": 0.1, "avx": 0.35, "strict-vtables": 0.2, "stack-all": 0.3,
}
_UNIT_ODDS = {
    "check": 0.3, "no-fuse": 0.1, "g": 0.1, "gc": 0.15, "shared": 0.35,
    "stock": 0.15, "stack-off": 0.03, "limited": 0.05, "verify": 0.2,
    **dict.fromkeys(CODE_GENERATION, 0.05),
}
# Most other words would keep the optimiser from reordering anything.
_REUSE_ODDS = {"check": 0.1, "no-fuse": 0.1, "g": 0.05, "pic": 0.1,
               "verify": 0.2}
_REUSE_LEVELS = ["O1", "O2", "O2", "O2", "O3", "Os", "Os", "Oz"]
_PROTOCOLS_ODDS = {"check": 0.1, "g": 0.15, "pic": 0.1, "verify": 0.3,
                   "lto": 0.1, "pattern": 0.05}

# The types of runtime/ that a scenario of one unit can have recycled.
_RECYCLED_TYPES = ["Task", "AwaitedTask", "Generator", "Detached"]
_RECYCLE_LIMITS = [0, 200, 1000, 8000]

# The linker must then see all units, and each with the word.
_WHOLE_PROGRAM = {"cfi", "devirtualise"}
# These need the host's processor, or its run-time libraries.
_HOST_ONLY = {"avx", "profile", *SANITIZERS}


def _available(word: str) -> bool:
    if word == "avx":
        processor = Path("/proc/cpuinfo")
        return processor.exists() and "avx" in processor.read_text().split()
    if word in TARGETS:
        return TARGETS[word].installed
    return word not in (*LTO, "lld") or bool(shutil.which("ld.lld"))


def _draw_words(random: Random, odds: dict[str, float],
                levels: list[str] = LEVELS + ["O2"] * 4) -> list[str]:
    words = [random.choice(levels)]
    words += [word for word in odds if random.random() < odds[word]]
    if random.random() < 0.08:
        words.append(f"bisect={int(2 ** random.uniform(-1, 11))}")
    if random.random() < 0.08:
        words.append(f"skip=f{random.randrange(6)}")
    return words


def _draw_sanitizer(random: Random, odds: float) -> list[str]:
    return [random.choice(["asan", *SANITIZERS])] * (random.random() < odds)


def _draw_blocks(random: Random, recycling: list[str]) -> list[str]:
    """Add a limit and an allocator, or not, to the words that recycle."""
    words = list(recycling)
    if recycling and random.random() < 0.25:
        words.append(f"recycle-limit={random.choice(_RECYCLE_LIMITS)}")
    if random.random() < 0.5:
        words.append(random.choice(list(POOLS)))
    return words


def _draw_blocks_of_units(random: Random) -> list[list[str]]:
    if random.random() < 0.5:
        return [[]] * UNITS
    usual = [random.choice(["recycle", "recycle", "recycle=Job"])]
    if random.random() < 0.3:
        return [_draw_blocks(random, usual)] * UNITS
    choices: list[list[str]] = [usual, usual, usual, ["recycle"], []]
    return [_draw_blocks(random, random.choice(choices)) for _ in range(UNITS)]


def _with_platform(
    random: Random, units: list[list[str]], foreign: float
) -> Mode:
    """Add a target and a linker, and drop what does not go with them."""
    words = {word for unit in units for word in unit}
    targets = list(filter(_available, TARGETS))
    common = ["lld" if words & LTO.keys() else random.choice(["bfd", "lld"])]
    unfit = set()
    if targets and random.random() < foreign:
        common.append(random.choice(targets))
        common += ["static"] * ("shared" not in words
                                and random.random() < 0.5)
        unfit = _HOST_ONLY
    return Mode(tuple(
        tuple(word for word in unit + common
              if word not in unfit and _available(word))
        for unit in units))


def draw_mode(seed: int, number: int) -> Mode:
    """Give a batch's mode of that number."""
    random = Random(f"mode {seed} {number}")
    words = _draw_words(random, _ODDS) + _draw_sanitizer(random, 0.3)
    if random.random() < 0.3:
        words += _draw_blocks(random, ["recycle", *(
            f"recycle={name}" for name in _RECYCLED_TYPES
            if random.random() < 0.7)])
    return _with_platform(random, [words], foreign=0.25)


def draw_reuse_mode(seed: int, number: int) -> Mode:
    """Give the same for a batch that reuses storage."""
    random = Random(f"reuse mode {seed} {number}")
    words = _draw_words(random, _REUSE_ODDS, _REUSE_LEVELS)
    words += random.choice([[], [], ["lto"], ["thinlto"]])
    return _with_platform(random, [words], foreign=0.7)


def draw_protocols_mode(seed: int, number: int) -> Mode:
    """Give the same for a batch that mixes protocols."""
    random = Random(f"protocols mode {seed} {number}")
    words = _draw_words(random, _PROTOCOLS_ODDS, _REUSE_LEVELS)
    words += _draw_sanitizer(random, 0.15)
    return _with_platform(random, [words], foreign=0.25)


def draw_units_mode(seed: int, number: int) -> Mode:
    """Give the same for a batch of several units."""
    random = Random(f"units {seed} {number}")
    common = ["no-pie"] if random.random() < 0.3 else []
    common += _draw_sanitizer(random, 0.4)
    if random.random() < 0.3:
        common.append(random.choice(list(LTO)))
    units = []
    for unit, blocks in enumerate(_draw_blocks_of_units(random)):
        # ThreadSanitizer has to see every unit's synchronisation.
        words = _draw_words(random, _UNIT_ODDS) + blocks + [
            word for word in common
            if word in ("tsan", *_WHOLE_PROGRAM) or random.random() < 0.8]
        if "shared" in words and _WHOLE_PROGRAM & set(words):
            words.remove("shared")
        if "shared" in words and "no-pie" in words:
            words.remove("no-pie")
        units.append([word for word in words if allowed(word, unit)])
    return _with_platform(random, units, foreign=0.4)
