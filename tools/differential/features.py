"""Which parts of the language a scenario uses.

Each scenario draws its own subset, so that a feature is also seen without the
others that would keep the optimiser from acting on it.
"""
from enum import Enum, auto
from random import Random


class Feature(Enum):
    ALIGNED = auto()  # over-aligned locals
    ARGUMENTS = auto()  # tasks as arguments and default arguments
    AWAITED = auto()  # awaited types and marked parameters
    CONTAINERS = auto()
    DESTROY = auto()  # awaiters that destroy the parent
    DETACHED = auto()  # coroutines that destroy themselves
    DETOURS = auto()  # awaiters that return another handle
    EAGER = auto()
    ESCAPING = auto()  # exceptions that leave a resume function
    EXCEPTIONS = auto()
    GENERATORS = auto()
    GOTO = auto()
    HEAP = auto()  # `never` and `may` calls
    MACROS = auto()
    NESTED_FINISH = auto()  # resuming the parent inside await_suspend
    NESTED_START = auto()  # resuming the child inside await_suspend
    PLAIN = auto()  # plain functions below the root
    RECURSION = auto()
    SUSPENSION = auto()
    THREADS = auto()
    WRAPPERS = auto()


# With these, a parent is still on the call stack while its child runs.
_PARENT_RUNS = {Feature.EAGER, Feature.NESTED_START, Feature.DETACHED}

# A program with a key and one of its values would be incorrect.
_CONFLICTS = {
    Feature.THREADS: _PARENT_RUNS | {Feature.ESCAPING},
    Feature.DESTROY: _PARENT_RUNS,
    Feature.ESCAPING: {Feature.EAGER, Feature.DETACHED, Feature.NESTED_FINISH},
}

# These call external functions or really suspend, which limits fusion.
_OPAQUE = {
    Feature.CONTAINERS, Feature.ESCAPING, Feature.EXCEPTIONS, Feature.HEAP,
    Feature.PLAIN, Feature.RECURSION, Feature.SUSPENSION, Feature.THREADS,
}

_RARE = {Feature.CONTAINERS, Feature.RECURSION, *_CONFLICTS}


def draw_features(random: Random) -> frozenset[Feature]:
    density = random.choice([0.25, 0.5, 0.75])
    chosen = {
        feature for feature in Feature
        if random.random() < (density / 2 if feature in _RARE else density)
    }
    if random.random() < 0.35:
        chosen -= _OPAQUE
    for feature, excluded in _CONFLICTS.items():
        if feature in chosen:
            chosen -= excluded
    if Feature.ESCAPING in chosen:
        chosen.add(Feature.EXCEPTIONS)
    return frozenset(chosen)
