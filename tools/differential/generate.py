"""Write the scenario of a seed."""
from random import Random

from .blocks import block
from .calls import call
from .features import Feature, draw_features
from .functions import LAMBDAS, SHARED_CLASS, Form, Function
from .memory import local
from .observers import leaf_fact
from .prediction import Use
from .program import Entity, Scenario, Statement
from .results import task_result
from .return_types import Kind, draw_return_type
from .scope import Scope, World
from .spelling import declaration, definition


def _wrapper_body(scope: Scope) -> Statement:
    world, returns = scope.world, scope.function.returns
    assert returns
    prologue = [local(scope)] if world.chance(0.3) else []
    if world.chance(0.3):
        early = call(scope, returns, Use.RETURNED)
        prologue.append(Statement([f"if (v & 1) return {early};"]))
    result = call(scope, returns, Use.RETURNED)
    if world.chance(0.3):
        return Statement([prologue, f"auto result = {result};", "note(v);",
                          "return result;"])
    return Statement([prologue, f"return {result};"])


def _body(scope: Scope) -> Statement:
    world, function = scope.world, scope.function
    if function.wrapper:
        return _wrapper_body(scope)
    is_root = function.name == "root"
    body = []
    # Hand-overs need chains of awaits, which blocks alone seldom give.
    chains = scope.can_await and scope.can_call and world.chance(0.4)
    if is_root or chains:
        body.append(Statement([f"v += {task_result(scope)};"]))
    body += block(scope, 2 if is_root else 4)
    world.random.shuffle(body)
    position = world.random.randint(0, len(body))
    if scope.kind is Kind.GENERATOR:
        source = "for (unsigned item : child) " if function.child else ""
        value = "mix(v, item)" if function.child else "v"
        body.insert(position, Statement([f"{source}co_yield {value};"]))
    elif function.child:
        body.insert(position, Statement(["v += co_await child;"]))
    if not scope.kind:
        return Statement(["Loop runner;", body, "return v;"])
    if scope.can_await and scope.can_call and world.chance(0.3):
        body.append(Statement([f"co_return {task_result(scope)};"]))
    elif (fact := leaf_fact(scope)) and world.chance(0.5):
        body.append(Statement([f"co_return {fact};"]))
    measured = scope.in_task and Feature.STACK in world.features
    sample = ["sampleStack();"] if measured else []
    return Statement([*sample, body, "co_return v;"])


def _shared_classes(world: World) -> list[Entity]:
    """Define `Service` and `Box` around the declarations of their members."""
    def text(*lines: str) -> Entity:
        return Entity("root", Statement(lines))

    def members(*forms: Form) -> list[Entity]:
        return [Entity(function.name, declaration(function))
                for function in world.functions if function.form in forms]

    if not members(*SHARED_CLASS):
        return []
    dynamic = world.chance(0.7, Feature.VIRTUAL)
    return [
        text("struct Service {", *["virtual void anchor() {}"] * dynamic),
        *members(Form.SERVICE_MEMBER, Form.SERVICE_TEMPLATE),
        text("} service;", "template <int N> struct Box : Service {"),
        *members(Form.BOX_MEMBER),
        text("};", "template <int N> Box<N> box;"),
    ]


def generate(seed: int) -> Scenario:
    random = Random(seed)
    features = draw_features(random)
    kinds = [Kind.TASK] * random.randint(1, 3)
    kinds += [Kind.GENERATOR, Kind.DETACHED]
    types = [draw_return_type(random, features, f"t{number}", kind)
             for number, kind in enumerate(kinds)]
    declarations = [Entity(t.name, Statement([t.alias()])) for t in types]
    after_callers: list[Entity] = []

    def define(function: Function, scope: Scope) -> None:
        if function.form not in SHARED_CLASS:
            declarations.append(Entity(function.name, declaration(function)))
        text = definition(function, _body(scope))
        late = function.form not in LAMBDAS and random.random() < 0.2
        (after_callers if late else world.definitions).append(
            Entity(function.name, text))
        function.finished = True

    world = World(random, features, types, define)
    root = Function("root", Form.STATIC, None)
    # Each resumption starts a thread, so those scenarios stay short.
    budget = 80 if Feature.THREADS in features else 300
    define(root, Scope(world, root, budget))
    declarations += _shared_classes(world)
    definitions = world.definitions + after_callers
    cut = max(random.randint(0, len(definitions)) for _ in range(2))
    return Scenario(seed, declarations + definitions[:cut], definitions[cut:])
