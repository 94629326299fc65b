"""Statements with no nested block. Each maker gives None where it is unfit."""
from __future__ import annotations

from .calls import call_to, choose_callee, operand, result_of, task_result
from .features import Feature
from .functions import Form, Function
from .prediction import Use
from .program import Statement
from .return_types import Elision, Kind
from .scope import Scope


def condition(scope: Scope) -> str:
    world = scope.world
    if scope.can_use_tasks and scope.can_call and world.chance(0.15):
        return f"{task_result(scope)} & 1"
    return f"v & {1 << world.random.randrange(12)}"


def _seldom(scope: Scope, action: str) -> Statement:
    mask = 3 << scope.world.random.randrange(12)
    return Statement([f"if (!(v & {mask})) {action};"])


def arithmetic(scope: Scope) -> Statement:
    salt = scope.world.random.randrange(100)
    if scope.world.chance(0.5):
        return Statement([f"v = mix(v, {salt});"])
    return Statement([f"note(v += {salt});"])


def _can_align(function: Function) -> bool:
    if function.returns and not function.wrapper:
        return function.returns.wide
    # Stock LLVM may inline a plain function into a coroutine, and then move
    # its locals to a heap frame that lacks their alignment.
    return function.form is Form.NOINLINE


def local(scope: Scope) -> Statement:
    world = scope.world
    types = ["Probe", "Probe", "Buffer"]
    if Feature.ALIGNED in world.features and _can_align(scope.function):
        types += ["Aligned<32>", "Aligned<64>", "Aligned<128>"]
    declared = f"{world.random.choice(types)} {world.name('local')}"
    return Statement([f"{declared}({operand(scope)});"])


def use_task(scope: Scope) -> Statement | None:
    if not (scope.can_use_tasks and scope.can_call):
        return None
    world = scope.world
    guard = world.random.choice(["", "", "", "", "if (v & 16) "])
    if world.chance(0.1):
        guard = "for (int i = 0; i < 2; ++i) "
        scope = scope.inner(repeats=2)
    return Statement([f"{guard}v = mix({task_result(scope)}, v);"])


def call_plain(scope: Scope) -> Statement | None:
    if Feature.PLAIN not in scope.world.features or not scope.can_call:
        return None
    callee = choose_callee(scope, None)
    scope.spend(callee.cost)
    return Statement([f"v += {callee.callee()}({operand(scope)});"])


def recurse(scope: Scope) -> Statement | None:
    """Call a task that is still being written, which closes a cycle."""
    world = scope.world
    ancestors = [
        function for function in world.functions
        if not function.finished and function.form is not Form.LAMBDA
        and function.returns and function.returns.kind is Kind.TASK
        and not function.wrapper and not function.child
    ]
    if not (Feature.RECURSION in world.features and scope.can_use_tasks
            and ancestors):
        return None
    # A plain function's stack breaks the cycle, as the heap does.
    macro = Elision.NEVER if scope.can_await else None
    callee = world.random.choice(ancestors)
    task = call_to(scope, callee, Use.HELD, "v", macro)
    return Statement([f"if (mayRecurse()) v += {result_of(scope, task)};"])


_AWAITERS = [
    (Feature.SUSPENSION, "YieldToLoop"),
    (Feature.SUSPENSION, "YieldToLoop"),
    (Feature.SUSPENSION, "DeclineToSuspend"),
    (Feature.DETOURS, "TransferToSelf"),
    (Feature.NESTED_FINISH, "ResumeInline"),
    (Feature.THREADS, "MoveToThread"),
]


def suspend(scope: Scope) -> Statement | None:
    world = scope.world
    if scope.kind is Kind.GENERATOR and not scope.in_handler:
        return Statement([f"co_yield {operand(scope)};"])
    awaiters = [name for needs, name in _AWAITERS if needs in world.features]
    if not scope.can_await or not awaiters:
        return None
    return Statement([f"co_await {world.random.choice(awaiters)}{{}};"])


def leave(scope: Scope) -> Statement:
    """Jump, return, throw or be destroyed, on some runs."""
    features = scope.world.features
    exits = [*scope.jumps, *scope.jumps]
    exits.append("co_return v" if scope.kind else "return v")
    if Feature.EXCEPTIONS in features:
        exits += ["throw Failure{v}"] * 3
    if scope.can_await:
        if Feature.EXCEPTIONS in features:
            exits.append("co_await ThrowOnSuspend{}")
        if Feature.DESTROY in features:
            exits.append("co_await DestroyRoot{}")
        if scope.kind is Kind.DETACHED:
            exits.append("co_await DestroySelf{}")
    return _seldom(scope, scope.world.random.choice(exits))
