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
        f"{own}.Value = {value};",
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


def thread_identity(scope: Scope) -> Statement | None:
    """Ask which thread this is.

    Stock LLVM takes the answer to be constant within a function, so only a
    task that cannot change threads asks.
    """
    if Feature.THREADS not in scope.world.features or not scope.function.leaf:
        return None
    test = scope.world.random.choice(["hasOwnId", "hasOwnPointer"])
    return Statement([f"v += ActiveThread::{test}();"])
