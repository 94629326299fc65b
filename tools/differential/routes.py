"""The functions of a program of several units, and the routes to each."""
from dataclasses import dataclass
from enum import Enum, auto
from random import Random

from .modes import UNITS
from .program import Statement


class Shape(Enum):
    EXTERNAL = auto()
    INLINE = auto()  # every unit defines it
    MEMBER = auto()
    LAMBDA = auto()  # in a std::function
    FIRST_BASE = auto()
    SECOND_BASE = auto()
    VIRTUAL_BASE = auto()


# The bases of the class that overrides a virtual function.
_BASES = {
    Shape.FIRST_BASE: "{0}_base, {0}_other",
    Shape.SECOND_BASE: "{0}_other, {0}_base",
    Shape.VIRTUAL_BASE: "{0}_other, virtual {0}_base",
}
BOUNDABLE = {Shape.EXTERNAL, Shape.MEMBER, *_BASES}
# A thunk or a library's invoker stands before these.
FORWARDED = {Shape.LAMBDA, Shape.SECOND_BASE, Shape.VIRTUAL_BASE}


def in_unit(unit: int, *parts: str | list[Statement]) -> Statement:
    return Statement([f"#if IN_UNIT({unit})", *parts, "#endif"])


@dataclass
class Callee:
    """A function that takes `Call c, unsigned v`, and then its extras."""

    name: str
    shape: Shape
    unit: int
    extras: list[str]  # types that convert from and to `unsigned`
    noexcept: bool
    forwards: bool  # whether it is a forwarder, and no coroutine
    bounded: bool
    frame: int = 0  # no less than its frame's bytes, if it is on no cycle

    def _parameters(self) -> str:
        extras = "".join(f", {type} x{number}"
                         for number, type in enumerate(self.extras))
        return f"(Call c, unsigned v{extras})"

    def _signature(self, name: str) -> str:
        return f"t0 {name}{self._parameters()}{' noexcept' * self.noexcept}"

    def _holder(self, name: str) -> str:
        return f"const std::function<t0{self._parameters()}> {name}"

    def declaration(self) -> Statement:
        name = self.name
        bound = f"MUST_ELIDE_FRAME({self.frame}) " * self.bounded
        if self.shape is Shape.LAMBDA:
            return Statement([f"extern {self._holder(name)};"])
        if self.shape in (Shape.EXTERNAL, Shape.INLINE):
            inline = "inline " * (self.shape is Shape.INLINE)
            return Statement([f"{bound}{inline}{self._signature(name)};",
                              f"extern {self._holder(name + '_function')};"])
        member = self._signature("call")
        if self.shape in _BASES:
            member = f"virtual {member} = 0"
        return Statement([f"struct {name}_base {{", "unsigned salt = 3;",
                          f"{bound}{member};", "};",
                          f"{name}_base &{name}_object();"])

    def definition(self, body: Statement, random: Random) -> Statement:
        name = self.name
        text = [*(f"v += unsigned(x{number});"
                  for number in range(len(self.extras))), *body.parts]
        if self.shape is Shape.LAMBDA:
            return in_unit(
                self.unit, f"{self._holder(name)} = [salt = opaque(7U)]"
                f"{self._parameters()} -> t0 {{", "v += salt;", *text, "};")
        if self.shape in (Shape.EXTERNAL, Shape.INLINE):
            parts = [f"{self._signature(name)} {{", *text, "}"]
            if self.shape is Shape.EXTERNAL:
                parts = list(in_unit(self.unit, *parts).parts)
            return Statement([*parts, *self._function(random).parts])
        if self.shape is Shape.MEMBER:
            return in_unit(
                self.unit, f"{self._signature(name + '_base::call')} {{",
                "v += salt;", *text, "}", *self._object("base"))
        return in_unit(
            self.unit, f"struct {name}_other {{", "virtual void anchor() {}",
            "unsigned pepper = 5;", "};",
            f"struct {name}_derived : {_BASES[self.shape].format(name)} {{",
            f"{self._signature('call')} override;", "};",
            f"{self._signature(name + '_derived::call')} {{",
            "v += mix(salt, pepper);", *text, "}", *self._object("derived"))

    def _object(self, suffix: str) -> list[str]:
        name = self.name
        return [f"{name}_base &{name}_object() {{",
                f"static {name}_{suffix} object;", "return object;", "}"]

    def _function(self, random: Random) -> Statement:
        """Define a std::function that holds the address or a forwarder."""
        extras = "".join(f", x{number}" for number in range(len(self.extras)))
        body = f"{{ return {self.name}(c, v{extras}); }}"
        target = random.choice([self.name, f"[]{self._parameters()} {body}"])
        holder = self._holder(self.name + "_function")
        return in_unit(random.randrange(UNITS), f"{holder} = {target};")

    def by_name(self) -> str:
        """Give the route that names the function, and so shows its bound."""
        if self.shape is Shape.MEMBER or self.shape in _BASES:
            return f"{self.name}_object().call"
        return self.name

    def draw_route(self, random: Random) -> str:
        """Give what stands before the arguments of a call."""
        name = self.name
        if self.shape is Shape.LAMBDA or random.random() < 0.6:
            return self.by_name()
        if self.shape in (Shape.EXTERNAL, Shape.INLINE):
            return random.choice([f"opaque(&{name})", f"{name}_function"])
        return f"({name}_object().*opaque(&{name}_base::call))"

    def arguments(self, call: str, value: str) -> str:
        extras = "".join(f", {type}(v >> 8)" for type in self.extras)
        return f"({call}, {value}{extras})"
