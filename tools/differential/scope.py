"""What the generator knows at one point of a scenario."""
from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, field, replace
from itertools import count
from random import Random

from .features import Feature
from .functions import Function
from .program import Entity
from .return_types import Kind, ReturnType


@dataclass
class World:
    """The state of one scenario while it is written."""

    random: Random
    features: frozenset[Feature]
    types: list[ReturnType]
    # Declares a function and writes its body, within the limits of a scope.
    define: Callable[[Function, Scope], None]
    functions: list[Function] = field(default_factory=list)
    definitions: list[Entity] = field(default_factory=list)
    numbers: count[int] = field(default_factory=count)

    def chance(self, probability: float, *needed: Feature) -> bool:
        return (self.features.issuperset(needed)
                and self.random.random() < probability)

    def name(self, prefix: str) -> str:
        return f"{prefix}{next(self.numbers)}"

    def draw_type(self, kind: Kind) -> ReturnType:
        return self.random.choice([t for t in self.types if t.kind is kind])


@dataclass(frozen=True)
class Scope:
    """A place in the body of a function."""

    world: World
    function: Function
    budget: int  # the cost at which the function stops making calls
    call_depth: int = 0
    nesting: int = 0
    repeats: int = 1  # how often this place can run in one call
    jumps: tuple[str, ...] = ()  # the break, continue and goto allowed here
    in_handler: bool = False
    in_default: bool = False  # writing another function's default argument

    @property
    def kind(self) -> Kind | None:
        return self.function.returns.kind if self.function.returns else None

    @property
    def in_task(self) -> bool:
        return self.kind is Kind.TASK and not self.function.wrapper

    @property
    def generic(self) -> bool:
        """Whether the template parameter `N` can be named here."""
        return self.function.generic and not self.in_default

    @property
    def can_await(self) -> bool:
        return (self.kind in (Kind.TASK, Kind.DETACHED)
                and not self.in_handler and not self.function.leaf)

    @property
    def can_use_tasks(self) -> bool:
        return self.can_await or self.kind is None

    @property
    def allowance(self) -> int:
        """The cost that one more statement may have."""
        return (self.budget - self.function.cost) // self.repeats

    @property
    def can_call(self) -> bool:
        return self.allowance > 1 and self.call_depth < 6

    def spend(self, cost: int) -> None:
        self.function.cost += cost * self.repeats

    def inner(self, *jumps: str, repeats: int = 1) -> Scope:
        return replace(self, nesting=self.nesting + 1,
                       repeats=self.repeats * repeats,
                       jumps=self.jumps + jumps)
