"""Statements that write and read an array whose indices are not constant.

A function of these programs takes PARAMETERS. `i`, `j` and `k` are small
indices, and `k` equals `i`, which the optimiser cannot know. `v` is a value to
store, and the bits of `w` choose the path. The result is gathered in `r`.
"""
from __future__ import annotations

from dataclasses import dataclass
from random import Random

from .program import Statement
from .themes import Theme

PARAMETERS = "(unsigned i, unsigned j, unsigned k, unsigned v, unsigned w)"
# Arrays of the same width lie at the same offset of like frames.
_PALETTES = [
    ["int", "float"], ["int", "float"], ["long", "long long"],
    ["long long", "double"], ["long", "Pointer"], ["double", "Pointer"],
    ["int", "long"], ["short", "int", "float"],
    ["int", "float", "long", "long long", "double", "Pointer"],
]


def gather(value: str) -> str:
    return f"r = r * 31 + {value};"


def condition(random: Random) -> str:
    """Give a test that holds on a half or a quarter of the runs."""
    bits = random.choice([1, 3]) << random.randrange(8)
    return f"(w & {bits}) == {bits}"


@dataclass(frozen=True)
class Habits:
    """What the arrays of one scenario have in common.

    An access is only misplaced visibly where the next child uses the same
    bytes, so the arrays are much alike in all but their type.
    """

    types: list[str]
    length: int
    accessors: bool  # whether it uses those of runtime/Cells.h
    slow: bool  # whether the indices of reads take long to compute

    @staticmethod
    def draw(random: Random, theme: Theme) -> Habits:
        types = random.choice(_PALETTES)
        return Habits(random.sample(types, len(types)),
                      random.choice([2, 4, 4, 8]),
                      accessors=random.random() < theme.accessors,
                      slow=random.random() < 0.7)

    def cells(self, random: Random, number: int) -> Cells:
        """Give the array of the leaf of that number."""
        # Fusion ends at a call that may write, so the first mostly has none.
        putter = self.accessors and random.random() < (0.8 if number else 0.2)
        return Cells(random, self, self.types[number % len(self.types)],
                     putter)


@dataclass
class Cells:
    """The array `cells` of one function. It reads only what it has written."""

    random: Random
    habits: Habits
    type: str
    putter: bool  # whether it is written through accessors
    readable: str = "ik"

    def _index(self, names: str, slow: bool = False) -> str:
        name = self.random.choice(names)
        if slow:
            # All equal the index, as that is small.
            name = self.random.choice(
                ["{} % 1009", "{} * 7 / 7", "{} * (w | 1) / (w | 1)"]
            ).format(name)
        return f"({name}) % {self.habits.length}"

    def _value(self) -> str:
        constant = self.random.randrange(1, 256)
        return self.random.choice([f"{constant}", f"v + {constant}"])

    def _put(self, names: str) -> str:
        index, value = self._index(names), self._value()
        if self.putter:
            return f"Access<{self.type}>::put(cells, {index}, {value});"
        return f"cells[{index}] = encode<{self.type}>({value});"

    def declaration(self) -> list[str]:
        """Give the array, and the writes that make its reads valid."""
        length = self.habits.length
        array = f"{self.type} cells[{length}]"
        if self.putter or self.random.random() < 0.8:
            return [f"{array};", self._put("i")]
        self.readable = "ijk"
        values = ", ".join(f"encode<{self.type}>({self._value()})"
                           for _ in range(length))
        return [f"{array} = {{{values}}};"]

    def get(self) -> str:
        index = self._index(self.readable + "k", self.habits.slow)
        if self.habits.accessors:
            return f"Access<{self.type}>::get(cells, {index})"
        return f"decode(cells[{index}])"

    def access(self) -> Statement:
        shape = self.random.randrange(4)
        if shape == 0:
            return Statement([self._put("ij")])
        if shape == 1 and self.putter:
            return Statement([gather(
                f"Access<{self.type}>::putAndGet(cells, {self._index('ij')}, "
                f"{self._value()}, {self._index(self.readable)})")])
        return Statement([gather(self.get())])
