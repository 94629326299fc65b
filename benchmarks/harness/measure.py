"""Runs the built programs, and checks that their results agree."""

import json
import math
import os
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

from .build import Program
from .catalogue import Variant, Workload
from .commands import Failure, output_of, progress


@dataclass
class Measurement:
    checksum: int
    operations: int
    allocations: int
    peak_bytes: int
    # For one operation, in the best repetition.
    nanoseconds: float = math.inf


Row = dict[Variant, Measurement]
Results = dict[Workload, Row]


def measure_memory(executable: Path) -> Measurement:
    # Lazy binding would add the dynamic linker's stack to the peak.
    report = json.loads(output_of([str(executable)],
                                  {**os.environ, "LD_BIND_NOW": "1"}))
    return Measurement(report["checksum"], report["operations"],
                       report["allocations"], report["heap"] + report["stack"])


def time_once(executable: Path, seconds: float, checksum: int) -> float:
    """Returns the nanoseconds that one run of the workload takes."""
    report = json.loads(output_of([
        str(executable), "--benchmark_format=json",
        f"--benchmark_min_time={seconds}"]))["benchmarks"][0]
    if report.get("error_occurred"):
        raise Failure(f"{executable}: {report['error_message']}")
    if int(report["label"]) != checksum:
        raise Failure(f"{executable} computes {report['label']}, "
                      f"not {checksum}")
    return float(report["real_time"])


def check_agreement(workload: Workload, row: Row) -> None:
    if len({measurement.checksum for measurement in row.values()}) > 1:
        results = ", ".join(f"{variant.name} computes {measurement.checksum}"
                            for variant, measurement in row.items())
        raise Failure(f"the variants of {workload.name} disagree: {results}")


def measure(programs: Sequence[Program], directory: Path, repetitions: int,
            seconds: float) -> Results:
    results: Results = {}
    for program in programs:
        results.setdefault(program.workload, {})[program.variant] = (
            measure_memory(directory / program.executable("MemoryDriver")))
    for workload, row in results.items():
        check_agreement(workload, row)

    # Each round times every program, so a slow spell cannot single one out.
    for repetition in range(1, repetitions + 1):
        progress(f"timing, round {repetition} of {repetitions}")
        for program in programs:
            best = results[program.workload][program.variant]
            run = time_once(directory / program.executable("TimeDriver"),
                            seconds, best.checksum)
            best.nanoseconds = min(best.nanoseconds, run / best.operations)
    return results
