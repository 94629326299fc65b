"""Expressions that call coroutines, each with its prediction."""
from __future__ import annotations

from dataclasses import replace

from .features import Feature
from .functions import ChildParameter, Form, Function
from .prediction import Use, decide, predict, reach
from .return_types import Elision, Kind, ReturnType
from .scope import Scope

_FUNCTIONS_PER_SCENARIO = 9
_MACROS = {
    Elision.MAY: "{}",
    Elision.ALWAYS: "MUST_ELIDE({})",
    Elision.NEVER: "MUST_NOT_ELIDE({})",
}


def operand(scope: Scope) -> str:
    """Give a value with no call in it: mostly unknown, sometimes constant."""
    number = scope.world.random.randrange(100)
    if scope.world.chance(0.15):
        return f"{number}U"
    return scope.world.random.choice(["v", f"v + {number}"])


def _draw_elision(scope: Scope) -> Elision:
    heap = scope.world.chance(0.35, Feature.HEAP)
    return Elision.NEVER if heap else Elision.ALWAYS


def _draw_child(scope: Scope, returns: ReturnType) -> ChildParameter:
    world = scope.world
    child = world.draw_type(returns.kind)
    marked = returns.awaited and world.chance(0.7)
    if not world.chance(0.4):
        return ChildParameter(child, marked, None, 0)
    # Declarations come before definitions, and a lambda has no declaration.
    before = scope.function.cost
    callee = choose_callee(scope, child, simple=True, declared=True)
    default = call_to(scope, callee, Use.HELD, "7U")
    cost = (scope.function.cost - before) // scope.repeats
    return ChildParameter(child, marked, default, cost)


def _new_function(
    scope: Scope, returns: ReturnType | None, simple: bool, declared: bool
) -> Function:
    world = scope.world
    forms = [f for f in Form if not (declared and f is Form.LAMBDA)]
    form = world.random.choice([Form.STATIC] * 4 + forms)
    function = Function(world.name("f"), form, returns)
    if returns and scope.can_call and world.chance(0.25, Feature.WRAPPERS):
        function.wrapper = True
    elif returns:
        if world.chance(0.7):
            function.default_choice = _draw_elision(scope)
        function.takes_probe = world.chance(0.15)
        function.by_reference = not simple and world.chance(0.2)
        if (returns.kind is not Kind.DETACHED and not simple
                and scope.can_call and world.chance(0.3, Feature.ARGUMENTS)):
            function.child = _draw_child(scope, returns)
    world.functions.append(function)
    budget = int(scope.allowance * world.random.choice([0.1, 0.4, 0.7]))
    if len(world.functions) >= _FUNCTIONS_PER_SCENARIO:
        budget = 0
    world.define(
        function, Scope(world, function, budget, scope.call_depth + 1))
    return function


def choose_callee(
    scope: Scope, returns: ReturnType | None, *,
    simple: bool = False, declared: bool = False,
) -> Function:
    """Find or write a function; `declared` rules out lambdas."""
    world = scope.world
    known = [
        function for function in world.functions
        if function.finished and function.returns == returns
        and function.cost <= max(scope.allowance, 10)
        and (function.simple or not simple)
        and (scope.can_call or not function.child)
        and not (declared and function.form is Form.LAMBDA)
    ]
    full = len(world.functions) >= _FUNCTIONS_PER_SCENARIO
    if known and (full or world.chance(0.35)):
        return world.random.choice(known)
    return _new_function(scope, returns, simple, declared)


def _wrapper_call(scope: Scope, callee: Function, use: Use, value: str) -> str:
    assert callee.returns
    world = scope.world
    # An indirect call that is `always` would draw a warning.
    if (callee.addressable and callee.returns.fallback is not Elision.ALWAYS
            and use is not Use.RETURNED and world.chance(0.25, Feature.HEAP)):
        return f"opaque({callee.name})(Reach::Pointer, {value})"
    if callee.form in (Form.LAMBDA, Form.OPERATOR) and world.chance(0.3):
        return f"std::invoke({callee.name}, {reach(use)}, {value})"
    return f"{callee.callee()}({reach(use)}, {value})"


def call_to(
    scope: Scope, callee: Function, use: Use, value: str,
    macro: Elision | None = None,
) -> str:
    """Call a coroutine or a wrapper, with `macro` or a random one."""
    assert callee.returns
    world = scope.world
    scope.spend(callee.cost)
    if callee.wrapper:
        return _wrapper_call(scope, callee, use, value)
    if macro is None:
        wrapped = world.chance(0.2, Feature.MACROS)
        macro = _draw_elision(scope) if wrapped else Elision.MAY

    child = callee.child
    passes_child = child and (not child.default or world.chance(0.3))
    arguments = ["v" if callee.by_reference else value]
    choice = callee.default_choice if callee.takes_choice else Elision.MAY
    if callee.takes_choice and (passes_child or world.chance(0.6)):
        choice = _draw_elision(scope) if world.chance(0.7) else Elision.MAY
        unknown = choice is Elision.MAY and world.chance(0.5)
        arguments.append("rarely() ? always : never" if unknown
                         else choice.value)
    if child and passes_child:
        passed_on = child.marked and use is Use.AWAITED
        inner = replace(scope, call_depth=scope.call_depth + 1)
        arguments.append(
            call(inner, child.type, Use.AWAITED if passed_on else Use.HELD))
    elif child:
        scope.spend(child.default_cost)

    site = predict(callee.returns, decide(callee.returns, macro, choice), use)
    return _MACROS[macro].format(
        f"{callee.callee()}({site}, {', '.join(arguments)})")


def call(
    scope: Scope, returns: ReturnType, use: Use, value: str | None = None
) -> str:
    # A wrapper forwards one frame, and its own variables end before that one.
    callee = choose_callee(scope, returns, simple=use is Use.RETURNED)
    return call_to(scope, callee, use, value or operand(scope))


def result_of(scope: Scope, task: str) -> str:
    """Await a task, or run it where the scope is a plain function."""
    if scope.can_await:
        return f"co_await {task}"
    if Feature.THREADS in scope.world.features:
        return f"{task}.template run<true>()"
    return f"{task}.run()"


def task_result(scope: Scope) -> str:
    """Give an expression that calls tasks and takes their results."""
    world = scope.world
    returns = world.draw_type(Kind.TASK)
    use = Use.AWAITED if scope.can_await else Use.HELD
    shape = world.random.randrange(14) if scope.can_call else None
    if shape == 0:
        left, right = call(scope, returns, use), call(scope, returns, use)
        return result_of(scope, f"(v & 2 ? {left} : {right})")
    if shape == 1:
        return f"({task_result(scope)} ^ {task_result(scope)})"
    if shape == 2:
        return f"(v & 4 ? {task_result(scope)} : 1U)"
    if shape == 3:
        return result_of(scope, call(scope, returns, use, task_result(scope)))
    if shape == 4:
        return result_of(scope, f"({call(scope, returns, use)})")
    if (shape in (5, 6) and scope.can_await and returns.start != "Eager"
            and Feature.DETOURS in world.features):
        pair = ", ".join(call(scope, returns, Use.HELD) for _ in range(2))
        return f"co_await Relay({pair})"
    return result_of(scope, call(scope, returns, use))
