"""Write the scenario of a seed as a program of several units.

A function calls those after it, and those before it while the run may still
recurse. The first argument of a call predicts where its frame is; see `Call`
in runtime/Strand.h.
"""
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from random import Random

from .modes import BOUNDED_UNIT, UNITS
from .program import Entity, Scenario, Statement
from .routes import BOUNDABLE, FORWARDED, Callee, Shape, in_unit

_LOCAL_BYTES = [4, 4, 24, 24, 100, 100, 400, 1500, 5000]
# More than a frame needs for itself, and for each statement or call in it.
_OVERHEAD = 320


@dataclass(frozen=True)
class _Features:
    eager: bool
    noexcept: bool
    throws: bool
    threads: bool
    aligned: bool  # over-aligned locals, whose frames are not stacked
    slotless: bool  # the statements of runtime/Slotless.h, and recursive forks


@dataclass
class _Body:
    """Writes the statements of one function, and adds up its frame."""

    random: Random
    function: Callee
    later: Sequence[Callee]
    earlier: Sequence[Callee]
    features: _Features
    calls_left: int = 3
    names: int = 0

    def _name(self) -> str:
        self.names += 1
        return f"l{self.names}"

    def _value(self) -> str:
        return f"mix(v, {self.random.randrange(100)})"

    def _callee(self) -> Callee:
        # The next few, so that chains are long.
        return self.random.choice(self.later[:3])

    def call(self, callee: Callee, how: str, value: str = "") -> str:
        self.calls_left -= 1
        self.function.frame += _OVERHEAD + callee.frame
        route = (callee.by_name() if how == "c.bounded()"
                 else callee.draw_route(self.random))
        if how == "c.alone()" and callee.bounded and route == callee.by_name():
            how = "c.bounded()"
        return route + callee.arguments(how, value or self._value())

    def _any_call(self, how: str, value: str = "") -> str:
        return self.call(self._callee(), how, value)

    def local(self, sizes: Sequence[int] = _LOCAL_BYTES) -> Statement:
        size = self.random.choice(sizes)
        self.function.frame += size
        aligned = ", 64" * (self.features.aligned and size < 100)
        return Statement([f"Filled<{size}{aligned}> {self._name()}(c, v);"])

    def _pause(self) -> Statement:
        guard = self.random.choice(["", "if (v % 4 == 0) "])
        return Statement([f"{guard}co_await Pause(c);"])

    def _throw(self) -> Statement:
        return Statement(["if (v % 5 == 0) throw Failure{v};"])

    def _nested(self) -> Statement:
        forms = [("if (v & 16) {", "}"), ("{", "}"),
                 ("for (int i = 0; i < 2; ++i) {", "}")]
        if self.features.throws:
            forms += [("try {", "} catch (Failure e) { v += e.Code; }")] * 2
        start, end = self.random.choice(forms)
        return Statement([start, self.block(self.random.randint(1, 2)), end])

    def _await(self) -> Statement:
        return Statement([f"v += co_await {self._any_call('c.alone()')};"])

    def _recurse(self) -> Statement:
        call = self.call(self.random.choice(self.earlier), "c.alone()")
        return Statement([f"if (c->Recursions-- > 0) v += co_await {call};"])

    def _choice(self) -> Statement:
        one, other = (self._any_call("c.alone()") for _ in range(2))
        return Statement([f"v += co_await (v & 8 ? {one} : {other});"])

    def _in_sequence(self) -> Statement:
        """Await a second child while the first is done, but not destroyed."""
        callee = self._callee()
        first = self.call(callee, "c.alone()")
        # Behind a forwarder, the caller cannot tell that the room is free.
        hidden = (callee.forwards or callee.shape in FORWARDED
                  or "_function" in first)
        how = "c.apart()" if hidden else "c.alone()"
        if self.random.random() < 0.5:
            outer = self._any_call(how, f"co_await {first}")
            return Statement([f"v += co_await {outer};"])
        return Statement(
            [f"v += co_await {first} + co_await {self._any_call(how)};"])

    def _in_turns(self) -> Statement:
        self.function.frame += _OVERHEAD
        pair = ", ".join(self._any_call("c.apart()") for _ in range(2))
        return Statement([f"v += co_await whenAll(c.apart(), {pair});"])

    def _on_threads(self) -> Statement:
        self.function.frame += 2 * _OVERHEAD
        pair = ", ".join(
            f"OnThread({fork}, {self._any_call(f'Call{{&{fork}}}')})"
            for fork in ("left", "right"))
        return Statement(["{", "Strand left = c->fork(), right = c->fork();",
                          f"v += co_await Both({pair});", "}"])

    def _never(self) -> Statement:
        callee = self._callee()
        # A function that has no frame of its own may pass on a slot.
        call = self.call(callee, "c.passedOn()" if callee.forwards
                         else "c.never()")
        return Statement([f"v += co_await MUST_NOT_ELIDE({call});"])

    def _named(self) -> Statement:
        callee, name = self._callee(), self._name()
        call = (f"MUST_ELIDE({self.call(callee, 'c.bounded()')})"
                if callee.bounded else self.call(callee, "c.apart()"))
        return Statement([f"t0 {name} = {call};", self.block(1),
                          f"v += co_await {name};"])

    def _fork(self) -> Statement:
        """Recurse into two children, which both exist before either runs."""
        pair = ", ".join(
            self.call(self.random.choice(self.earlier), "c.apart()")
            for _ in range(2))
        return Statement(["if (c->Recursions-- > 0) "
                          f"v += co_await whenAll(c.apart(), {pair});"])

    def _spawn(self) -> Statement:
        call = self._any_call("c.apart()")
        return Statement([f"detach(c.apart(), {call});"])

    def _in_vector(self) -> Statement:
        name = self._name()
        call = self._any_call("c.apart()", "mix(v, i)")
        use = self.random.choice([
            f"for (t0 &child : {name}) v += co_await child;",
            f"for (; !{name}.empty(); {name}.pop_back()) "
            f"v += co_await {name}.back();",
            f"v += co_await {name}.front();"])
        return Statement([
            "{", f"auto {name} = roomFor<t0>(3);",
            f"for (unsigned i = 0; i <= v % 3; ++i) {name}.push_back({call});",
            self.block(1), use, "}"])

    def _discard(self) -> Statement:
        """Destroy a child on another thread, before, in or after its run."""
        name = self._name()
        progress: list[str] = self.random.choice([
            [], [f"v += co_await {name};"],
            ["Ticket place;", f"{name}.start(*c.On, place);",
             "co_await Pause(c);"]])
        when = self.random.choice(["Cold", "Warm", "AtExit"])
        return Statement([
            "{", f"t0 {name} = {self._any_call('c.apart()')};", *progress,
            f"discardOnThread(std::move({name}), Discard::{when});", "}"])

    def block(self, length: int) -> list[Statement]:
        statements = []
        for _ in range(length):
            self.function.frame += _OVERHEAD
            kinds: list[Callable[[], Statement]] = [
                self.local, self.local, self._pause, self._nested]
            kinds += [self._throw] * self.features.throws
            if self.calls_left > 0 and self.earlier:
                kinds += [self._recurse] * 2
                kinds += [self._fork] * 2 * self.features.slotless
            if self.calls_left > 0 and self.later:
                kinds += [self._await] * 5
                kinds += [self._on_threads] * 2 * self.features.threads
                kinds += [self._spawn, self._spawn, self._in_vector,
                          self._discard] * 2 * self.features.slotless
                kinds += [self._choice, self._in_sequence, self._in_sequence,
                          self._in_turns, self._never, self._named]
            statements.append(self.random.choice(kinds)())
        return statements

    def ordinary(self) -> Statement:
        if self.function.forwards:
            return self._forwarder(self.later[:3])
        body = self.block(self.random.randint(2, 4))
        if self.later and self.calls_left == 3:
            body.append(self._await())
        # One that has a bound starts a stack of its own.
        start = ["c.InChain = false;"] * self.function.bounded
        return Statement([*start, "c->note(v);", body, "co_return v;"])

    def _forwarder(self, callees: Sequence[Callee]) -> Statement:
        def result() -> str:
            return f"return {self.call(self.random.choice(callees), 'c')};"

        early = [Statement([f"if (v & 32) {result()}"])
                 for _ in range(self.random.randrange(2))]
        return Statement(["c->note(v);", early, result()])

    def descending(self, below: Callee) -> Statement:
        """Give a member of a ring, round which a run goes very deep."""
        if self.function.forwards:
            return self._forwarder([below])
        bottom = [self._pause(), *[self._throw()] * self.features.throws]
        if self.later:
            bottom.append(self._await())
        return Statement([
            "c->sampleStack();", [self.local(_LOCAL_BYTES[:-2])],
            "if (c->Descents-- > 0) {",
            f"v += co_await {self.call(below, 'c.alone()')};",
            "} else {", bottom, "}", "c->sampleStack();", "co_return v;"])

    def in_rounds(self) -> Statement:
        """Give the coroutine that owns the chain, and repeats its calls."""
        # What a round has spawned ends in that round.
        settle = ["while (c->Unfinished.Queue) co_await Pause(c);"]
        return Statement([
            "unsigned input = v;", "do {", "v = input;", "try {",
            [self._await(), *self.block(2)],
            "} catch (Failure e) { v += e.Code; }",
            *settle * self.features.slotless, "c->note(v);",
            "} while (c->again());", "co_return v;"])


def _draw_callee(random: Random, number: int, noexcept: bool,
                 may_forward: bool, may_bound: bool) -> Callee:
    shape = random.choice([Shape.EXTERNAL] * 3 + list(Shape))
    forwards = may_forward and random.random() < 0.2
    bounded = (may_bound and not forwards and shape in BOUNDABLE
               and random.random() < 0.5)
    extras = random.choices(["double", "long", "Parcel"],
                            k=random.choice([0, 0, 0, 1, 4]))
    return Callee(
        f"f{number}", shape,
        BOUNDED_UNIT if bounded else random.randrange(UNITS), extras,
        noexcept and random.random() < 0.5, forwards, bounded, _OVERHEAD)


def generate_units(seed: int) -> Scenario:
    random = Random(f"units {seed}")
    eager, noexcept, throws, threads, aligned = (
        random.random() < odds for odds in (0.2, 0.2, 0.5, 0.3, 0.1))
    features = _Features(eager, noexcept, throws, threads, aligned,
                         slotless=seed % 2 == 1)
    # After the owner of the chain come those that may call back, then the
    # ring, then those that are on no cycle. An eager ring would overflow.
    ring_start = random.randint(1, 4)
    ring_end = ring_start + (0 if eager else random.randint(0, 3))
    count = ring_end + random.randint(1, 3)
    functions = [Callee("f0", Shape.EXTERNAL, random.randrange(UNITS), [],
                        noexcept, forwards=False, bounded=False)]
    functions += [
        _draw_callee(random, number, noexcept, may_bound=number >= ring_end,
                     may_forward=number not in (ring_start, count - 1))
        for number in range(1, count)]

    definitions = []
    # A bound needs the frames of the callees.
    for number, function in reversed(list(enumerate(functions))):
        in_ring = ring_start <= number < ring_end
        body = _Body(random, function,
                     functions[ring_end if in_ring else number + 1:],
                     functions[1:number + 1] if number < ring_start else [],
                     features)
        if in_ring:
            below = number + 1 if number + 1 < ring_end else ring_start
            text = body.descending(functions[below])
        else:
            text = body.ordinary() if number else body.in_rounds()
        definitions.append(
            Entity(function.name, function.definition(text, random)))
    random.shuffle(definitions)

    alias = Statement([f"using t0 = Job<{str(eager).lower()}>;"])
    in_chain = str(not features.aligned).lower()
    root = in_unit(
        0, f"unsigned root(Strand &s, unsigned v){' noexcept' * noexcept} {{",
        f"return run(s, f0({{.On = &s, .InChain = {in_chain}}}, v));", "}")
    declarations = [Entity(f.name, f.declaration()) for f in functions]
    return Scenario(seed, [Entity("t0", alias), *declarations],
                    [*definitions, Entity("root", root)], "Units.h")
