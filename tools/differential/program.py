"""A generated program as a tree, and its C++ text."""
from __future__ import annotations

import re
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass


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


@dataclass(eq=False)
class Entity:
    """A declaration or definition of a type or a function."""

    name: str
    text: Statement


@dataclass
class Scenario:
    """An independent program whose entry is the function `root`."""

    seed: int
    header: list[Entity]  # the part that the word `pch` precompiles
    rest: list[Entity]
    driver: str = "Scenario.h"  # the file in runtime/ that calls `root`

    @property
    def namespace(self) -> str:
        return f"scenario{self.seed}"

    def used_entities(self) -> list[Entity]:
        entities = self.header + self.rest
        used, pending = set(), ["root"]
        while pending:
            name = pending.pop()
            if name in used:
                continue
            used.add(name)
            for entity in entities:
                if entity.name == name:
                    text = " ".join(entity.text.lines())
                    pending += re.findall(r"\b[ft]\d+", text)
        return [entity for entity in entities if entity.name in used]


_HEADERS = {"std::vector": "vector", "std::invoke": "functional",
            "std::function": "functional"}


def _indented(lines: Iterable[str]) -> Iterator[str]:
    depth = 0
    for line in lines:
        depth -= line.startswith("}")
        yield "  " * depth + line
        depth += line.endswith("{")


def _namespace(scenario: Scenario, part: list[Entity]) -> list[str]:
    lines = [line for entity in scenario.used_entities() if entity in part
             for line in entity.text.lines()]
    return ["", f"namespace {scenario.namespace} {{", *_indented(lines),
            "}"]


def render(scenarios: Sequence[Scenario]) -> str:
    """Put scenarios that have the same driver into one source file.

    With -DPRECOMPILING, the same text is the header to precompile for it.
    With -DUNIT=N, it is one of several units.
    """
    lines = [line for s in scenarios for line in _namespace(s, s.header)]
    lines += ["#endif", "", "#ifdef PRECOMPILING", "#undef PRECOMPILING",
              "#else"]
    lines += [line for s in scenarios for line in _namespace(s, s.rest)]
    lines += ["", "#if !UNIT", "int main(int argc, char **argv) {",
              "  return runScenarios(argc, argv, {"]
    lines += [f"    {{{s.seed}, {s.namespace}::root}}," for s in scenarios]
    lines += ["  });", "}", "#endif", "#endif", ""]
    body = "\n".join(lines)
    includes = [f"#include <{header}>\n"
                for name, header in _HEADERS.items() if name in body]
    return ("#ifndef HEADER_READ\n#define HEADER_READ\n"
            f'#include "{scenarios[0].driver}"\n' + "".join(includes) + body)
