"""Statements that look at promises, frames and threads.

A maker gives None where its statement is unfit for the scope.
"""
from __future__ import annotations

from .calls import operand
from .features import Feature
from .program import Statement
from .scope import Scope


def context(scope: Scope) -> Statement | None:
    """Read or change the context of this task, or of those that await it."""
    world = scope.world
    if (Feature.CONTEXTS not in world.features or not scope.in_task
            or scope.in_handler):
        return None
    own, value = "(co_yield OwnContext{})", operand(scope)
    return Statement([world.random.choice([
        *[f"co_yield NewContext{{{value}}};"] * 4,
        f"{own}.Value = {value};",
        f"{own}.outer() += {value};",
        f"note(v += {own}.Value);",
        f"note(v += {own}.outer());",
        f"note(v += {own}.ancestors());",
    ])])


def watch(scope: Scope) -> Statement | None:
    """Let other code see this task's frame, or look at the frames on show."""
    world = scope.world
    if Feature.WATCHES not in world.features:
        return None
    if scope.in_task and not scope.in_handler and world.chance(0.5):
        return Statement(
            [f"Watch {world.name('watch')}(co_yield OwnHandle{{}});"])
    return Statement(["Watch::survey();"])


def thread_local(scope: Scope) -> Statement | None:
    world = scope.world
    if Feature.THREAD_LOCALS not in world.features:
        return None
    return Statement([world.random.choice(
        ["v += PerThread;", "note(PerThread += v);"])])


def leaf_fact(scope: Scope) -> str | None:
    """Give an expression that only a task with no await of its own may hold.

    Stock LLVM takes a thread's identity to be constant within a function, and
    may keep a vector in a frame that lacks its alignment.
    """
    function, features = scope.function, scope.world.features
    if not (function.leaf and function.returns):
        return None
    facts = []
    if Feature.THREADS in features:
        facts += ["ActiveThread::idDiffers()",
                  "ActiveThread::pointerDiffers()"]
    if Feature.VECTORS in features and function.returns.start != "Eager":
        facts.append("stirLanes()")
    return scope.world.random.choice(facts) if facts else None


def use_fact(scope: Scope) -> Statement | None:
    fact = leaf_fact(scope)
    return Statement([f"v += {fact};"]) if fact else None
