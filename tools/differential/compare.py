"""Judge scenarios: the plugin's build against the reference build."""
from collections.abc import Sequence
from dataclasses import dataclass, replace
from enum import Enum
from pathlib import Path
from typing import Union

from .modes import Mode
from .program import Scenario, render
from .toolchain import Toolchain

_REFERENCE = Mode.parse("O0")
_STACK_ALLOWANCE = 4096


class Symptom(Enum):
    REFERENCE = "the reference build fails"
    BUILD = "the build is not silent"
    RUN = "the program fails"
    LEAK = "frames or locals are left alive"
    TRACE = "the trace differs"
    ALLOCATION = "a frame is not where it was predicted"
    STACK = "a resumption takes too much stack"


@dataclass(frozen=True)
class Failure:
    symptom: Symptom
    detail: str


@dataclass(frozen=True)
class Observation:
    """The line that a driver in runtime/ prints."""

    seed: int
    trace: int
    calls: int
    predicted: int
    allocated: int
    misplaced_line: int
    live_frames: int
    live_locals: int
    stacks: tuple[int, ...]  # see runtime/Stack.h


Outcome = Union[Observation, Failure]


def _run(toolchain: Toolchain, source: Path, mode: Mode, seed: int) -> Outcome:
    ran = toolchain.run(source, mode, seed)
    if not ran.clean or not ran.stdout:
        return Failure(Symptom.RUN, ran.complaint())
    fields = dict(field.split("=") for field in ran.stdout.split())
    stacks = tuple(map(int, fields.pop("stacks").split(",")[:-1]))
    seen = Observation(
        stacks=stacks, **{key: int(value) for key, value in fields.items()})
    if seen.live_frames or seen.live_locals:
        return Failure(Symptom.LEAK, f"{seen.live_frames} frames, "
                                     f"{seen.live_locals} locals")
    return seen


def _judge(mode: Mode, reference: Outcome, tested: Outcome) -> Outcome:
    if isinstance(reference, Failure):
        return Failure(Symptom.REFERENCE, reference.detail)
    if isinstance(tested, Failure):
        return tested
    if (tested.trace, tested.calls) != (reference.trace, reference.calls):
        return Failure(Symptom.TRACE,
                       f"{tested.trace:x}, not {reference.trace:x}")
    if not mode.predictable:
        return replace(tested, calls=0, allocated=0)
    if tested.allocated != reference.predicted:
        return Failure(Symptom.ALLOCATION, f"{tested.allocated} allocations, "
                                           f"not {reference.predicted}")
    if tested.misplaced_line:
        return Failure(Symptom.ALLOCATION, "only the total is right")
    return tested


def _judge_stack(stock: Observation, tested: Observation) -> Outcome:
    if stock.trace == tested.trace:
        for usual, taken in zip(stock.stacks, tested.stacks):
            if taken > usual + _STACK_ALLOWANCE:
                return Failure(Symptom.STACK, f"{taken} bytes, not {usual}")
    return tested


def _split(
    scenarios: Sequence[Scenario], complaint: str
) -> list[Sequence[Scenario]]:
    """Set apart those that a failed build names, or else give two halves."""
    named = [scenario for scenario in scenarios
             if f"{scenario.namespace}::" in complaint
             or f"N{len(scenario.namespace)}{scenario.namespace}" in complaint]
    if 0 < len(named) < len(scenarios):
        return [named, [each for each in scenarios if each not in named]]
    half = len(scenarios) // 2
    return [scenarios[:half], scenarios[half:]]


@dataclass(frozen=True)
class Bench:
    """A toolchain, and the file through which it builds."""

    toolchain: Toolchain
    source: Path

    def observe(
        self, scenarios: Sequence[Scenario], mode: Mode, with_plugin: bool
    ) -> list[Outcome]:
        self.source.write_text(render(scenarios))
        named = mode.within([scenario.namespace for scenario in scenarios])
        built = self.toolchain.build(self.source, named, with_plugin)
        if built.clean:
            return [_run(self.toolchain, self.source, mode, scenario.seed)
                    for scenario in scenarios]
        failure = Failure(Symptom.BUILD, built.complaint())
        if len(scenarios) == 1:
            return [failure]
        found = {
            scenario.seed: outcome for part in _split(scenarios, built.stderr)
            for scenario, outcome
            in zip(part, self.observe(part, mode, with_plugin))}
        outcomes = [found[scenario.seed] for scenario in scenarios]
        if any(isinstance(outcome, Failure) for outcome in outcomes):
            return outcomes
        # Only the scenarios together fail to build.
        return [failure] * len(scenarios)

    def compare(
        self, scenarios: Sequence[Scenario], modes: Sequence[Mode]
    ) -> dict[Mode, list[Outcome]]:
        """Give each scenario's outcome in each mode."""
        reference = self.observe(scenarios, _REFERENCE, with_plugin=False)
        results = {}
        for mode in modes:
            tested = self.observe(scenarios, mode, with_plugin=True)
            results[mode] = [_judge(mode, *pair)
                             for pair in zip(reference, tested)]
            if not mode.sanitized:
                self._judge_stacks(scenarios, mode, results[mode])
        return results

    def _judge_stacks(
        self, scenarios: Sequence[Scenario], mode: Mode,
        outcomes: list[Outcome],
    ) -> None:
        """Fail those that take more stack than stock Clang's allows."""
        deep = {index: outcome for index, outcome in enumerate(outcomes)
                if isinstance(outcome, Observation)
                and max(outcome.stacks) > _STACK_ALLOWANCE}
        if not deep:
            return
        stock = self.observe([scenarios[index] for index in deep], mode,
                             with_plugin=False)
        for (index, tested), seen in zip(deep.items(), stock):
            if isinstance(seen, Observation):
                outcomes[index] = _judge_stack(seen, tested)

    def wrong_in_stock(
        self, scenarios: Sequence[Scenario], mode: Mode
    ) -> set[int]:
        """Give the seeds on which stock Clang in this mode is wrong too."""
        if not scenarios:
            return set()
        references = self.observe(scenarios, _REFERENCE, with_plugin=False)
        stocks = self.observe(scenarios, mode, with_plugin=False)
        return {
            scenario.seed for scenario, reference, stock
            in zip(scenarios, references, stocks)
            if isinstance(reference, Observation)
            and (isinstance(stock, Failure) or stock.trace != reference.trace)}
