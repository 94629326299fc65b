"""Statements with no nested block. Each maker gives None where it is unfit."""
from __future__ import annotations

from .calls import call_to, choose_callee, operand
from .features import Feature
from .functions import LAMBDAS
from .prediction import Use
from .program import Statement
from .results import result_of, task_result
from .return_types import Elision, Kind
from .scope import Scope
from .spelling import invocation


def condition(scope: Scope) -> str:
    world = scope.world
    if scope.can_use_tasks and scope.can_call and world.chance(0.15):
        return f"{task_result(scope)} & 1"
    return f"v & {1 << world.random.randrange(12)}"


def _seldom(scope: Scope, action: str) -> Statement:
    mask = 3 << scope.world.random.randrange(12)
    end = "" if action.startswith("try") else ";"
    return Statement([f"if (!(v & {mask})) {action}{end}"])


def arithmetic(scope: Scope) -> Statement:
    salt = scope.world.random.randrange(100)
    if scope.world.chance(0.5):
        return Statement([f"v = mix(v, {salt});"])
    return Statement([f"note(v += {salt});"])


def use_task(scope: Scope) -> Statement | None:
    if not (scope.can_use_tasks and scope.can_call):
        return None
    world = scope.world
    guard = world.random.choice(["", "", "", "", "if (v & 16) "])
    if world.chance(0.1):
        guard = "for (int i = 0; i < 2; ++i) "
        scope = scope.inner(repeats=2)
    return Statement([f"{guard}v = mix({task_result(scope)}, v);"])


def use_twice(scope: Scope) -> Statement | None:
    """Call one function in two ways, which share its template or defaults."""
    world = scope.world
    if not (world.features & {Feature.ARGUMENTS, Feature.TEMPLATES}
            and scope.can_use_tasks and scope.can_call):
        return None
    callee = choose_callee(scope, world.draw_type(Kind.TASK))
    use = Use.AWAITED if scope.can_await else Use.HELD
    direct = result_of(scope, call_to(scope, callee, use, operand(scope)))
    if not (callee.generic or callee.child and callee.child.default):
        return Statement([f"v += {direct};"])
    name = world.name("held")
    held = call_to(scope, callee, Use.HELD, operand(scope))
    uses = [Statement([f"v += {direct};"]),
            Statement([f"auto {name} = {held};",
                       f"v += {result_of(scope, name)};"])]
    world.random.shuffle(uses)
    return Statement([uses])


def call_plain(scope: Scope) -> Statement | None:
    if Feature.PLAIN not in scope.world.features or not scope.can_call:
        return None
    callee = choose_callee(scope, None)
    scope.spend(callee.cost)
    return Statement([f"v += {invocation(scope, callee, [operand(scope)])};"])


def recurse(scope: Scope) -> Statement | None:
    """Call a task that is still being written, which closes a cycle."""
    world = scope.world
    ancestors = [
        function for function in world.functions
        if not function.finished and function.form not in LAMBDAS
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
    (Feature.RARE_SUSPENSION, "RarelyYield"),
    (Feature.RARE_SUSPENSION, "RarelyStay"),
    (Feature.DETOURS, "TransferToSelf"),
    (Feature.NESTED_FINISH, "ResumeInline"),
    (Feature.THREADS, "MoveToThread"),
    (Feature.THREADS, "MoveToThread"),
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


def drop_unruly(scope: Scope) -> Statement | None:
    """Make an exception's destructor throw out of this task's resumption."""
    function = scope.function
    if (scope.world.features >= {Feature.ESCAPING, Feature.UNRULY}
            and scope.in_task and not function.noexcept and function.returns
            and function.returns.errors in ("Swallowed", "Logged")):
        return _seldom(scope, "throw Unruly{v}")
    return None


def leave(scope: Scope) -> Statement:
    """Jump, return, throw or be destroyed, on some runs."""
    features = scope.world.features
    exits = [*scope.jumps, *scope.jumps]
    exits.append("co_return v" if scope.kind else "return v")
    if Feature.EXCEPTIONS in features:
        exits += ["throw Failure{v}"] * 3
        if Feature.UNRULY in features:
            exits.append("try { throw Unruly{v}; } catch (...) { note(7); }")
    if scope.can_await:
        if Feature.EXCEPTIONS in features:
            exits.append("co_await ThrowOnSuspend{}")
        if Feature.DESTROY in features:
            exits.append("co_await DestroyRoot{}")
        if scope.kind is Kind.DETACHED:
            exits.append("co_await DestroySelf{}")
    return _seldom(scope, scope.world.random.choice(exits))
