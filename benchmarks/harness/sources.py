"""Generates C++ of a given size, on the task type of the workloads."""

SERVICE_DECLARATIONS = """\
#include <string>

Value consume(const std::string &, Value);
std::suspend_always nextEvent();
"""


def unit(functions: list[str], entry: str) -> str:
    """A unit with the functions, and an exported one that runs `entry`."""
    return "\n".join([
        '#include "Task.h"\n', *functions,
        f"Value entry(Value X) {{ return runToEnd({entry}(X)); }}\n"])


def coroutine(name: str, statements: list[str], task: str = "Task") -> str:
    body = "".join(f"  {statement}\n" for statement in statements)
    return f"static {task} {name}(Value X) {{\n{body}  co_return X;\n}}\n"


def export(function: str) -> str:
    return function.removeprefix("static ")


def awaits(callees: list[str]) -> list[str]:
    return [f"X += co_await {callee}(X);" for callee in callees]


LEAF = coroutine("leaf", ["X = work(X);"])


def service(width: int = 25, layers: int = 4, exported: bool = False) -> str:
    """Layers of handlers. Each has a local with a destructor, and awaits three
    from the layer below: one outright, one in a branch and one in a loop."""
    functions = [SERVICE_DECLARATIONS]
    for index in range(width):
        wait = ["co_await nextEvent();"] if index % 5 == 0 else []
        functions.append(coroutine(f"f0_{index}",
                                   [*wait, f"X = work(X + {index});"]))
    for layer in range(1, layers):
        for index in range(width):
            first, second, third = awaits(
                [f"f{layer - 1}_{(index + n) % width}" for n in (0, 1, 7)])
            functions.append(coroutine(f"f{layer}_{index}", [
                f'const std::string Name = "f{layer}_{index}";',
                first,
                f"if (X % 3 == 0) {second}",
                f"for (Value I = X % 4; I != 0; --I) {third}",
                "X = consume(Name, X);"]))
    if exported:
        functions = list(map(export, functions))
    cases = [f"if (X == {index}) co_return co_await f{layers - 1}_{index}(X);"
             for index in range(width)]
    return unit([*functions, coroutine("dispatch", cases)], "dispatch")


def many_callers(sites: int) -> str:
    """One call site in each of many exported coroutines."""
    callers = [export(coroutine(f"f{index}", awaits(["leaf"])))
               for index in range(sites)]
    return unit([LEAF, *callers], "leaf")


def one_caller(sites: int) -> str:
    caller = coroutine("caller", awaits(["leaf"] * sites))
    return unit([LEAF, caller], "caller")


def nested(depth: int) -> str:
    """A chain under `always`, since awaited-limit would cut the nesting."""
    links = [coroutine(f"f{level}",
                       awaits([f"f{level - 1}" if level else "leaf"]),
                       "AlwaysTask") for level in range(depth + 1)]
    return unit([LEAF, *links], f"f{depth}")


def interpreter(handlers: int) -> str:
    """Handlers that all await the dispatcher that awaits them."""
    names = [f"handle{index}" for index in range(handlers)]
    cases = [f"case {index}: co_return co_await {name}(X / {handlers});"
             for index, name in enumerate(names)]
    dispatch = coroutine("dispatch", [
        "if (X == 0) co_return X;", f"switch (X % {handlers}) {{", *cases,
        "}"])
    bodies = [coroutine(name, [*awaits(["dispatch"]), f"X += {index};"])
              for index, name in enumerate(names)]
    return unit(["Task dispatch(Value X);\n",
                 *map(export, [*bodies, dispatch])], "dispatch")


def table(elements: int, element: str = "{}") -> str:
    """An array beside one coroutine. `element` is a format for a byte."""
    rows = ",\n".join(element.format(index % 251) for index in range(elements))
    return unit(["enum Flag { Present = 256 };\n",
                 f"unsigned short Table[] = {{\n{rows}}};\n", LEAF], "leaf")
