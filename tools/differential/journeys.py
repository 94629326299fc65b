"""Write programs in which one `always` call's object travels, and may dangle.

A journey is a call, some moves from one owner into the next, and an end. In
the texts, `$x` is the owner so far, `$m` moves from it, `$T` is its type, and
`$y` is the next owner. Nothing here says which journeys dangle: a run does.
"""
from collections.abc import Sequence
from dataclasses import dataclass
from random import Random
from string import Template

_TASK = "Lazy<Subject>"
_PARKS = "co_await std::suspend_always();"
# The return type of the coroutine, and its body.
_SUBJECTS = [(_TASK, "co_return;")] * 12 + [
    ("Lazy<Subject, Ending::DestroysIfDone>", "co_return;"),
    ("Lazy<Subject, Ending::Leaves>", "co_return;"),
    ("Eager<Subject>", "co_return;"),
    ("Eager<Subject>", _PARKS),
]
_CALLS = ["subject()"] * 3 + [
    "forwarder()", "std::invoke([] { return subject(); })"]

_MOVES = [
    "auto $y = $m;",
    "auto $y = relay($m, 2);",
    "Labelled<$T> $y{.Label = 1, .Content = $m};",
    "auto [label$y, $y] = Labelled<$T>{1, $m};",
    "Capsule<$T> $y($m);",
    "auto $y = Capsule<$T>($m).open();",
    "Shelf<$T> $y; $y.push_back($m);",
    "std::map<int, $T> $y; $y.emplace(1, $m);",
    "std::array<$T, 1> $y{$m};",
    "std::optional<$T> $y; $y.emplace($m);",
    "std::variant<int, $T> $y(std::in_place_index<1>, $m);",
    "auto $y = std::get<1>(std::make_tuple(1, $m));",
    "auto $y = std::make_unique<$T>($m);",
    "auto $y = std::make_shared<Capsule<$T>>($m);",
    "std::unique_ptr<Erased> $y = std::make_unique<Concrete<$T>>($m);",
    "auto $y = [own = $m] {};",
    "std::function<void()> $y = [own = std::make_shared<$T>($m)] {};",
    "auto $y = hold($m);",
    "auto *to$y = &$x; auto $y = std::move(*to$y);",
    "auto $y = std::invoke([&] { return $m; });",
    "Executor<$T> $y; Executor<$T>($y).post($m);",
]
_ENDS = [
    "",
    "drop($m);",
    "finishWith($m);",
    "std::thread(drop<$T>, $m).join();",
    "std::jthread worker([own = $m] {});",
    "void (*pointer)($T) = drop<$T>; pointer($m);",
    "keep($m);",
    "static auto once = $m;",
    "new auto($m);",
    "std::make_unique<$T>($m).release();",
    "alignas($T) char raw[sizeof($T)]; new (raw) $T($m);",
    "auto executor = SharedExecutor<$T>; executor.post($m);",
    "void (*pointer)($T) = keep<$T>; pointer($m);",
    "std::function<void($T)> erased = keep<$T>; erased($m);",
    "Concrete<$T> object($m); Erased *base = &object; base->publish();",
    "Published<$T> = &$x; takePublished<$T>();",
    "std::thread(block<$T>, $m).detach();",
    "parkWith($m); std::fflush(stdout);",
    "parkWith($m); std::this_thread::yield();",
]
# These put the owner in `shelf`, which is a local or the global one.
_SHELVINGS = [
    "shelf.push_back($m);",
    "guard(shelf)->push_back($m);",
    "OnExit<$T> later{shelf, $m};",
    "Shelf<$T> mine; mine.push_back($m); shelf.splice(shelf.end(), mine);",
    "std::apply([&](auto &own) { shelf.push_back(std::move(own)); }, "
    "std::tie($x));",
    "co_await Deposit<$T>{{}, shelf, $m};",
]
# These take the handle out of a task.
_TAKINGS = [
    "keep(std::exchange($x.Self, {}));",
    "std::exchange($x.Self, {}).destroy();",
    "$x.Self = {};",
    "AnyHandle copy = $x.Self; $x.Self = {}; $T again(copy);",
    "AnyHandle taken; std::swap(taken, $x.Self); "
    "if (taken.done()) taken.destroy();",
]


@dataclass(frozen=True)
class Journey:
    seed: int
    lines: Sequence[str]


def _end(random: Random, owner_is_task: bool) -> str:
    if owner_is_task and random.random() < 0.4:
        return random.choice(_TAKINGS)
    if random.random() < 0.4:
        shelf = random.choice(["Shelf<$T> shelf;",
                               "auto &shelf = Global<$T>;"])
        return f"{shelf} {random.choice(_SHELVINGS)}"
    return random.choice(_ENDS)


def draw_journey(seed: int) -> Journey:
    random = Random(f"journey {seed}")
    returns, body = random.choice(_SUBJECTS)
    steps = random.choices(_MOVES, k=random.randrange(4))
    steps.append(_end(random, returns == _TASK and not steps))

    block = [f"auto x0 = {random.choice(_CALLS)};"]
    for number, step in enumerate(steps):
        owner = f"x{number}"
        block.append(Template(step).substitute(
            x=owner, m=f"std::move({owner})", T=f"decltype({owner})",
            y=f"x{number + 1}"))
    if "co_await" in steps[-1] or random.random() < 0.3:
        block = ["[]() -> Eager<Bystander> {", *block, "co_return;", "}();"]
    return Journey(seed, [
        f"namespace journey{seed} {{",
        f"{returns} subject() {{ {body} }}",
        "inline auto forwarder() { return subject(); }",
        "void run() {", *block, "}", "}"])


def render_journeys(journeys: Sequence[Journey]) -> str:
    """Give one program, in which each journey has its seed as a file name."""
    lines = ['#include "Escapes.h"']
    for journey in journeys:
        lines += ["", f'#line 1 "{journey.seed}"', *journey.lines]
    runs = ", ".join(f"journey{journey.seed}::run" for journey in journeys)
    return "\n".join(
        [*lines, "", f"int main() {{ runEscapes({{{runs}}}); }}", ""])
