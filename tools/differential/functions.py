"""The ways to declare, define and name a function."""
from __future__ import annotations

from dataclasses import dataclass
from enum import Enum, auto

from .program import Statement
from .return_types import Elision, ReturnType


class Form(Enum):
    STATIC = auto()
    EXTERNAL = auto()
    INLINE = auto()
    NOINLINE = auto()
    TEMPLATE = auto()
    MEMBER = auto()
    OPERATOR = auto()
    LAMBDA = auto()


_SPECIFIERS = {
    Form.STATIC: "static ",
    Form.EXTERNAL: "",
    Form.INLINE: "inline ",
    Form.NOINLINE: "[[gnu::noinline]] static ",
    Form.TEMPLATE: "template <class Value> ",
}
_MEMBER_NAMES = {Form.MEMBER: "call", Form.OPERATOR: "operator()"}


@dataclass
class ChildParameter:
    """A task or a generator that a coroutine takes by value."""

    type: ReturnType
    marked: bool
    default: str | None
    default_cost: int


@dataclass
class Function:
    """A coroutine, a forwarding wrapper, or a plain function."""

    name: str
    form: Form
    returns: ReturnType | None  # None for a plain function
    wrapper: bool = False
    default_choice: Elision = Elision.MAY
    by_reference: bool = False  # whether `v` is the caller's variable
    takes_probe: bool = False
    child: ChildParameter | None = None
    cost: int = 1  # a bound on the statements that one call executes
    finished: bool = False

    @property
    def result(self) -> str:
        return self.returns.name if self.returns else "unsigned"

    @property
    def takes_choice(self) -> bool:
        return bool(self.returns and self.returns.by_argument
                    and not self.wrapper)

    @property
    def addressable(self) -> bool:
        return self.form in _SPECIFIERS and self.form is not Form.TEMPLATE

    @property
    def simple(self) -> bool:
        """Whether its result depends on nothing that the caller holds."""
        return not self.child and not self.by_reference

    def callee(self) -> str:
        return self.name + (".call" if self.form is Form.MEMBER else "")

    def _parameters(self, with_defaults: bool) -> str:
        value = "Value" if self.form is Form.TEMPLATE else "unsigned"
        value += " &v" if self.by_reference else " v"
        if not self.returns:
            return value
        parameters = ["Reach how" if self.wrapper else "Site", value]

        def add(parameter: str, default: str | None) -> None:
            shown = with_defaults and default
            parameters.append(parameter + (f" = {default}" if shown else ""))

        if self.takes_choice:
            trailing = not self.child or self.child.default
            add("std::coro_elision",
                self.default_choice.value if trailing else None)
        if self.child:
            mark = "MUST_ELIDE_AWAITED " if self.child.marked else ""
            add(f"{mark}{self.child.type.name} child", self.child.default)
        if self.takes_probe:
            add("Probe", "Probe(5)")
        return ", ".join(parameters)

    def declaration(self) -> Statement:
        parameters = self._parameters(with_defaults=True)
        if self.form is Form.LAMBDA:
            return Statement([])
        if self.form in _MEMBER_NAMES:
            return Statement([
                f"struct {self.name}_class {{",
                f"{self.result} {_MEMBER_NAMES[self.form]}({parameters});",
                f"}} {self.name};",
            ])
        specifiers = _SPECIFIERS[self.form]
        return Statement(
            [f"{specifiers}{self.result} {self.name}({parameters});"])

    def definition(self, body: Statement) -> Statement:
        parameters = self._parameters(with_defaults=self.form is Form.LAMBDA)
        if self.form is Form.LAMBDA:
            head = (f"constexpr auto {self.name} = []({parameters})"
                    f" -> {self.result} {{")
            return Statement([head, *body.parts, "};"])
        if self.form in _MEMBER_NAMES:
            name = f"{self.name}_class::{_MEMBER_NAMES[self.form]}"
        else:
            name = self.name
        specifiers = _SPECIFIERS.get(self.form, "")
        head = f"{specifiers}{self.result} {name}({parameters}) {{"
        return Statement([head, *body.parts, "}"])
