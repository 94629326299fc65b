"""The types of runtime/Children.h, and which can meet in one scenario."""
from dataclasses import dataclass
from enum import Enum
from random import Random


class Shape(Enum):
    PLAIN = "unsigned"
    TASK = "Job"
    STREAM = "Stream"
    SEQUENCE = "Sequence"

    @property
    def awaits(self) -> bool:
        return self in (Shape.TASK, Shape.STREAM)

    @property
    def yields(self) -> bool:
        return self in (Shape.STREAM, Shape.SEQUENCE)


@dataclass(frozen=True)
class Type:
    name: str
    shape: Shape
    definition: str = ""
    entry: str = "Transfer"
    repeatable: bool = False  # whether a child may be used once it is done
    base: str = "Always"  # of the promise; see runtime/Bare.h
    item: str = ""


PLAIN = Type("unsigned", Shape.PLAIN)

_TASK_ENTRIES = ["Eager"] * 4 + ["Checked"] * 3 + [
    "Inline", "Inline", "Polled", "Flagged", "Raced", "Transfer", "Transfer"]
_STREAM_ENTRIES = ["Transfer"] * 8 + ["Inline", "Flagged", "Raced"]
_ITEMS = ["unsigned", "unsigned", "short", "long", "float", "double",
          "Pointer"]


@dataclass(frozen=True)
class Rules:
    """What a scenario may do, which limits the protocols that it may have."""

    throws: bool
    # Exceptions leave resume functions. They must then meet no noexcept
    # awaiter, no ramp, and no await_suspend whose coroutine has gone on.
    rethrows: bool
    # A child may destroy its parents at any time. None of them may then be
    # running, or in an await_suspend that has more to do.
    cancels: bool

    @staticmethod
    def draw(random: Random) -> "Rules":
        throws = random.random() < 0.25
        return Rules(throws, rethrows=throws and random.random() < 0.4,
                     cancels=random.random() < 0.12)

    def _allows(self, entry: str) -> bool:
        return not (self.rethrows and entry in ("Eager", "Inline")
                    or self.cancels and entry not in ("Transfer", "Inline"))

    def _errors(self, random: Random, shape: Shape) -> str:
        if self.rethrows and shape is not Shape.SEQUENCE:
            return "Rethrow"
        return "Store" if self.throws or random.random() < 0.3 else "Trap"

    def draw_type(self, random: Random, name: str, shape: Shape) -> Type:
        entries = {Shape.TASK: _TASK_ENTRIES, Shape.STREAM: _STREAM_ENTRIES}
        entry = random.choice(
            list(filter(self._allows, entries.get(shape, ["Transfer"]))))
        resumes = not self.rethrows and random.random() < (
            0.15 if entry == "Transfer" else 0.6)
        repeatable = random.random() < 0.5
        protocol = (f"Protocol{{Entry::{entry}, "
                    f"Exit::{'Resume' if resumes else 'Transfer'}, "
                    f"Errors::{self._errors(random, shape)}, "
                    f"{str(repeatable).lower()}}}")
        if shape is Shape.TASK:
            base = random.choice(["Always", "Always", "Awaited", "Stacked"])
            return Type(name, shape, f"Job<{base}, {protocol}>", entry,
                        repeatable, base)
        item, copies = random.choice(_ITEMS), random.random() < 0.3
        return Type(name, shape, f"{shape.value}<{protocol}, {item}, "
                    f"{str(copies).lower()}>", entry, repeatable, item=item)
