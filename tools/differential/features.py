"""Which parts of the language a scenario uses.

Each scenario draws its own subset, so that a feature is also seen without the
others that would keep the optimiser from acting on it.
"""
from enum import Enum, auto
from random import Random


class Feature(Enum):
    ALIGNED = auto()  # over-aligned locals
    ALLOCA = auto()
    ARGUMENTS = auto()  # tasks as arguments and default arguments
    ATOMICS = auto()  # in final awaiters
    AWAITED = auto()  # awaited types and marked parameters
    CONSTEXPR = auto()  # constexpr functions that run tasks
    CONTAINERS = auto()
    CONTEXTS = auto()  # values that pass from promise to promise
    DESTROY = auto()  # awaiters that destroy the parent
    DETACHED = auto()  # coroutines that destroy themselves
    DETOURS = auto()  # awaiters that return another handle
    EAGER = auto()
    ESCAPING = auto()  # exceptions that leave a resume function
    EXCEPTIONS = auto()
    GENERATORS = auto()
    GOTO = auto()
    HEAP = auto()  # `never` and `may` calls
    INITIALISERS = auto()  # calls in default member initialisers
    INSPECTION = auto()  # done() and address() inside awaiters
    LARGE = auto()  # locals of several kilobytes
    MACROS = auto()
    NESTED_FINISH = auto()  # resuming the parent inside await_suspend
    NESTED_START = auto()  # resuming the child inside await_suspend
    NOEXCEPT = auto()
    OPERATORS = auto()  # binary operators whose operands are ordered
    PLAIN = auto()  # plain functions below the root
    RARE_SUSPENSION = auto()
    RECURSION = auto()
    STACK = auto()  # a measure of the machine stack
    SUSPENSION = auto()
    TEMPLATES = auto()
    THREAD_LOCALS = auto()
    THREADS = auto()
    UNRULY = auto()  # exceptions whose destructors throw
    VECTORS = auto()
    VIRTUAL = auto()
    WATCHES = auto()  # outside code that looks at frames
    WRAPPERS = auto()


# With these, a parent is still on the call stack while its child runs.
_PARENT_RUNS = {Feature.EAGER, Feature.NESTED_START, Feature.DETACHED}

# A program with a key and one of its values would be incorrect. For the stack,
# it would nest resumptions or hold frames where the measure cannot allow for.
_CONFLICTS = {
    Feature.THREADS: _PARENT_RUNS | {Feature.ESCAPING, Feature.STACK},
    Feature.STACK: _PARENT_RUNS | {
        Feature.CONSTEXPR, Feature.INITIALISERS, Feature.NESTED_FINISH},
    Feature.DESTROY: _PARENT_RUNS,
    Feature.ESCAPING: {Feature.EAGER, Feature.DETACHED, Feature.NESTED_FINISH},
}

# These call functions that the optimiser cannot see through, or mostly
# suspend, which limits fusion.
_OPAQUE = {
    Feature.ALLOCA, Feature.ATOMICS, Feature.CONTAINERS, Feature.ESCAPING,
    Feature.EXCEPTIONS, Feature.HEAP, Feature.LARGE, Feature.PLAIN,
    Feature.RECURSION, Feature.STACK, Feature.SUSPENSION, Feature.THREADS,
    Feature.WATCHES,
}

_RARE = {Feature.ALLOCA, Feature.CONSTEXPR, Feature.CONTAINERS,
         Feature.INITIALISERS, Feature.RECURSION, Feature.DESTROY,
         Feature.STACK, Feature.THREADS}

# Features that are telling together, but only where few others are present.
_THEMES = [
    {Feature.ARGUMENTS, Feature.AWAITED},
    {Feature.CONSTEXPR, Feature.INITIALISERS},
    {Feature.CONTEXTS},
    {Feature.CONTEXTS, Feature.RARE_SUSPENSION},
    {Feature.DETACHED, Feature.INSPECTION},
    {Feature.ESCAPING, Feature.NOEXCEPT},
    {Feature.ESCAPING, Feature.UNRULY},
    {Feature.HEAP, Feature.SUSPENSION, Feature.VECTORS},
    {Feature.HEAP, Feature.TEMPLATES},
    {Feature.INSPECTION, Feature.RARE_SUSPENSION, Feature.WATCHES},
    {Feature.RARE_SUSPENSION},
    {Feature.STACK},
    {Feature.STACK, Feature.HEAP},
    {Feature.THREADS, Feature.THREAD_LOCALS},
]


def draw_features(random: Random) -> frozenset[Feature]:
    themed = random.random() < 0.5
    density = 0.12 if themed else random.choice([0.25, 0.5, 0.75])
    chosen = {
        feature for feature in Feature
        if random.random() < (density / 2 if feature in _RARE else density)
    }
    if random.random() < 0.35:
        chosen -= _OPAQUE
    if themed:
        chosen |= random.choice(_THEMES)
    for feature, excluded in _CONFLICTS.items():
        if feature in chosen:
            chosen -= excluded
    if Feature.ESCAPING in chosen:
        chosen.add(Feature.EXCEPTIONS)
    if Feature.STACK in chosen:
        chosen.add(Feature.LARGE)
    return frozenset(chosen)
