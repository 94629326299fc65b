"""Write the scenario of a seed as a program that reuses storage.

Its leaves are small coroutines that each keep an array, of types that C++
takes not to alias. Their parents call them in turn, so that the arrays follow
one another in the same bytes. Nothing else stands between one child's accesses
and the next's, so the optimiser is free to reorder them unless it is stopped.
"""
from dataclasses import dataclass, field
from random import Random

from .cells import PARAMETERS, Habits, condition, gather
from .hops import hop, locator_type
from .parents import Child, Parent, Role, Ways, leave, suspension
from .program import Entity, Scenario, Statement
from .themes import THEMES, Theme

_STORAGES = ["own", "StaticStorage", "*StoragePointer"]
_ARGUMENTS = "(i, j, k, v, w)"


@dataclass
class _Writer:
    random: Random
    theme: Theme
    habits: Habits
    ways: Ways
    declarations: list[Entity] = field(default_factory=list)
    definitions: list[Entity] = field(default_factory=list)

    def _chance(self, odds: float) -> bool:
        return self.random.random() < odds

    def declare(self, signature: str, prefix: str = "static ") -> str:
        name = f"f{len(self.declarations)}"
        self.declarations.append(
            Entity(name, Statement([f"{prefix}{signature.format(name)};"])))
        return name

    def define(self, name: str, signature: str, body: Statement) -> None:
        self.definitions.append(Entity(name, Statement(
            [f"{signature.format(name)} {{", *body.parts, "}"])))

    def add(self, signature: str, body: Statement) -> str:
        name = self.declare(signature)
        self.define(name, signature, body)
        return name

    def leaf(self, number: int) -> Child:
        role = (Role.GENERATOR if self._chance(self.theme.generators)
                else Role.TASK)
        cells = self.habits.cells(self.random, number)
        start = cells.declaration()
        when = ("true" if role is Role.GENERATOR and self._chance(0.8)
                else condition(self.random))
        body = [Statement([suspension(role, when)])]
        for position in 1, 0:
            if self._chance(self.theme.clutter):
                body.insert(position, cells.access())
        name = self.add(_signature(role), Statement(
            ["unsigned r = 0;", *start, body,
             leave(role, f"r + {cells.get()}")]))
        return Child(name, role, leaf=True)

    def forwarder(self, leaves: list[Child]) -> Child:
        """Give a plain function that returns one of two leaves."""
        role = self.random.choice(leaves).role
        alike = [leaf.name + _ARGUMENTS for leaf in leaves
                 if leaf.role is role]
        first, second = self.random.choices(alike, k=2)
        early = Statement([f"if ({condition(self.random)}) return {first};"])
        name = self.add(_signature(role),
                        Statement([[early], f"return {second};"]))
        return Child(name, role, leaf=False)

    def declare_parent(self, role: Role, hidden: float) -> Child:
        """Declare one that is static and may be inlined, with those odds."""
        prefix = ("static " if self._chance(hidden) else self.random.choice(
            ["", "[[gnu::noinline]] ", "[[gnu::noinline]] static "]))
        return Child(self.declare(_signature(role), prefix), role, leaf=False)

    def _parent(self, role: Role, children: list[Child]) -> Parent:
        return Parent(self.random, self.theme, self.ways, role, children)

    def define_parent(self, parent: Child, children: list[Child],
                      extras: list[Statement]) -> None:
        body = self._parent(parent.role, children).statements()
        for extra in extras:
            body.insert(self.random.randint(0, len(body)), extra)
        start = ["Storage own;"] * ("own" in self.ways.storages)
        self.define(parent.name, _signature(parent.role), Statement(
            ["unsigned r = 0;", *start, body, leave(parent.role)]))

    def wrapper(self, task: Child) -> Child:
        """Give a task that only awaits another.

        Fusion copies the start of that other into it. The copy has no resume
        points, so one basic block may hold the accesses of several children.
        """
        outer = self.declare_parent(Role.TASK, hidden=0)
        self.define(outer.name, _signature(Role.TASK), Statement(
            [f"co_return co_await {task.name}{_ARGUMENTS};"]))
        return outer

    def unseen_awaits(self, callees: list[Child]) -> list[Statement]:
        """Give awaits that go to the frame stack, and that `w` limits."""
        awaits = []
        for callee in self.random.choices(callees, k=2):
            route = (f"opaque(&{callee.name})"
                     if callee.leaf or self._chance(0.15) else callee.name)
            divisor = self.random.choice([16, 17])
            awaits.append(Statement(["if (w > 1023) " + gather(
                f"co_await {route}(i, j, k, v, w / {divisor})")]))
        return awaits

    def _parent_role(self) -> Role:
        # Only a task can await, so the others mostly drive generators.
        others = self._chance(max(self.theme.generators / 2,
                                  self.theme.clutter))
        return self.random.choice(list(Role)) if others else Role.TASK

    def children(self) -> list[Child]:
        """Define all below the top, and give those that it calls."""
        theme = self.theme
        children = [self.leaf(number)
                    for number in range(2 + self._chance(theme.clutter))]
        tasks = [leaf for leaf in children if leaf.role is Role.TASK]
        if self._chance(theme.clutter):
            children.insert(1, self.forwarder(children))
        if not self._chance(theme.middle):
            return children
        middle = [self.declare_parent(
                      Role.TASK if theme.recursive else self._parent_role(),
                      hidden=0.7)
                  for _ in range(self.random.choice([1, 1, 2]))]
        for parent in middle:
            self.define_parent(parent, children,
                               self.unseen_awaits(middle * 3 + tasks)
                               if theme.recursive else [])
        return middle + self.random.sample(children, 1)

    def top(self, children: list[Child]) -> Child:
        role = Role.TASK if self.theme.hops else self._parent_role()
        wrapped = role is Role.TASK and self._chance(self.theme.wrapped)
        top = self.declare_parent(role, hidden=1 if wrapped else 0.2)
        extras = []
        if self.theme.hops:
            between = self._parent(role, children).use(children[0])
            extras.append(
                hop(self.random, self.add, [between] * self._chance(0.3)))
        self.define_parent(top, children, extras)
        return self.wrapper(top) if wrapped else top


def _signature(role: Role) -> str:
    return f"{role.value} {{}}{PARAMETERS}"


def _root(top: Child, on_heap: bool) -> Statement:
    call = top.name + _ARGUMENTS
    if top.role is Role.PLAIN:
        lines = [f"return {call};"]
    else:
        macro = "ON_HEAP" if on_heap else "MUST_ELIDE"
        lines = [f"{top.role.value} top = {macro}({call});"]
        lines += (["return runOnThreads(top);"] if top.role is Role.TASK else
                  ["unsigned r = 0;",
                   f"while (!top.done()) {gather('top.next()')}", "return r;"])
    return Statement([f"unsigned root{PARAMETERS} {{", *lines, "}"])


def _draw_ways(random: Random, theme: Theme) -> Ways:
    base = ("Stacked" if theme.recursive
            else random.choice(["Always", "Awaited"]))
    given = random.random() < theme.given
    return Ways(base, eager=random.random() < theme.clutter / 2,
                storages=[random.choice(_STORAGES)] if given else [])


def generate_reuse(seed: int) -> Scenario:
    random = Random(f"reuse {seed}")
    theme = random.choice(THEMES)
    ways = _draw_ways(random, theme)
    writer = _Writer(random, theme, Habits.draw(random, theme), ways)
    top = writer.top(writer.children())

    aliases = [f"Worker<{ways.base}, {str(ways.eager).lower()}>",
               "Yielder<Always>", locator_type(random)]
    header = [Entity(f"t{number}", Statement([f"using t{number} = {alias};"]))
              for number, alias in enumerate(aliases)]
    # Frames of the stacked type are not counted.
    counted = not (theme.recursive and top.role is Role.TASK)
    root = _root(top, on_heap=counted and random.random() < 0.3)
    return Scenario(seed, header + writer.declarations,
                    [*writer.definitions, Entity("root", root)], "Reuse.h")
