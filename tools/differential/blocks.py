"""Blocks, and the statements that hold them.

A maker gives None where its statement is unfit for the scope.
"""
from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace
from typing import Optional, Union

from . import initialisers, memory, observers, statements
from .calls import call, call_to, choose_callee
from .features import Feature
from .prediction import Use
from .program import Statement
from .results import result_of, task_result
from .return_types import Elision, Kind
from .scope import Scope
from .statements import condition

_Parts = list[Union[str, list[Statement]]]


def _branch(scope: Scope) -> Statement:
    parts: _Parts = [f"if ({condition(scope)}) {{", block(scope.inner())]
    if scope.world.chance(0.5):
        parts += ["} else {", block(scope.inner())]
    return Statement([*parts, "}"])


def _loop(scope: Scope) -> Statement:
    world = scope.world
    i, limit = world.name("i"), world.random.choice([2, 3])
    inner = scope.inner("break", "continue", repeats=limit)
    shape = world.random.randrange(4)
    if shape == 0:
        test = f"++{i} < {limit} && ({condition(inner)})"
        return Statement([f"unsigned {i} = 0;", "do {", block(inner),
                          f"}} while ({test});"])
    if shape == 1:
        test = f"{i}++ < {limit} && ({condition(inner)})"
        return Statement(
            [f"unsigned {i} = 0;", f"while ({test}) {{", block(inner), "}"])
    bound = str(limit) if shape == 2 else f"1 + v % {limit}"
    return Statement(
        [f"for (unsigned {i} = {bound}; {i}; --{i}) {{", block(inner), "}"])


def _switch(scope: Scope) -> Statement:
    parts: _Parts = ["switch (v % 3) {"]
    for label in ("case 0", "case 1", "default"):
        parts += [f"{label}: {{", block(scope.inner("break"), 1), "}"]
        if scope.world.chance(0.7):
            parts.append("break;")
    return Statement([*parts, "}"])


def _goto(scope: Scope) -> Statement | None:
    world = scope.world
    if Feature.GOTO not in world.features:
        return None
    label, i = world.name("label"), world.name("i")
    if world.chance(0.5):
        body = block(scope.inner(f"goto {label}"))
        return Statement(["{", body, "}", f"{label}:;"])
    # With no braces, the jump destroys locals of a block that it stays in.
    return Statement([f"unsigned {i} = 0;", f"{label}:;",
                      block(scope.inner(repeats=2)),
                      f"if (++{i} < 2) goto {label};"])


def _try(scope: Scope) -> Statement | None:
    if Feature.EXCEPTIONS not in scope.world.features:
        return None
    handler = replace(scope.inner(), in_handler=True)
    return Statement(["try {", block(scope.inner()),
                      "} catch (const Failure &error) {",
                      "note(v += error.Code);", block(handler, 1), "}"])


def _named_task(scope: Scope) -> Statement | None:
    """Keep a task across other statements, then perhaps take its result."""
    if not (scope.can_use_tasks and scope.can_call):
        return None
    world = scope.world
    returns, name = world.draw_type(Kind.TASK), world.name("held")
    task = call(scope, returns, Use.HELD)
    use = f"v += {result_of(scope, name)};"
    shape = world.random.randrange(7)
    parts: _Parts = [f"auto {name} = {task};"]
    if shape == 0:
        return Statement([f"if (auto {name} = {task}; v & 8) {{",
                          block(scope.inner()), use, "}"])
    if shape == 1:
        parts = [f"{returns.name} {name};", block(scope.inner(), 1),
                 f"{name} = {task};"]
    elif shape == 2:
        parts.append(f"{name} = {call(scope, returns, Use.HELD)};")
    elif shape == 3:
        moved = world.name("held")
        return Statement([*parts, "{", f"auto {moved} = std::move({name});",
                          block(scope.inner(), 1),
                          f"v += {result_of(scope, moved)};", "}"])
    elif (shape == 4 and scope.can_await and returns.finish != "Vanish"
          and returns.start in ("Checked", "Eager")):
        parts.append(use)
    if world.chance(0.6, Feature.WATCHES):
        parts.append([Statement([f"Watch {world.name('watch')}(&{name});"])])
    guard = "if (v & 32) " if world.chance(0.25) else ""
    return Statement([*parts, block(scope.inner(), 1), guard + use])


def _kept_result(scope: Scope) -> Statement | None:
    """Keep a task's result across other statements before its first use."""
    if not (scope.can_await and scope.can_call):
        return None
    name = scope.world.name("kept")
    first = f"unsigned {name} = {task_result(scope)};"
    pause = statements.suspend(scope) if scope.world.chance(0.6) else None
    between = [pause] if pause else block(scope.inner())
    use = scope.world.random.choice(
        [f"v += {name};", f"note({name});", f"if (v & 64) co_return {name};"])
    return Statement([first, between, use])


def _container(scope: Scope) -> Statement | None:
    world = scope.world
    if not (Feature.CONTAINERS in world.features and scope.can_use_tasks
            and scope.can_call):
        return None
    returns, name = world.draw_type(Kind.TASK), world.name("tasks")
    first, second = (call(scope, returns, Use.HELD) for _ in range(2))
    parts: _Parts = [f"{returns.name} {name}[] = {{{first}, {second}}};"]
    if world.chance(0.5):
        parts = [f"std::vector<{returns.name}> {name};",
                 f"{name}.push_back({first});",
                 f"{name}.emplace_back({second});"]
        # These outlive the block of their call, so they need the heap.
        callee = choose_callee(scope, returns, simple=True)
        if not callee.wrapper:
            task = call_to(scope.inner(repeats=2), callee, Use.HELD, "v + i",
                           Elision.NEVER)
            parts.append(
                f"for (int i = 0; i < 2; ++i) {name}.push_back({task});")
    return Statement([
        *parts, block(scope.inner(), 1),
        f"for (auto &each : {name}) v += {result_of(scope, 'each')};"])


def _iteration(scope: Scope) -> Statement | None:
    world = scope.world
    if Feature.GENERATORS not in world.features or not scope.can_call:
        return None
    source = call(scope, world.draw_type(Kind.GENERATOR), Use.HELD)
    parts: _Parts = []
    if world.chance(0.4):
        name = world.name("source")
        parts, source = [f"auto {name} = {source};"], name
    i = world.name("i")
    return Statement([
        *parts, f"unsigned {i} = 0;", f"for (unsigned item : {source}) {{",
        "v = mix(v, item);", f"if (++{i} > 3) break;",
        block(scope.inner("break", "continue", repeats=3), 1), "}"])


def _detach(scope: Scope) -> Statement | None:
    world = scope.world
    if Feature.DETACHED not in world.features or not scope.can_call:
        return None
    started = call(scope, world.draw_type(Kind.DETACHED), Use.HELD)
    return Statement([f"Keeper {world.name('keeper')};", f"{started};",
                      block(scope.inner(), 1)])


_Maker = Callable[[Scope], Optional[Statement]]
_FLAT: dict[_Maker, int] = {
    statements.arithmetic: 3,
    statements.use_task: 12,
    statements.use_twice: 5,
    statements.call_plain: 2,
    statements.recurse: 2,
    statements.suspend: 6,
    statements.leave: 4,
    statements.drop_unruly: 10,
    memory.local: 6,
    memory.scratch: 5,
    memory.allocate: 3,
    memory.vector: 3,
    observers.context: 6,
    observers.watch: 3,
    observers.thread_local: 2,
    observers.use_fact: 10,
    initialisers.member_task: 2,
    initialisers.member_result: 1,
    initialisers.constexpr_caller: 2,
}
_NESTING: dict[_Maker, int] = {
    _branch: 2,
    _loop: 3,
    _switch: 1,
    _goto: 2,
    _try: 4,
    _named_task: 5,
    _kept_result: 4,
    _container: 2,
    _iteration: 2,
    _detach: 2,
}


def _statement(scope: Scope) -> Statement:
    scope.spend(1)
    may_nest = scope.nesting < 3 and scope.allowance > 0
    makers = _FLAT | _NESTING if may_nest else _FLAT
    while True:
        [maker] = scope.world.random.choices(
            list(makers), list(makers.values()))
        if made := maker(scope):
            return made


def block(scope: Scope, longest: int = 2) -> list[Statement]:
    length = scope.world.random.randint(1, longest)
    return [_statement(scope) for _ in range(length)]
