"""The return types of a scenario's coroutines; runtime/ defines them."""
from dataclasses import dataclass
from enum import Enum
from random import Random

from .features import Feature


class Kind(Enum):
    TASK = "Task"
    GENERATOR = "Generator"
    DETACHED = "Detached"


class Elision(Enum):
    MAY = "may"
    ALWAYS = "always"
    NEVER = "never"


@dataclass(frozen=True)
class ReturnType:
    name: str
    kind: Kind
    fallback: Elision  # the answer of must_elide()
    by_argument: bool  # whether must_elide(args...) exists
    awaited: bool
    wide: bool  # whether its heap frames suit over-aligned locals
    transforms: bool  # whether the promise has await_transform
    kept: bool  # whether a detached coroutine's handle is stored
    errors: str
    start: str
    finish: str
    traits: tuple[str, ...]  # the flags that are set in its `Style`

    def alias(self) -> str:
        if self.fallback is Elision.MAY:
            policy = "NoPolicy"
        else:
            family = "Argument" if self.by_argument else "Fixed"
            policy = f"{family}Policy<{self.fallback.value}>"
        if self.transforms:
            policy = f"Transforming<{policy}>"
        arguments = [policy, f"{self.errors}Errors", str(self.wide).lower()]
        if self.kind is Kind.TASK:
            fields = [f".Start = StartStyle::{self.start}",
                      f".Finish = FinishStyle::{self.finish}",
                      *(f".{trait} = true" for trait in self.traits)]
            arguments.append(f"Style{{{', '.join(fields)}}}")
        elif self.kind is Kind.DETACHED:
            arguments.append(str(self.kept).lower())
        template = "AwaitedTask" if self.awaited else self.kind.value
        return f"using {self.name} = {template}<{', '.join(arguments)}>;"


_STARTS = [
    (Feature.EAGER, "Eager"),
    (Feature.NESTED_START, "Nested"),
    (Feature.SUSPENSION, "Queue"),
    (Feature.DETOURS, "Skip"),
    (Feature.THREADS, "Thread"),
    (Feature.DESTROY, "Destroy"),
]
_FINISHES = [
    (Feature.NESTED_FINISH, "Nested"),
    (Feature.SUSPENSION, "Queue"),
    (Feature.DETACHED, "Vanish"),
    (Feature.ATOMICS, "Atomic"),
    (Feature.THREADS, "Thread"),
    (Feature.THREADS, "Join"),
    (Feature.THREADS, "Join"),
    (Feature.DESTROY, "Destroy"),
]
_TRAITS = [
    (Feature.CONTEXTS, "Contextual", 1.0),
    (Feature.CONTEXTS, "Linked", 0.4),
    (Feature.INSPECTION, "Inspects", 0.7),
    (Feature.THREAD_LOCALS, "ThreadLocal", 0.5),
    (Feature.VECTORS, "Vector", 0.5),
]


def _draw_errors(
    random: Random, features: frozenset[Feature], kind: Kind
) -> str:
    if Feature.EXCEPTIONS not in features:
        return random.choice(["No", "No", "Swallowed", "Stored"])
    if kind is Kind.DETACHED:
        return "Swallowed"
    if (features >= {Feature.ESCAPING, Feature.UNRULY}
            and random.random() < 0.5):
        return "Logged"
    if Feature.ESCAPING in features and random.random() < 0.5:
        return "Escaping"
    return random.choice(["Stored", "Stored", "Swallowed", "Logged"])


def draw_return_type(
    random: Random, features: frozenset[Feature], name: str, kind: Kind
) -> ReturnType:
    def style(options: list[tuple[Feature, str]]) -> str:
        allowed = [style for needs, style in options if needs in features]
        odd = allowed and random.random() < 0.4
        return random.choice(allowed if odd else ["Transfer", "Checked"])

    awaited = (kind is Kind.TASK and Feature.AWAITED in features
               and random.random() < 0.7)
    fallbacks = [Elision.ALWAYS] * 3
    if Feature.HEAP in features:
        fallbacks += [Elision.NEVER, Elision.NEVER, Elision.MAY]
    if awaited:
        fallbacks += [Elision.MAY] * 4
    fallback = random.choice(fallbacks)
    # Stock LLVM does not align a frame that it elides into a heap frame.
    decided = fallback is not Elision.MAY
    aligns = features & {Feature.ALIGNED, Feature.VECTORS}
    wide = decided and bool(aligns) and random.random() < 0.5
    traits = [trait for needs, trait, odds in _TRAITS
              if needs in features and random.random() < odds
              and (wide or trait != "Vector")]
    if features >= {Feature.ESCAPING, Feature.NOEXCEPT}:
        traits.append("Shielded")
    may_wait = bool(features & {Feature.RARE_SUSPENSION, Feature.SUSPENSION})
    argument_odds = 0.6 if Feature.TEMPLATES in features else 0.3
    return ReturnType(
        name=name,
        kind=kind,
        fallback=fallback,
        by_argument=decided and random.random() < argument_odds,
        awaited=awaited,
        wide=wide,
        transforms=kind is Kind.TASK and random.random() < 0.2,
        kept=may_wait or random.random() < 0.3,
        errors=_draw_errors(random, features, kind),
        start=style(_STARTS),
        finish=style(_FINISHES),
        traits=tuple(traits),
    )
