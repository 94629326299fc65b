"""What the generator knows of a function; spelling.py writes it in C++."""
from __future__ import annotations

from dataclasses import dataclass
from enum import Enum, auto

from .return_types import Elision, ReturnType


class Form(Enum):
    STATIC = auto()
    EXTERNAL = auto()
    INLINE = auto()
    NOINLINE = auto()
    TEMPLATE = auto()
    # Each of these has a class to itself.
    MEMBER = auto()
    CALL_OPERATOR = auto()
    BINARY_OPERATOR = auto()
    LAMBDA = auto()
    GENERIC_LAMBDA = auto()
    # These share the class `Service`, or the template `Box` derived from it.
    SERVICE_MEMBER = auto()
    SERVICE_TEMPLATE = auto()
    BOX_MEMBER = auto()


FREE = (Form.STATIC, Form.EXTERNAL, Form.INLINE, Form.NOINLINE)
OWN_CLASS = (Form.MEMBER, Form.CALL_OPERATOR, Form.BINARY_OPERATOR)
LAMBDAS = (Form.LAMBDA, Form.GENERIC_LAMBDA)
SHARED_CLASS = (Form.SERVICE_MEMBER, Form.SERVICE_TEMPLATE, Form.BOX_MEMBER)
# These have the template parameter `N`, which is 0 or 1.
GENERIC = (Form.TEMPLATE, Form.GENERIC_LAMBDA, Form.SERVICE_TEMPLATE,
           Form.BOX_MEMBER)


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
    operator: str = ""  # of Form.BINARY_OPERATOR
    virtual: bool = False  # whether it overrides, in a final class
    noexcept: bool = False
    deduces: bool = False  # whether the type of `v` is a template parameter
    leaf: bool = False  # whether its body is to await nothing
    default_choice: Elision = Elision.MAY
    by_reference: bool = False  # whether `v` is the caller's variable
    takes_probe: bool = False
    child: ChildParameter | None = None
    cost: int = 1  # a bound on the statements that one call executes
    calls: int = 0  # how many have been written
    finished: bool = False

    @property
    def result(self) -> str:
        return self.returns.name if self.returns else "unsigned"

    @property
    def takes_choice(self) -> bool:
        return bool(self.returns and self.returns.by_argument
                    and not self.wrapper and not self.operator)

    @property
    def generic(self) -> bool:
        return self.form in GENERIC

    @property
    def simple(self) -> bool:
        """Whether its result depends on nothing that the caller holds."""
        return not self.child and not self.by_reference
