"""Shrink a failing scenario by deleting statements."""
from collections.abc import Callable

from .program import Scenario, Statement


def _blocks(scenario: Scenario) -> list[list[Statement]]:
    return [block for entity in scenario.used_entities()
            for block in entity.text.blocks()]


def reduce(scenario: Scenario, still_fails: Callable[[], bool]) -> None:
    """Delete statements in place until no single one can go."""
    needed: set[Statement] = set()
    shrunk = False
    while True:
        candidates = [(block, statement) for block in _blocks(scenario)
                      for statement in block if statement not in needed]
        if not candidates:
            if not shrunk:
                return
            needed, shrunk = set(), False
            continue
        block, statement = max(
            candidates, key=lambda pair: _saving(scenario, *pair))
        position = block.index(statement)
        del block[position]
        if still_fails():
            shrunk = True
        else:
            block.insert(position, statement)
            needed.add(statement)


def _saving(
    scenario: Scenario, block: list[Statement], statement: Statement
) -> int:
    """Rank a deletion by how few lines it leaves, callees included."""
    position = block.index(statement)
    del block[position]
    left = sum(1 for entity in scenario.used_entities()
               for _ in entity.text.lines())
    block.insert(position, statement)
    return -left
