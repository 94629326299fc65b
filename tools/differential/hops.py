"""Pointers to a thread's variables that a task keeps while it changes threads.

A coroutine takes the address. The task gets it by awaiting that coroutine, or
from a plain function that runs it.
"""
from collections.abc import Callable
from random import Random

from .cells import condition, gather
from .program import Statement

_ADDRESSES = ["&ThreadWord", "&ThreadWord", "ThreadWords + 1",
              "&ThreadWords[i % 4]", "i % 2 ? &ThreadWord : ThreadWords"]
_SIGNATURE = "{} {{}}(unsigned i)"

# Adds a function, from a signature with {} for its name and from its body.
Define = Callable[[str, Statement], str]


def locator_type(random: Random) -> str:
    """Give the type of the coroutines that take an address."""
    base = f"Heavy<{random.choice([8, 16, 24, 32, 32, 48])}>"
    eager = str(random.random() < 0.2).lower()
    return f"Worker<{base}, {eager}, unsigned *>"


def _locate(random: Random, define: Define) -> str:
    """Give an expression for a task that leads to an address."""
    def function(returns: str, *lines: str) -> str:
        return define(_SIGNATURE.format(returns), Statement(lines)) + "(i)"

    task = function("t2", f"co_return {random.choice(_ADDRESSES)};")
    if random.random() < 0.2:
        task = function("t2", f"co_return co_await {task};")
    if random.random() < 0.2:
        task = function("t2", f"return {task};")
    if random.random() < 0.25:
        return f"co_await {task}"
    drive = random.choice(["start", "start", "run"])
    inline = random.choice(["", "__attribute__((always_inline)) "])
    helper = function(f"{inline}unsigned *", f"t2 task = {task};",
                      f"return task.{drive}();")
    if random.random() < 0.2:
        return function("unsigned *", f"return {helper};")
    return helper


def hop(random: Random, define: Define, between: list[Statement]) -> Statement:
    """Use a thread's variable after a hop, and perhaps the next thread's."""
    address = _locate(random, define)
    guard = random.choice(["", "", f"if ({condition(random)}) "])
    after = [Statement([gather(random.choice(["*place", "++*place"]))])]
    if random.random() < 0.4:
        after.append(Statement([gather(f"(place == {address})")]))
    return Statement(["{", f"unsigned *place = {address};", between,
                      f"{guard}co_await Hop();", after, "}"])
