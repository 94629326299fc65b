"""The statements of one function in a scenario that mixes protocols.

Every function has a parameter `v`, which it never changes, and gathers what
it sees in a local `r`. A child may be given its parent's `r`, as `o`.
"""
from collections.abc import Callable
from dataclasses import dataclass, field
from random import Random

from .program import Statement
from .protocol_types import Rules, Shape, Type


@dataclass
class Function:
    name: str
    returns: Type
    shares: bool = False  # whether it takes `o`
    source: Type | None = None  # the type of the child that it takes, as `in`
    borrows: bool = False  # whether it takes that by reference
    waits: bool = False  # whether it may return to the run loop

    @property
    def signature(self) -> str:
        parameters = ["unsigned v"] + ["unsigned &o"] * self.shares
        if self.source:
            parameters.append(f"{self.source.name} {'&' * self.borrows}in")
        return f"{self.returns.name} {self.name}({', '.join(parameters)})"


@dataclass(frozen=True)
class Odds:
    """How much a scenario has of what may keep its tests from folding."""

    clutter: float  # statements beside the uses of children
    opaque: float  # of those, calls that the optimiser cannot see through
    waits: float  # leaves that really suspend
    tricks: float  # handles that do not name the slot that they seem to


@dataclass
class Body:
    random: Random
    rules: Rules
    odds: Odds
    own: Function
    earlier: list[Function]
    _names: int = 0
    _counters: list[str] = field(default_factory=list)

    def chance(self, odds: float) -> bool:
        return self.random.random() < odds

    def fresh(self, prefix: str) -> str:
        self._names += 1
        return f"{prefix}{self._names}"

    def condition(self) -> str:
        bit = 1 << self.random.randrange(12)
        return self.random.choice(
            [f"v & {bit}", f"v & {bit}", f"!(v & {bit * 5})", "r % 3 == 1",
             *(f"{counter} == 1" for counter in self._counters),
             *(f"(v >> {counter}) & {bit}" for counter in self._counters)])

    def value(self) -> str:
        return self.random.choice(
            ["v", "v >> 3", f"v ^ {self.random.randrange(4096)}", "v + r",
             str(self.random.randrange(4096)),
             *(f"v + {counter}" for counter in self._counters * 2)])

    def loop(self, fill: Callable[[], list[Statement]]) -> Statement:
        bound = self.random.choice(
            ["2", "3", "(v & 3)", "(v >> 5 & 3)", "1 + (v >> 2) % 3"])
        counter = self.fresh("i")
        self._counters.append(counter)
        inner = fill()
        self._counters.pop()
        header = f"unsigned {counter} = 0; {counter} != {bound}; ++{counter}"
        return Statement([f"for ({header}) {{", inner, "}"])

    def leave(self) -> str:
        return {Shape.PLAIN: "return r;", Shape.TASK: "co_return r;"}.get(
            self.own.returns.shape, "co_return;")

    def yield_item(self) -> Statement:
        """Yield a temporary, or a local that the consumer may change."""
        item = self.own.returns.item
        made = f"encode<{item}>({self.random.choice(['r', self.value()])})"
        if self.chance(0.55):
            return Statement([f"co_yield {made};"])
        local = self.fresh("x")
        return Statement(["{", f"{item} {local} = {made};",
                          f"co_yield {local};", f"add(r, decode({local}));",
                          "}"])

    def suspension(self) -> Statement:
        self.own.waits = True
        ways = ["co_await Wait();"] * 5 + [
            "add(r, ThreadWord); co_await Hop(); add(r, ThreadWord);",
            # Straight after a wait, no parent is on the machine stack.
            "co_await Wait(); co_await Cancel();"]
        ways += ["co_await Cancel();"] * 6 * self.rules.cancels
        return Statement(
            [f"if ({self.condition()}) {{ {self.random.choice(ways)} }}"])

    def _aside(self) -> Statement:
        """Give a statement that uses no child."""
        shape, when = self.own.returns.shape, f"if ({self.condition()})"
        if self.chance(self.odds.opaque):
            return Statement([self.random.choice(
                ["barrier();", "addUnseen(r, v);", "add(r, opaque(v));",
                 f"{when} addUnseen(r, 1);"])])
        if shape.awaits and self.chance(self.odds.waits / 3):
            return self.suspension()
        lines = ["note(r);", f"add(r, {self.value()});", "add(r, ThreadWord);",
                 f"Guard {self.fresh('g')}({self.value()});",
                 f"{when} {self.leave()}"]
        lines += ["add(o, r);", "add(r, o);"] * 2 * self.own.shares
        lines += [f"{when} throw Failure{{r}};"] * 4 * self.rules.throws
        if shape.awaits:
            ways = ["Decline", "Bounce"] + ["Reenter"] * (
                not self.rules.rethrows)
            lines.append(f"{when} co_await {self.random.choice(ways)}();")
        if shape.yields and self.chance(0.2):
            return self.yield_item()
        return Statement([self.random.choice(lines)])

    def cluttered(self, statements: list[Statement]) -> list[Statement]:
        odds = self.odds.clutter
        while self.chance(odds):
            statements.insert(self.random.randint(0, len(statements)),
                              self._aside())
            odds *= 0.7
        return statements

    def guarded(self, statement: Statement) -> Statement:
        """Perhaps catch what the statement throws."""
        if not (self.rules.throws and self.chance(0.35)):
            return statement
        return Statement(["try {", [statement],
                          "} catch (const Failure &thrown) {",
                          "add(r, thrown.Code);", "}"])

    def leaf(self) -> list[Statement]:
        shape = self.own.returns.shape

        def step() -> list[Statement]:
            statements = [Statement([f"add(r, {self.value()});"])]
            if self.own.shares:
                statements.append(Statement(["add(o, r);"]))
            if shape.awaits and self.chance(self.odds.waits):
                statements.append(self.suspension())
            if self.rules.throws and self.chance(0.6):
                statements.append(Statement(
                    [f"if ({self.condition()}) throw Failure{{r}};"]))
            if shape.yields:
                statements.append(self.yield_item())
            self.random.shuffle(statements)
            return self.cluttered(statements)

        if self.chance(0.75 if shape.yields else 0.1):
            return self.cluttered([self.loop(step)])
        return step() + (step() if shape.yields else [])
