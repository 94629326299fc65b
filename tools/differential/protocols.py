"""Write the scenario of a seed as a program that mixes protocols.

It has a few small functions, each of which uses those before it. Most have no
call that the optimiser cannot see through, so fusion inlines the children and
folds its tests. Some move handles about, so that its guesses are wrong.
"""
from dataclasses import dataclass, field
from random import Random

from .program import Entity, Scenario, Statement
from .protocol_bodies import Body, Function, Odds
from .protocol_types import PLAIN, Rules, Shape, Type
from .protocol_uses import Uses

_TASK, _STREAM, _SEQUENCE = Shape.TASK, Shape.STREAM, Shape.SEQUENCE
# The shapes to draw the leaves from, those above them, and the top.
_THEMES = [
    *[([_TASK], [_TASK], [_TASK])] * 4,
    *[([_STREAM], [_STREAM], [_TASK])] * 3,
    *[([_SEQUENCE], [_SEQUENCE], [Shape.PLAIN, Shape.PLAIN, _TASK])] * 3,
    ([_TASK], [_STREAM, _TASK], [_TASK]),
    ([_TASK, _SEQUENCE], list(Shape), [_TASK]),
]
_PREFIXES = ["static "] * 12 + ["", "inline ", "[[gnu::noinline]] static "]


@dataclass
class _Writer:
    random: Random
    rules: Rules
    odds: Odds
    types: list[Type] = field(default_factory=list)
    functions: list[Function] = field(default_factory=list)
    definitions: list[Entity] = field(default_factory=list)

    def _chance(self, odds: float) -> bool:
        return self.random.random() < odds

    def _type(self, shape: Shape) -> Type:
        if shape is Shape.PLAIN:
            return PLAIN
        known = [each for each in self.types if each.shape is shape]
        if known and self._chance(0.75):
            return self.random.choice(known)
        self.types.append(
            self.rules.draw_type(self.random, f"t{len(self.types)}", shape))
        return self.types[-1]

    def _start(self, returns: Type, shares: bool) -> Body:
        own = Function(f"f{len(self.functions)}", returns, shares)
        return Body(self.random, self.rules, self.odds, own,
                    list(self.functions))

    def _define(self, own: Function, prefix: str,
                parts: list[str | list[Statement]]) -> Function:
        self.functions.append(own)
        self.definitions.append(Entity(own.name, Statement(
            [f"{prefix}{own.signature} {{", *parts, "}"])))
        return own

    def _finish(self, body: Body, statements: list[Statement]) -> Function:
        return self._define(body.own, self.random.choice(_PREFIXES),
                            ["unsigned r = 0;", statements, body.leave()])

    def leaf(self, shape: Shape) -> None:
        body = self._start(self._type(shape), shares=self._chance(0.3))
        self._finish(body, body.leaf())

    def forwarder(self) -> None:
        """Define a plain function that returns one of two leaves."""
        returns = self.functions[-1].returns
        body = self._start(returns, shares=True)
        leaves = [each for each in self.functions if each.returns == returns]
        body.own.waits = any(leaf.waits for leaf in leaves)
        first, last = (f"return {leaf.name}(v{', o' * leaf.shares});"
                       for leaf in (leaves[0], leaves[-1]))
        self._define(body.own, "static ",
                     [[Statement([f"if (v & 32) {first}"])], last])

    def parent(self, shape: Shape, is_top: bool) -> Function:
        body = self._start(self._type(shape),
                           shares=not is_top and self._chance(0.25))
        own, uses = body.own, Uses(body)
        callees = uses.callees()
        if not callees:
            return self._finish(body, body.leaf())
        last = callees[-1]
        if not (is_top or last.borrows or last.returns == PLAIN) and (
                self._chance(0.55 if last.returns.shape.yields else 0.1)):
            own.source, own.borrows = last.returns, self._chance(0.2)
            own.waits = last.returns.shape.awaits
            if own.waits and not shape.awaits:
                own.source, own.borrows, own.waits = None, False, False
        if own.source:
            statements = [body.guarded(
                uses.consume("in", own.source, owned=not own.borrows))]
        elif self._chance(0.2 if last.returns.shape.yields else 0.45):
            statements = [body.loop(lambda: body.cluttered([uses.use(last)]))]
        else:
            statements = [uses.use(last)]
        if self._chance(0.3):
            statements.append(uses.use(self.random.choice(callees)))
        if not own.source and shape is not Shape.PLAIN and self._chance(0.07):
            statements.append(uses.recursion())
        self.random.shuffle(statements)
        return self._finish(body, body.cluttered(statements))


def _root(top: Function, on_heap: bool) -> Statement:
    lines = [f"return {top.name}(v);"]
    if top.returns != PLAIN:
        on_heap = on_heap and top.returns.base != "Stacked"
        macro = "ON_HEAP" if on_heap else "MUST_ELIDE"
        lines = [f"{top.returns.name} top = {macro}({top.name}(v));",
                 "return drive(top);"]
    return Statement(["unsigned root(unsigned v) {", *lines, "}"])


def generate_protocols(seed: int) -> Scenario:
    random = Random(f"protocols {seed}")
    odds = Odds(clutter=random.choice([0.05, 0.2, 0.2, 0.5]),
                opaque=random.choice([0, 0, 0, 0.5]),
                waits=random.choice([0, 0.7, 0.7, 1]),
                tricks=random.choice([0, 0, 0.3, 0.7]))
    writer = _Writer(random, Rules.draw(random), odds)
    leaves, middles, tops = random.choice(_THEMES)
    for _ in range(2 if odds.tricks else random.randint(1, 2)):
        writer.leaf(random.choice(leaves))
    if random.random() < odds.tricks / 3:
        writer.forwarder()
    # Tricks make a function longer.
    for _ in range(random.choice([1, 1, 2, 3]) - bool(odds.tricks)):
        writer.parent(random.choice(middles), is_top=False)
    top = writer.parent(random.choice(tops), is_top=True)

    header = [Entity(each.name,
                     Statement([f"using {each.name} = {each.definition};"]))
              for each in writer.types]
    root = Entity("root", _root(top, on_heap=random.random() < 0.4))
    return Scenario(seed, header, [*writer.definitions, root], "Protocols.h")
