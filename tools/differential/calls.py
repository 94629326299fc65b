"""Expressions that call coroutines, each with its prediction."""
from __future__ import annotations

from dataclasses import replace

from .features import Feature
from .functions import (FREE, LAMBDAS, OWN_CLASS, SHARED_CLASS, ChildParameter,
                        Form, Function)
from .prediction import Use, decide, predict, reach
from .return_types import Elision, Kind, ReturnType
from .scope import Scope
from .spelling import OPERATORS, invocation

_FUNCTIONS_PER_SCENARIO = 8
_MACROS = {
    Elision.MAY: "{}",
    Elision.ALWAYS: "MUST_ELIDE({})",
    Elision.NEVER: "MUST_NOT_ELIDE({})",
}
# A default argument stands before these are declared.
_DECLARED_LATE = LAMBDAS + SHARED_CLASS


def operand(scope: Scope) -> str:
    """Give a value with no call in it: mostly unknown, sometimes constant."""
    number = scope.world.random.randrange(100)
    if scope.world.chance(0.15):
        return f"{number}U"
    if scope.generic and scope.world.chance(0.3):
        return "v + N"
    return scope.world.random.choice(["v", f"v + {number}"])


def _draw_elision(scope: Scope) -> Elision:
    heap = scope.world.chance(0.35, Feature.HEAP)
    return Elision.NEVER if heap else Elision.ALWAYS


def _draw_child(scope: Scope, returns: ReturnType) -> ChildParameter:
    world = scope.world
    child = world.draw_type(returns.kind)
    marked = returns.awaited and world.chance(0.7)
    if not world.chance(0.6):
        return ChildParameter(child, marked, None, 0)
    before = scope.function.cost
    scope = replace(scope, in_default=True)
    callee = choose_callee(scope, child, simple=True)
    default = call_to(
        scope, callee, Use.DEFAULTED if marked else Use.HELD, "7U")
    cost = (scope.function.cost - before) // scope.repeats
    return ChildParameter(child, marked, default, cost)


def _draw_form(scope: Scope, returns: ReturnType | None) -> Form:
    features = scope.world.features
    if not returns and Feature.STACK in features:
        # The frames that it holds must not join a resume function's stack.
        return Form.NOINLINE
    forms = [*FREE, Form.MEMBER, Form.CALL_OPERATOR, Form.LAMBDA]
    forms += [Form.STATIC] * 4
    if returns and Feature.OPERATORS in features:
        forms += [Form.BINARY_OPERATOR] * 3
    if Feature.TEMPLATES in features:
        forms += [Form.TEMPLATE, Form.GENERIC_LAMBDA, *SHARED_CLASS] * 2
        if scope.function.form in SHARED_CLASS:
            forms += [Form.SERVICE_MEMBER] * 12
    if scope.in_default:
        forms = [form for form in forms if form not in _DECLARED_LATE]
    return scope.world.random.choice(forms)


def _draw_parameters(scope: Scope, function: Function, simple: bool) -> None:
    world, returns = scope.world, function.returns
    assert returns
    if world.chance(0.7):
        function.default_choice = _draw_elision(scope)
    function.takes_probe = world.chance(0.15)
    function.by_reference = not simple and world.chance(0.2)
    if (returns.kind is not Kind.DETACHED and not simple
            and scope.can_call and world.chance(0.3, Feature.ARGUMENTS)):
        function.child = _draw_child(scope, returns)


def _new_function(
    scope: Scope, returns: ReturnType | None, simple: bool
) -> Function:
    world = scope.world
    form = _draw_form(scope, returns)
    function = Function(world.name("f"), form, returns)
    function.virtual = form in OWN_CLASS and world.chance(0.5, Feature.VIRTUAL)
    function.deduces = ((function.generic or form is Form.LAMBDA)
                        and form is not Form.BOX_MEMBER and world.chance(0.4))
    if form is Form.BINARY_OPERATOR:
        function.operator = world.random.choice(OPERATORS)
    elif returns and scope.can_call and world.chance(0.25, Feature.WRAPPERS):
        function.wrapper = True
    elif returns:
        _draw_parameters(scope, function, simple)
    if returns and not function.wrapper:
        function.noexcept = (returns.errors != "Escaping"
                             and world.chance(0.5, Feature.NOEXCEPT))
        function.leaf = (returns.kind is Kind.TASK and not function.child
                         and scope.call_depth > 0 and world.chance(0.3))
    world.functions.append(function)
    budget = int(scope.allowance * world.random.choice([0.2, 0.5, 0.8]))
    if len(world.functions) >= _FUNCTIONS_PER_SCENARIO:
        budget = 0
    world.define(
        function, Scope(world, function, budget, scope.call_depth + 1))
    return function


def choose_callee(
    scope: Scope, returns: ReturnType | None, *, simple: bool = False
) -> Function:
    """Find or write a function."""
    world = scope.world
    known = [
        function for function in world.functions
        if function.finished and function.returns == returns
        and function.cost <= max(scope.allowance, 10)
        and (function.simple or not simple)
        and (scope.can_call or not function.child)
        and not (scope.in_default and function.form in _DECLARED_LATE)
    ]
    full = len(world.functions) >= _FUNCTIONS_PER_SCENARIO
    if known and (full or world.chance(0.35)):
        return world.random.choice(known)
    return _new_function(scope, returns, simple)


def _wrapper_call(scope: Scope, callee: Function, use: Use, value: str) -> str:
    assert callee.returns
    world = scope.world
    # An indirect call that is `always` would draw a warning.
    if (callee.form in FREE and callee.returns.fallback is not Elision.ALWAYS
            and use is not Use.RETURNED and world.chance(0.25, Feature.HEAP)):
        return f"opaque({callee.name})(Reach::Pointer, {value})"
    if callee.form in (Form.LAMBDA, Form.CALL_OPERATOR) and world.chance(0.3):
        return f"std::invoke({callee.name}, {reach(use)}, {value})"
    return invocation(scope, callee, [reach(use), value])


def _draw_choice(scope: Scope) -> tuple[str, tuple[Elision, Elision]]:
    """Give a policy's argument, and what it says where `N` is 0 and 1."""
    world = scope.world
    if scope.generic and world.chance(0.7):
        zero, one = world.random.sample(list(Elision), 2)
        return f"N ? {one.value} : {zero.value}", (zero, one)
    choice = _draw_elision(scope) if world.chance(0.7) else Elision.MAY
    unknown = choice is Elision.MAY and world.chance(0.5)
    text = "rarely() ? always : never" if unknown else choice.value
    return text, (choice, choice)


def call_to(
    scope: Scope, callee: Function, use: Use, value: str,
    macro: Elision | None = None,
) -> str:
    """Call a coroutine or a wrapper, with `macro` or a random one."""
    returns, world = callee.returns, scope.world
    assert returns
    scope.spend(callee.cost)
    if callee.wrapper:
        return _wrapper_call(scope, callee, use, value)
    if macro is None:
        wrapped = world.chance(0.2, Feature.MACROS)
        macro = _draw_elision(scope) if wrapped else Elision.MAY

    child = callee.child
    passes_child = child and (not child.default or world.chance(0.2))
    arguments = ["v" if callee.by_reference else value]
    default = callee.default_choice if callee.takes_choice else Elision.MAY
    choices = default, default
    if callee.takes_choice and (passes_child or world.chance(0.7)):
        text, choices = _draw_choice(scope)
        arguments.append(text)
    if child and passes_child:
        passed_on = child.marked and use is Use.AWAITED
        inner = replace(scope, call_depth=scope.call_depth + 1)
        arguments.append(
            call(inner, child.type, Use.AWAITED if passed_on else Use.HELD))
    elif child:
        scope.spend(child.default_cost)
        if child.marked:
            arguments[0] = f"expect({reach(use)}, {arguments[0]})"

    zero, one = (predict(returns, decide(returns, macro, choice), use)
                 for choice in choices)
    site = zero if zero == one else f"N ? ({one}) : ({zero})"
    return _MACROS[macro].format(invocation(scope, callee, [site, *arguments]))


def call(
    scope: Scope, returns: ReturnType, use: Use, value: str | None = None
) -> str:
    # A wrapper forwards one frame, and its own variables end before that one.
    callee = choose_callee(scope, returns, simple=use is Use.RETURNED)
    return call_to(scope, callee, use, value or operand(scope))
