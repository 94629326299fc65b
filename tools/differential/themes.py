"""The kinds of scenario that reuse storage, as the odds of their parts.

LLVM reorders accesses only in code that is small and plain enough to be
inlined whole. So most themes have few parts, and aim at one way to get there.
"""
from dataclasses import dataclass


@dataclass(frozen=True)
class Theme:
    generators: float = 0.5  # leaves that are generators, and no tasks
    loops: float = 0.6  # parents that call their children in a loop
    clutter: float = 0.3  # a third child, more accesses, other indices
    accessors: float = 0.4  # scenarios that use those of runtime/Cells.h
    given: float = 0.3  # scenarios that use MUST_ELIDE_IN
    middle: float = 0  # scenarios with parents between the top and the leaves
    wrapped: float = 0.4  # tops that another task awaits
    recursive: bool = False  # whether the middle awaits itself
    hops: bool = False  # whether the top changes threads


THEMES = [
    # Stores that are hoisted or sunk out of a loop.
    *[Theme(generators=1, loops=1, clutter=0.1, accessors=0.2, given=0)] * 2,
    Theme(generators=0.7, loops=0.8, clutter=0.1, given=1),
    # Accesses that a scheduler reorders within one basic block.
    *[Theme(generators=0, loops=0.1, clutter=0.05, accessors=0.8, given=0,
            wrapped=0.9)] * 2,
    Theme(generators=0.3, middle=1, recursive=True),
    Theme(loops=0.2, clutter=0.05, given=0.1, wrapped=0, hops=True),
    Theme(clutter=0.5, middle=0.5),
]
