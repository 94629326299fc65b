"""Hold the report to a run, for each way from a call to a coroutine.

usage: routes.py write FOLDER
       routes.py compare REPORT.json RUN.txt

The program makes each call many times in one warm task, and prints its line
with the allocations that it took. A call must be listed at most once, and as
on the heap exactly if it allocates each time.
"""

import json
import re
import sys
from collections import defaultdict
from itertools import product
from pathlib import Path

ROUNDS = 20

# The type, the body and the unit of each kind of callee.
LARGE = "char Buffer[8000]; keep(Buffer); co_await Ready(); keep(Buffer); "
CALLEES = {
    "small": ("Task<Global>", "", "far"),
    "large": ("Task<Global>", LARGE, "far"),
    "deep": ("Task<Global>", "co_await elsewhere(); ", "far"),
    "own": ("Task<Own>", "", "far"),
    "never": ("Task<Refusing>", "", "far"),
    "near": ("Task<Global>", "", "main"),
    "nearLarge": ("Task<Global>", LARGE, "main"),
    "unnamed": ("Task<Global>", "", "unnamed"),
}

# What each route declares and defines, and its call. T is the type and F the
# callee. Each pointer has a type of its own, and so one target.
ROUTES = {
    "direct": ("", "", "F()"),
    "local": ("inline T N() { return F(); }", "", "N()"),
    "named": ("inline T N() { T Kept = F(); return Kept; }", "", "N()"),
    "twice": ("inline T N1() { return F(); } inline T N() { return N1(); }",
              "", "N()"),
    "exported": ("T N();", "T N() { return F(); }", "N()"),
    "pointer": ("struct N1 {}; extern T (*N)(N1);",
                "T (*N)(N1) = [](N1) { return F(); };", "N({})"),
    "virtual": ("struct N1 { virtual T get() = 0; }; extern N1 &N;",
                "struct N2 : N1 { T get() override { return F(); } } N3;"
                "N1 &N = N3;", "N.get()"),
    "function": ("struct N1 {}; extern std::function<T(N1)> N;",
                 "std::function<T(N1)> N = [](N1) { return F(); };", "N({})"),
}

HEADER = """\
#include "jobs.h"
#include <functional>
struct Global : GlobalFrame {};
struct Own : CountedFrame {};
struct Refusing : GlobalFrame, Never {};
namespace lib {
template <class Base>
struct Task : TaskBase<TaskPromise<Task<Base>, NoPolicy, Base>> {
  using Task::TaskBase::TaskBase;
};
inline Task<Global> both(Task<Global> A, Task<Global> B) {
  const int First = co_await A;
  co_return First + co_await B;
}
Task<Global> elsewhere();
struct Ready : std::suspend_always {
  bool await_ready() { return opaque(1); }
};
inline void keep(char *Bytes) { asm volatile("" : : "r"(Bytes) : "memory"); }
"""

CALLER = "static Task<Global> call{}(int &Line) {{ {} co_return 0; }}"
MEASURE = """\
for (int Round = 0; Round <= {rounds}; ++Round) {{
  co_await call{index}(Line);
  Warm = Round ? Warm : Allocations;
}}
printf("%d %ld\\n", Line, Allocations - Warm);"""


def fill(text: str, **words: str) -> str:
    return re.sub(r"\b([TFN])(\d?)\b", lambda m: words[m[1]] + m[2], text)


def write(folder: Path) -> None:
    header, calls = [HEADER], []
    units: dict[str, list[str]] = defaultdict(list)
    units["main"].append("Task<Global> elsewhere() { co_return 1; }")
    for name, (result, body, unit) in CALLEES.items():
        header.append(f"{result} {name}();")
        units[unit].append(f"{result} {name}() {{ {body}co_return 1; }}")
    for (callee, (result, _, _)), route in product(CALLEES.items(), ROUTES):
        declared, defined, call = (
            fill(text, T=result, F=callee, N=f"{route}_{callee}_")
            for text in ROUTES[route])
        header.append(declared)
        units["far"].append(defined)
        calls += [f"Line = __LINE__; co_await {call};",
                  f"Line = __LINE__; auto Later = {call}; co_await Later;"]
    calls += [f"co_await both({first}(),\nsmall()); Line = __LINE__;"
              for first in ("small", "deep")]

    # Each call stands in a coroutine of its own, which has a slot.
    units["main"] += [
        *(CALLER.format(*numbered) for numbered in enumerate(calls)),
        "static Task<Global> all() { int Line = 0; long Warm = 0;",
        *(MEASURE.format(rounds=ROUNDS, index=i) for i in range(len(calls))),
        "co_return 0; }",
        "int run() { return MUST_ELIDE(all()).run(); }"]

    folder.mkdir(parents=True, exist_ok=True)
    (folder / "routes.h").write_text("\n".join([*header, "}\n"]))
    for unit, code in units.items():
        lines = ['#include "routes.h"', "namespace lib {", *code, "}"]
        if unit == "main":
            lines.append("int main() { return lib::run(); }")
        (folder / f"{unit}.cpp").write_text("\n".join(lines) + "\n")


def compare(report: Path, run: Path) -> None:
    rows = (line.split() for line in run.read_text().splitlines())
    counts = {int(line): int(count) for line, count in rows}
    listed = defaultdict(list)
    for call in json.loads(report.read_text("utf-8"))["allocating_calls"]:
        if call["caller"].startswith("lib::call"):
            listed[call["location"]["line"]].append(call)
        elif call["caller"] != "lib::deep":
            sys.exit(f"a hop is listed as a call: {call}")

    wrong = []
    for line, count in counts.items():
        calls = listed[line]
        on_heap = any(not call.get("frame_stack") and not call.get("recycled")
                      for call in calls)
        if len(calls) > 1 or not (count >= ROUNDS if on_heap else count == 0):
            wrong.append(f"line {line}: {count} allocations, but {calls}")
    if wrong:
        sys.exit("\n".join(wrong))
    allocating = sum(map(bool, counts.values()))
    print(f"{len(counts)} calls agree, of which {allocating} allocate")


if __name__ == "__main__":
    command = {"write": write, "compare": compare}[sys.argv[1]]
    command(*map(Path, sys.argv[2:]))
