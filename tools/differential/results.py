"""Expressions that take the results of tasks."""
from .calls import call
from .features import Feature
from .prediction import Use
from .return_types import Kind
from .scope import Scope


def _driver(scope: Scope) -> str:
    """Give the template argument that says how to resume tasks, if any."""
    if Feature.THREADS in scope.world.features:
        return "<Driver::Threads>"
    if Feature.STACK in scope.world.features:
        return "<Driver::Measured>"
    return ""


def result_of(scope: Scope, task: str) -> str:
    """Await a task, or run it where the scope is a plain function."""
    if scope.can_await:
        return f"co_await {task}"
    if driver := _driver(scope):
        return f"{task}.template run{driver}()"
    return f"{task}.run()"


def run_alone(scope: Scope, task: str) -> str:
    """Run a task where the scope has no loop of its own."""
    return f"runAlone{_driver(scope)}({task})"


def task_result(scope: Scope) -> str:
    """Give an expression that calls tasks and takes their results."""
    world = scope.world
    returns = world.draw_type(Kind.TASK)
    use = Use.AWAITED if scope.can_await else Use.HELD
    shape = world.random.randrange(14) if scope.can_call else None
    if shape == 0:
        left, right = call(scope, returns, use), call(scope, returns, use)
        return result_of(scope, f"(v & 2 ? {left} : {right})")
    if shape == 1:
        return f"({task_result(scope)} ^ {task_result(scope)})"
    if shape == 2:
        return f"(v & 4 ? {task_result(scope)} : 1U)"
    if shape == 3:
        return result_of(scope, call(scope, returns, use, task_result(scope)))
    if shape == 4:
        return result_of(scope, f"({call(scope, returns, use)})")
    if (shape in (5, 6) and scope.can_await and returns.start != "Eager"
            and returns.finish != "Join"
            and Feature.DETOURS in world.features):
        pair = ", ".join(call(scope, returns, Use.HELD) for _ in range(2))
        return f"co_await Relay({pair})"
    return result_of(scope, call(scope, returns, use))
