"""Calls that stand outside ordinary bodies, written once and used twice.

They are in default member initialisers and in constexpr functions. A maker
gives None where its statement is unfit for the scope.
"""
from __future__ import annotations

from .calls import call_to, choose_callee, operand
from .features import Feature
from .functions import Form, Function
from .prediction import Use
from .program import Entity, Statement
from .results import result_of, run_alone
from .return_types import Kind, ReturnType
from .scope import Scope
from .spelling import instance


def _host(scope: Scope) -> tuple[Function, ReturnType, str]:
    """Give a new class or function, and a call to a task for it to hold."""
    world = scope.world
    generic = world.chance(0.5, Feature.TEMPLATES)
    host = Function(
        world.name("f"), Form.TEMPLATE if generic else Form.STATIC, None)
    inner = Scope(world, host, scope.allowance // 3, scope.call_depth + 1)
    returns = world.draw_type(Kind.TASK)
    callee = choose_callee(inner, returns, simple=True)
    task = call_to(inner, callee, Use.HELD, operand(inner))
    scope.spend(2 * host.cost)
    return host, returns, task


def _define(scope: Scope, host: Function, first: str, *rest: str) -> None:
    template = "template <int N> " if host.generic else ""
    scope.world.definitions.append(
        Entity(host.name, Statement([template + first, *rest])))


def _named(scope: Scope, host: Function) -> str:
    if host.generic:
        return f"{host.name}<{instance(scope, host)}>"
    return host.name


def member_task(scope: Scope) -> Statement | None:
    """Initialise an aggregate's member with a task."""
    world = scope.world
    if not (Feature.INITIALISERS in world.features and scope.can_use_tasks
            and scope.can_call):
        return None
    host, returns, task = _host(scope)
    _define(scope, host, f"struct {host.name} {{", "unsigned v;",
            f"{returns.name} task = {task};", "};")
    name = world.name("holder")
    temporary = f"{_named(scope, host)}{{v}}.task"
    return Statement([
        f"{_named(scope, host)} {name}{{{operand(scope)}}};",
        [Statement([f"v += {result_of(scope, temporary)};"])],
        f"v += {result_of(scope, name + '.task')};"])


def member_result(scope: Scope) -> Statement | None:
    """Initialise a member with a task's result, in two ways."""
    world = scope.world
    if Feature.INITIALISERS not in world.features or not scope.can_call:
        return None
    host, _, task = _host(scope)
    constructors, second = [], "v"
    if world.chance(0.5):
        constructors = [f"{host.name}(unsigned a) : v(a) {{}}",
                        f"{host.name}(unsigned a, int) : v(~a) {{}}"]
        second = "v, 0"
    _define(scope, host, f"struct {host.name} {{", "unsigned v;",
            f"unsigned result = {run_alone(scope, task)};", *constructors,
            "};")
    return Statement([[
        Statement([f"v += {_named(scope, host)}{{{arguments}}}.result;"])
        for arguments in (operand(scope), second)]])


def constexpr_caller(scope: Scope) -> Statement | None:
    """Call a function that runs a task, and also gives constants."""
    world = scope.world
    if Feature.CONSTEXPR not in world.features or not scope.can_call:
        return None
    host, _, task = _host(scope)
    name, result = host.name, run_alone(scope, task)
    test = world.random.choice(["std::is_constant_evaluated()", "v < 4"])
    body = world.random.choice([
        [f"return {test} ? v * 7 + 1 : {result};"],
        [f"if ({test}) return v * 7 + 1;", f"return {result};"],
        [f"if (!({test})) v += {result};", "return v * 7 + 1;"],
    ])
    zero, one = (f"{name}<{n}>" if host.generic else name for n in (0, 1))
    keyword = world.random.choice(["constexpr", "constinit"])
    _define(scope, host, f"constexpr unsigned {name}(unsigned v) {{", *body,
            "}", f"inline {keyword} unsigned {name}_table[] = "
                 f"{{{zero}(1), {one}(2)}};")
    constant = world.name("constant")
    uses = [
        f"v += {_named(scope, host)}({operand(scope)});",
        f"note(v += {name}_table[v & 1]);",
        f"{{ constexpr unsigned {constant} = {one}(3); v += {constant}; }}",
    ]
    world.random.shuffle(uses)
    return Statement([[Statement([use]) for use in uses]])
