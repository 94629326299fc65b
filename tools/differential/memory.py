"""Statements that take room in a frame or on the stack.

A maker gives None where its statement is unfit for the scope.
"""
from __future__ import annotations

from .calls import operand
from .features import Feature
from .functions import Form, Function
from .program import Statement
from .scope import Scope


def _can_align(function: Function) -> bool:
    if function.returns and not function.wrapper:
        return function.returns.wide
    # Stock LLVM may inline a plain function into a coroutine, and then move
    # its locals to a heap frame that lacks their alignment.
    return function.form is Form.NOINLINE


def _can_be_large(scope: Scope) -> bool:
    """Keep the measured stack free of what depends on ordinary inlining."""
    return Feature.STACK not in scope.world.features or scope.in_task


def _large(scope: Scope) -> str:
    return f"Large<{scope.world.random.choice([1600, 3200, 6400, 9600])}>"


def local(scope: Scope) -> Statement:
    world = scope.world
    types = ["Probe", "Probe", "Buffer"]
    if _can_align(scope.function):
        if Feature.ALIGNED in world.features:
            types += ["Aligned<32>", "Aligned<64>", "Aligned<128>"]
        if Feature.VECTORS in world.features:
            types += ["Vector"] * 3
    if Feature.LARGE in world.features and _can_be_large(scope):
        types += [_large(scope)] * 2
    if Feature.WATCHES in world.features:
        types.append("Onlooker")
    declared = f"{world.random.choice(types)} {world.name('local')}"
    return Statement([f"{declared}({operand(scope)});"])


def scratch(scope: Scope) -> Statement | None:
    """Use a large local that ends before the next suspension."""
    if Feature.STACK not in scope.world.features or not scope.in_task:
        return None
    return Statement([f"{{ {_large(scope)} scratch(v); }}"])


def allocate(scope: Scope) -> Statement | None:
    """Call alloca. A coroutine may, if the memory meets no suspension."""
    world = scope.world
    if Feature.ALLOCA not in world.features or not _can_be_large(scope):
        return None
    if world.chance(0.3):
        return Statement(["v += borrowStack(v);"])
    size = world.random.choice(["64", "16 + v % 8 * 16", "2048 + v % 8 * 16"])
    sample = " sampleStack();" if Feature.STACK in world.features else ""
    return Statement(
        [f"v += scribble(__builtin_alloca({size}), {size}, v);{sample}"])


def vector(scope: Scope) -> Statement | None:
    if (Feature.VECTORS not in scope.world.features
            or not _can_align(scope.function)):
        return None
    return Statement(["v += stirLanes();"])
