"""The ways to declare, define and name a function."""
from __future__ import annotations

from .functions import LAMBDAS, OWN_CLASS, SHARED_CLASS, Form, Function
from .program import Statement
from .scope import Scope

# The language fixes the order of their operands: right first, then left first.
OPERATORS = ["=", "+=", "<<=", "|=", "<<", ">>", "[]", "->*", "&&", ","]

_SPECIFIERS = {
    Form.STATIC: "static ",
    Form.INLINE: "inline ",
    Form.NOINLINE: "[[gnu::noinline]] static ",
}
_CLASSES = {
    Form.SERVICE_MEMBER: "Service",
    Form.SERVICE_TEMPLATE: "Service",
    Form.BOX_MEMBER: "Box<N>",
}


def _parameters(function: Function, with_defaults: bool) -> str:
    if function.operator:
        return "Operand right"
    value = "auto" if function.deduces else "unsigned"
    value += " &v" if function.by_reference else " v"
    if not function.returns:
        return value
    parameters = ["Reach how" if function.wrapper else "Site", value]
    child = function.child

    def add(parameter: str, default: str | None) -> None:
        shown = with_defaults and default
        parameters.append(parameter + (f" = {default}" if shown else ""))

    if function.takes_choice:
        trailing = not child or child.default
        add("std::coro_elision",
            function.default_choice.value if trailing else None)
    if child:
        mark = "MUST_ELIDE_AWAITED " if child.marked else ""
        add(f"{mark}{child.type.name} child", child.default)
    if function.takes_probe:
        add("Probe", "Probe(5)")
    return ", ".join(parameters)


def _signature(function: Function, with_defaults: bool) -> str:
    return (f"({_parameters(function, with_defaults)})"
            + (" noexcept" if function.noexcept else ""))


def _name(function: Function) -> str:
    if function.form is Form.MEMBER:
        return "call"
    if function.form in OWN_CLASS:
        return f"operator{function.operator or '()'}"
    return function.name


def _prefix(function: Function) -> str:
    if function.form in (Form.TEMPLATE, Form.SERVICE_TEMPLATE):
        return "template <int N> "
    return _SPECIFIERS.get(function.form, "")


def declaration(function: Function) -> Statement:
    """Declare it; for a shared class, give only the member's line."""
    if function.form in LAMBDAS:
        return Statement([])
    name = function.name
    line = (f"{_prefix(function)}{function.result} {_name(function)}"
            f"{_signature(function, with_defaults=True)}")
    if function.form not in OWN_CLASS:
        return Statement([f"{line};"])
    if not function.virtual:
        return Statement([f"struct {name}_class {{", f"{line};",
                          f"}} {name};"])
    return Statement([
        f"struct {name}_base {{", f"virtual {line} = 0;", "};",
        f"struct {name}_class final : {name}_base {{", f"{line} override;",
        f"}} {name};"])


def definition(function: Function, body: Statement) -> Statement:
    form = function.form
    signature = _signature(function, with_defaults=form in LAMBDAS)
    if form in LAMBDAS:
        template = "<int N>" if function.generic else ""
        head = (f"constexpr auto {function.name} = []{template}{signature}"
                f" -> {function.result} {{")
        return Statement([head, *body.parts, "};"])
    prefix, name = _prefix(function), _name(function)
    if form in OWN_CLASS:
        name = f"{function.name}_class::{name}"
    elif form in SHARED_CLASS:
        name = f"{_CLASSES[form]}::{name}"
    if form is Form.BOX_MEMBER:
        prefix = "template <int N> "
    lines = [f"{prefix}{function.result} {name}{signature} {{"]
    if function.operator:
        lines.append("unsigned v = right.Value;")
    return Statement([*lines, *body.parts, "}"])


def instance(scope: Scope, function: Function) -> str:
    """Give a template argument; a function's calls take turns."""
    function.calls += 1
    if scope.generic and scope.world.chance(0.3):
        return "N"
    return str(function.calls % 2)


def _shared_member(scope: Scope, function: Function) -> str:
    random, name = scope.world.random, function.name
    caller = scope.function.form
    if function.form is Form.BOX_MEMBER:
        objects = [f"box<{instance(scope, function)}>."]
        has_this = caller is Form.BOX_MEMBER
    else:
        objects = ["service.", "opaque(&service)->"]
        has_this = caller in SHARED_CLASS
    if has_this and not scope.in_default and random.random() < 0.8:
        objects = ["", "this->"]
    prefix = random.choice(objects)
    if function.form is not Form.SERVICE_TEMPLATE:
        return prefix + name
    keyword = "template " if prefix else ""
    return f"{prefix}{keyword}{name}<{instance(scope, function)}>"


def invocation(scope: Scope, function: Function, arguments: list[str]) -> str:
    """Give a direct call."""
    form, name = function.form, function.name
    if function.operator:
        site, value = arguments
        left = f"sequenced({name})"
        right = f"Operand{{{site}, noted({value})}}"
        if function.operator == "[]":
            return f"{left}[{right}]"
        return f"({left} {function.operator} {right})"
    if form in SHARED_CLASS:
        name = _shared_member(scope, function)
    elif form is Form.MEMBER:
        name += ".call"
    elif form is Form.TEMPLATE:
        name += f"<{instance(scope, function)}>"
    elif form is Form.GENERIC_LAMBDA:
        name += f".operator()<{instance(scope, function)}>"
    return f"{name}({', '.join(arguments)})"
