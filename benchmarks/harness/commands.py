"""Options, subprocesses and errors, as all commands have them."""

import argparse
import shlex
import subprocess
import sys
from collections.abc import Callable, Mapping, Sequence
from pathlib import Path

BENCHMARKS = Path(__file__).resolve().parent.parent
ROOT = BENCHMARKS.parent


class Failure(Exception):
    """Ends the command with a message and no traceback."""


def positive(text: str) -> int:
    if not text.isdecimal() or int(text) == 0:
        raise argparse.ArgumentTypeError(f"'{text}' is not a positive integer")
    return int(text)


def names_among(known: Sequence[str]) -> Callable[[str], list[str]]:
    """An argparse type for a comma-separated choice of `known` names."""
    def parse(text: str) -> list[str]:
        chosen = text.split(",")
        for name in chosen:
            if name not in known:
                raise argparse.ArgumentTypeError(
                    f"'{name}' is not one of {', '.join(known)}")
        return [name for name in known if name in chosen]
    return parse


def add_choice(parser: argparse.ArgumentParser, option: str,
               known: Sequence[str]) -> None:
    parser.add_argument(option, type=names_among(known), default=list(known),
                        metavar="A,B",
                        help=f"any of {', '.join(known)} (default: all)")


def make_parser(description: str | None,
                repetitions: int) -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(description=description)
    parser.add_argument("--clang", default="clang++-22",
                        help="the Clang that the plugin was built for "
                             "(default: %(default)s)")
    parser.add_argument("--plugin", type=Path,
                        default=ROOT / "build/22/lib/MustElide-22.so",
                        help="default: build/22/lib/MustElide-22.so")
    parser.add_argument("--build-dir", type=Path,
                        default=ROOT / "build/benchmarks",
                        help="default: build/benchmarks")
    parser.add_argument("--repetitions", type=positive, default=repetitions,
                        metavar="N",
                        help="take the best of N times (default: %(default)s)")
    return parser


def require_plugin(plugin: Path) -> None:
    if not plugin.is_file():
        raise Failure(f"there is no plugin at {plugin}; build it first, or "
                      "give its path with --plugin")


def output_of(command: Sequence[str],
              environment: Mapping[str, str] | None = None) -> str:
    """Runs a command that must succeed, and returns its standard output."""
    try:
        done = subprocess.run(command, env=environment, text=True,
                              capture_output=True, check=False)
    except FileNotFoundError:
        raise Failure(f"{command[0]} is not installed") from None
    if done.returncode != 0:
        raise Failure(f"this command ended with status {done.returncode}:\n"
                      f"{shlex.join(command)}\n{done.stdout}{done.stderr}")
    return done.stdout


def progress(message: str) -> None:
    """Standard output is kept for the tables."""
    print(message, file=sys.stderr, flush=True)


def run_main(main: Callable[[], None]) -> None:
    try:
        main()
    except (Failure, OSError) as failure:
        sys.exit(f"error: {failure}")
    except KeyboardInterrupt:
        sys.exit(130)
