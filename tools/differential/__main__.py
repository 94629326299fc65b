"""Test the plugin on random correct coroutine programs.

Each seed gives one scenario. With the plugin it must build in silence, give
the trace that it gives without, allocate exactly as predicted, and take little
more machine stack. With --units, it is spread over several translation units.
With --reuse, its children of different types follow one another in the same
bytes. With --protocols, they are entered and hand back in many ways. With
--dangling, a seed gives a program that may dangle, and must then draw a
warning under `cautious`.
"""
import argparse
import re
import shlex
import shutil
import sys
import tempfile
from collections import Counter
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from pathlib import Path

from .compare import Bench, Failure, Symptom
from .dangling import describe_journeys, test_journeys
from .drawing import (draw_mode, draw_protocols_mode, draw_reuse_mode,
                      draw_units_mode)
from .generate import generate
from .journeys import draw_journey, render_journeys
from .modes import ALL_WORDS, UNITS, Mode
from .program import Scenario, render
from .protocols import generate_protocols
from .reduce import reduce
from .reuse import generate_reuse
from .toolchain import Toolchain
from .units import generate_units


def _seeds(text: str) -> range:
    match = re.fullmatch(r"(\d{1,18})(?:-(\d{1,18}))?", text)
    seeds = match and range(int(match[1]), int(match[2] or match[1]) + 1)
    if not seeds:
        raise argparse.ArgumentTypeError(f"'{text}' is not N or FIRST-LAST")
    return seeds


def _count(text: str) -> int:
    if not re.fullmatch(r"[1-9]\d{0,8}", text):
        raise argparse.ArgumentTypeError(f"'{text}' is not a count from 1 up")
    return int(text)


def _mode(text: str) -> Mode:
    try:
        return Mode.parse(text)
    except ValueError as error:
        raise argparse.ArgumentTypeError(error) from None


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="python3 -m tools.differential", description=__doc__)
    add = parser.add_argument
    add("seeds", type=_seeds, help="N or FIRST-LAST")
    add("--plugin", type=Path, help="path of MustElide-N.so")
    add("--compiler", type=shlex.split, metavar="COMMAND",
        help="default: clang++-N, after the plugin's name")
    add("--mode", type=_mode, action="append", metavar="WORD,...",
        help=f"a way to build, from {ALL_WORDS}; with --units, "
             f"{UNITS} such lists joined by +; repeatable "
             "(default: drawn for each batch)")
    add("--draw", type=_count, default=1, metavar="COUNT",
        help="modes to draw for each batch (default: %(default)s)")
    add("--jobs", type=_count, default=1, metavar="COUNT",
        help="batches to test at once (default: %(default)s)")
    add("--batch", type=_count, default=25, metavar="COUNT",
        help="scenarios in one program (default: %(default)s)")
    add("--keep", type=Path, metavar="FOLDER",
        help="write each failing scenario there")
    add("--reduce", action="store_true", help="shrink what --keep writes")
    family = parser.add_mutually_exclusive_group().add_argument
    family("--units", action="store_true",
           help="test the frame stack and bounds on programs of several units")
    family("--reuse", action="store_true",
           help="test storage that is reused, and thread-locals across a hop")
    family("--protocols", action="store_true",
           help="test the fusion of eager and nested tasks, and of generators")
    family("--dangling", action="store_true",
           help="test the escape analysis on programs that may dangle")
    add("--print", action="store_true", help="print the program and stop")
    return parser


def _toolchain(
    parser: argparse.ArgumentParser, args: argparse.Namespace
) -> Toolchain:
    if not args.plugin or not args.plugin.is_file():
        parser.error("--plugin must name a built MustElide-N.so")
    major = re.search(r"-\d+(?=\.so$)", args.plugin.name)
    compiler = args.compiler or ["clang++" + (major[0] if major else "")]
    if not shutil.which(compiler[0]):
        parser.error(f"cannot find {compiler[0]}; give --compiler")
    return Toolchain(tuple(compiler), args.plugin.resolve())


def _scenario(seed: int, args: argparse.Namespace) -> Scenario:
    if args.reuse:
        return generate_reuse(seed)
    if args.protocols:
        return generate_protocols(seed)
    return generate_units(seed) if args.units else generate(seed)


def _keep(bench: Bench, seed: int, mode: Mode, failure: Failure,
          args: argparse.Namespace) -> Path:
    scenario = _scenario(seed, args)

    def still_fails() -> bool:
        [outcome] = bench.compare([scenario], [mode])[mode]
        return (isinstance(outcome, Failure)
                and outcome.symptom is failure.symptom)

    if args.reduce and still_fails():
        reduce(scenario, still_fails)
    args.keep.mkdir(parents=True, exist_ok=True)
    path = Path(args.keep, f"seed{seed}-{mode}.cpp".replace(",", "-"))
    commands = bench.toolchain.commands(
        path, mode.within([scenario.namespace]), with_plugin=True)
    command = " && ".join(map(shlex.join, commands))
    path.write_text(f"// {failure.symptom.value}: {failure.detail}\n"
                    f"// {command}\n{render([scenario])}")
    return path


def _test(bench: Bench, seeds: range,
          args: argparse.Namespace) -> Counter[str]:
    totals: Counter[str] = Counter()
    scenarios = [_scenario(seed, args) for seed in seeds]
    draw = (draw_units_mode if args.units else
            draw_reuse_mode if args.reuse else
            draw_protocols_mode if args.protocols else draw_mode)
    modes = args.mode or [draw(seeds[0], n) for n in range(args.draw)]
    for mode, outcomes in bench.compare(scenarios, modes).items():
        # The measure of the stack has already passed stock's build.
        excused = bench.wrong_in_stock(
            [scenario for scenario, outcome in zip(scenarios, outcomes)
             if isinstance(outcome, Failure)
             and outcome.symptom is not Symptom.STACK], mode)
        for scenario, outcome in zip(scenarios, outcomes):
            if not isinstance(outcome, Failure):
                totals.update(passed=1, calls=outcome.calls,
                              allocated=outcome.allocated)
                continue
            stock = scenario.seed in excused
            totals["skipped" if stock else "failed"] += 1
            report = (f"{'SKIP' if stock else 'FAIL'} seed {scenario.seed}, "
                      f"mode {mode}: {outcome.symptom.value}: "
                      f"{outcome.detail}\n")
            if args.keep:
                path = _keep(bench, scenario.seed, mode, outcome, args)
                report += f"  kept as {path}\n"
            print(report, end="", flush=True)
    return totals


def _test_batch(toolchain: Toolchain, args: argparse.Namespace,
                first: int) -> Counter[str]:
    with tempfile.TemporaryDirectory() as scratch:
        source = Path(scratch, "batch.cpp")
        seeds = args.seeds[first:first + args.batch]
        if args.dangling:
            return test_journeys(toolchain, source, seeds)
        return _test(Bench(toolchain, source), seeds, args)


def main() -> int:
    parser = _parser()
    args = parser.parse_args()
    if args.print:
        print(render_journeys(list(map(draw_journey, args.seeds)))
              if args.dangling
              else render([_scenario(seed, args) for seed in args.seeds]),
              end="")
        return 0
    if args.dangling and (args.mode or args.keep):
        parser.error("--dangling takes neither --mode nor --keep")
    if not args.units and any(len(mode.units) > 1 for mode in args.mode or []):
        parser.error("a mode of several units needs --units")
    if (args.reuse or args.protocols) and any(
            mode.chooses_blocks for mode in args.mode or []):
        parser.error(f"--{'reuse' if args.reuse else 'protocols'} takes no "
                     "word for recycling or for an allocator")
    if args.reduce and not args.keep:
        parser.error("--reduce needs --keep")
    for mode in args.mode or []:
        if mode.target and not mode.target.installed:
            parser.error(f"'{mode}' needs qemu-user, and the C++ library and "
                         f"binutils for {mode.target.triple}")
    toolchain = _toolchain(parser, args)

    totals: Counter[str] = Counter()
    with ThreadPoolExecutor(args.jobs) as pool:
        for counts in pool.map(partial(_test_batch, toolchain, args),
                               range(0, len(args.seeds), args.batch)):
            totals += counts
    if totals["skipped"]:
        print(f"{totals['skipped']} skipped: stock Clang gets them wrong too")
    detail = (describe_journeys(totals) if args.dangling else
              f"{totals['calls']} predicted calls ran, "
              f"{totals['allocated']} of them on the heap")
    print(f"{totals['passed']} passed, {totals['failed']} failed; {detail}")
    return 1 if totals["failed"] or not totals["passed"] else 0


if __name__ == "__main__":
    sys.exit(main())
