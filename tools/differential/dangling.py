"""Judge journeys: under `cautious`, none may dangle in silence."""
import re
from collections import Counter
from dataclasses import replace
from pathlib import Path

from .journeys import draw_journey, render_journeys
from .modes import Mode
from .toolchain import Output, Toolchain

_MODE = Mode.parse("O0")
_WARNING = re.compile(r"^(\d+):\d+:\d+: warning: .*\[must-elide-escape", re.M)


class BatchError(Exception):
    """A batch could not be built or run, so it says nothing of its seeds."""


def _succeeded(output: Output) -> Output:
    if output.status:
        raise BatchError(output.complaint())
    return output


def _warned(toolchain: Toolchain, source: Path, *options: str) -> set[int]:
    built = replace(toolchain, options=options).build(
        source, _MODE, with_plugin=True)
    return set(map(int, _WARNING.findall(_succeeded(built).stderr)))


def test_journeys(
    toolchain: Toolchain, source: Path, seeds: range
) -> Counter[str]:
    source.write_text(render_journeys([draw_journey(seed) for seed in seeds]))
    try:
        _succeeded(toolchain.build(source, _MODE, with_plugin=False))
        ran = _succeeded(toolchain.run(source, _MODE, seeds[0]))
        seen = _warned(toolchain, source)
        refused = _warned(toolchain, source, "cautious")
    except BatchError as error:
        print(f"FAIL seeds {seeds[0]}-{seeds[-1]}: {error}", flush=True)
        return Counter(failed=len(seeds))

    totals: Counter[str] = Counter()
    for seed, frames in zip(seeds, map(int, ran.stdout.split()), strict=True):
        if frames:
            totals.update(dangling=1, seen=int(seed in seen))
        else:
            totals.update(staying=1, silent=int(seed not in seen),
                          proved=int(seed not in refused))
        if frames and seed not in refused:
            print(f"FAIL seed {seed}: it dangles in silence", flush=True)
            totals["failed"] += 1
        else:
            totals["passed"] += 1
    return totals


def describe_journeys(totals: Counter[str]) -> str:
    return (f"{totals['dangling']} dangle, of which {totals['seen']} draw a "
            f"warning by default; {totals['staying']} stay, of which "
            f"{totals['silent']} are elided by default and "
            f"{totals['proved']} under cautious")
