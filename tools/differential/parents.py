"""Statements in which children follow one another in the same bytes."""
from collections.abc import Sequence
from dataclasses import dataclass
from enum import Enum
from random import Random

from .cells import condition, gather
from .program import Statement
from .themes import Theme


class Role(Enum):
    """What a function is, with the type that it returns."""

    TASK = "t0"
    GENERATOR = "t1"
    PLAIN = "unsigned"


@dataclass(frozen=True)
class Child:
    name: str
    role: Role
    leaf: bool  # whether it calls nothing, and so fits in given storage


@dataclass(frozen=True)
class Ways:
    """How one scenario places and runs its children."""

    base: str  # of the promise of its tasks; see runtime/Bare.h
    eager: bool
    storages: list[str]  # where most leaves go, if not to slots


def suspension(role: Role, when: str = "true") -> str:
    """Give a statement past which the frame's bytes must be whole."""
    if role is Role.TASK:
        return f"co_await Pause{{{when}}};"
    action = "co_yield r;" if role is Role.GENERATOR else "barrier();"
    return action if when == "true" else f"if ({when}) {action}"


def leave(role: Role, value: str = "r") -> str:
    return f"{'return' if role is Role.PLAIN else 'co_return'} {value};"


@dataclass
class Parent:
    """Writes the statements of a function that calls its children in turn."""

    random: Random
    theme: Theme
    ways: Ways
    role: Role
    children: Sequence[Child]
    in_loop: bool = False

    def _cluttered(self) -> bool:
        return self.random.random() < self.theme.clutter

    def _condition(self) -> str:
        if self.in_loop and self.random.random() < 0.7:
            return f"n == (w >> {self.random.randrange(8)} & 3)"
        return condition(self.random)

    def _arguments(self) -> str:
        indices = (self.random.choice(["k, j, i", "j, i, j"])
                   if self._cluttered() else "i, j, k")
        value = "r" if self._cluttered() else "v"
        path = self.random.choice(["w", f"w ^ {self.random.randrange(512)}"])
        return f"({indices}, {value}, {path})"

    def _call(self, child: Child, awaited: bool = False) -> str:
        """Give a call that is certain to be placed."""
        call = child.name + self._arguments()
        if child.leaf and self.ways.storages and self.random.random() < 0.9:
            storage = self.random.choice(self.ways.storages)
            return f"MUST_ELIDE_IN({storage}, {call})"
        if (awaited or self.ways.base == "Always"
                or child.role is Role.GENERATOR):
            return call
        return f"MUST_ELIDE({call})"

    def _interruption(self, *rest: str) -> Statement:
        """Suspend on some paths, and then look at what the child has kept."""
        ends = [leave(self.role)] * 2 + ["break;"] * self.in_loop
        end = [self.random.choice(ends)] * (self.random.random() < 0.7)
        return Statement([f"if ({self._condition()}) {{",
                          suspension(self.role), *rest, *end, "}"])

    def _drive(self, child: Child) -> Statement:
        step = gather("child.next()")
        steps = [Statement([step]), self._interruption(step)]
        if self._cluttered():
            drain = f"while (!child.done()) {step}"
            steps[self.random.randint(1, 2):] = [
                Statement([self.random.choice([step, drain])])]
        return Statement(["{", f"t1 child = {self._call(child)};", steps, "}"])

    def _await(self, child: Child) -> Statement:
        if not self._cluttered():
            call = self._call(child, awaited=True)
            return Statement(["{", gather(f"co_await {call}"), "}"])
        # Only one task may be waiting, and an eager child may be it.
        between = [] if self.ways.eager else [self._interruption()]
        return Statement(["{", f"t0 child = {self._call(child)};", between,
                          gather("co_await child"), "}"])

    def use(self, child: Child) -> Statement:
        if child.role is Role.PLAIN:
            return Statement([gather(child.name + self._arguments())])
        if child.role is Role.GENERATOR:
            return self._drive(child)
        if self.role is Role.TASK:
            return self._await(child)
        return Statement(["{", gather(f"{self._call(child)}.run()"), "}"])

    def _succession(self) -> list[Statement]:
        """Use two children, and perhaps a third, which may be the first."""
        order = (self.random.sample(self.children, 2) if self._cluttered()
                 else list(self.children[:2]))
        if self.random.random() < self.theme.clutter + 0.2:
            order.append(self.random.choice([order[0], *self.children]))
        uses = list(map(self.use, order))
        return [Statement([f"if ({self._condition()}) {{", [use], "}"])
                if self.random.random() < self.theme.clutter / 3 else use
                for use in uses]

    def statements(self) -> list[Statement]:
        if self.random.random() >= self.theme.loops:
            return self._succession()
        self.in_loop = True
        body = self._succession()
        self.in_loop = False
        last = f"(w >> {self.random.randrange(8)} & 3)"
        return [Statement(
            [f"for (unsigned n = 0; n <= {last}; ++n) {{", body, "}"])]
