"""Where the documented rules put the frame of a call.

This is the oracle for allocations, and shares nothing with the plugin. Its
answers are C++ expressions of type `Site`, from runtime/Sites.h.
"""
from enum import Enum

from .return_types import Elision, ReturnType


class Use(Enum):
    """What becomes of a call's result."""

    HELD = "held"  # named, run, or passed to an unmarked parameter
    AWAITED = "awaited"  # awaited directly, or passed to a marked parameter
    RETURNED = "returned"  # by a wrapper, whose parameter `how` is a `Reach`
    DEFAULTED = "defaulted"  # for a marked parameter; `Expected` is a `Reach`


def decide(returns: ReturnType, macro: Elision, argument: Elision) -> Elision:
    """Give the first answer that is not `may`, in the order of the rules."""
    answers = (macro, argument, returns.fallback)
    return next((a for a in answers if a is not Elision.MAY), Elision.MAY)


def predict(returns: ReturnType, decision: Elision, use: Use) -> str:
    if decision is Elision.NEVER:
        return "HEAP"
    if decision is Elision.ALWAYS:
        if use is Use.RETURNED:
            return "how == Reach::Pointer ? SLOTLESS : ELIDED"
        return "ELIDED"
    if not returns.awaited or use is Use.HELD:
        return "ANY"
    if use is Use.AWAITED:
        return "ELIDED"
    return f"{reach(use)} == Reach::Awaited ? ELIDED : ANY"


def reach(use: Use) -> str:
    """Give the `Reach` of a direct call."""
    if use is Use.DEFAULTED:
        return "Expected"
    if use is Use.RETURNED:
        return "how"
    return "Reach::Awaited" if use is Use.AWAITED else "Reach::Direct"
