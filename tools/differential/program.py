"""A generated program as a tree, and its C++ text."""
from __future__ import annotations

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field


@dataclass(eq=False)
class Statement:
    """Lines of C++ around nested blocks.

    Deleting any statement from its block leaves a correct program with
    correct predictions, which is what the reducer relies on.
    """

    parts: Sequence[str | list[Statement]]

    def lines(self) -> Iterator[str]:
        for part in self.parts:
            if isinstance(part, str):
                yield part
            else:
                for statement in part:
                    yield from statement.lines()

    def blocks(self) -> Iterator[list[Statement]]:
        """Yield the nested blocks, outer ones first."""
        for part in self.parts:
            if not isinstance(part, str):
                yield part
                for statement in part:
                    yield from statement.blocks()


@dataclass
class Entity:
    """A declaration or definition of a type alias or a function."""

    name: str
    text: Statement


@dataclass
class Scenario:
    """An independent program whose entry is `unsigned root(unsigned)`."""

    seed: int
    entities: list[Entity] = field(default_factory=list)

    def used_entities(self) -> list[Entity]:
        used, pending = set(), ["root"]
        while pending:
            name = pending.pop()
            if name in used:
                continue
            used.add(name)
            for entity in self.entities:
                if entity.name == name:
                    text = " ".join(entity.text.lines())
                    pending += re.findall(r"\b[ft]\d+\b", text)
        return [entity for entity in self.entities if entity.name in used]


_HEADERS = {"std::vector": "vector", "std::invoke": "functional"}


def _indented(lines: Iterator[str]) -> Iterator[str]:
    depth = 0
    for line in lines:
        depth -= line.startswith("}")
        yield "  " * depth + line
        depth += line.endswith("{")


def render(scenarios: Sequence[Scenario]) -> str:
    """Put scenarios into one translation unit."""
    lines = []
    for scenario in scenarios:
        lines += ["", f"namespace scenario{scenario.seed} {{"]
        for entity in scenario.used_entities():
            lines += _indented(entity.text.lines())
        lines.append("}")
    lines += ["", "int main(int argc, char **argv) {",
              "  return runScenarios(argc, argv, {"]
    lines += [f"    {{{s.seed}, scenario{s.seed}::root}}," for s in scenarios]
    lines += ["  });", "}", ""]
    body = "\n".join(lines)
    includes = [f"#include <{header}>\n"
                for name, header in _HEADERS.items() if name in body]
    return '#include "Scenario.h"\n' + "".join(includes) + body
