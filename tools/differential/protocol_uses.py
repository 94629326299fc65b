"""How a function calls, holds and consumes children of any protocol."""
from dataclasses import dataclass

from .program import Statement
from .protocol_bodies import Body, Function
from .protocol_types import Shape, Type


@dataclass
class Uses:
    body: Body

    def callees(self, returns: Type | None = None) -> list[Function]:
        """Give what this function can call and run to its end."""
        awaits = self.body.own.returns.shape.awaits
        return [
            callee for callee in self.body.earlier
            if returns in (None, callee.returns) and (awaits or not (
                callee.waits or callee.returns.shape is Shape.STREAM))]

    def _makers(self, returns: Type) -> list[Function]:
        return [each for each in self.callees(returns) if not each.borrows]

    def _place(self, call: str, returns: Type, awaited: bool,
               on_heap: bool) -> str:
        if returns.shape is Shape.PLAIN:
            return call
        if on_heap:
            # Frames of the stacked type are not counted.
            counted = returns.base != "Stacked"
            return f"{'ON_HEAP' if counted else 'MUST_NOT_ELIDE'}({call})"
        if awaited or returns.base == "Always":
            return call
        return f"MUST_ELIDE({call})"

    def call(self, callee: Function, awaited: bool = False,
             lent: str = "") -> str:
        body = self.body
        body.own.waits |= callee.waits
        arguments = [body.value()] + ["r"] * callee.shares
        if callee.source:
            before = body.earlier[:body.earlier.index(callee)]
            sources = [each for each in self._makers(callee.source)
                       if each in before or body.chance(0.1)]
            arguments.append(lent or self.call(
                sources[-1] if body.chance(0.7)
                else body.random.choice(sources)))
        return self._place(f"{callee.name}({', '.join(arguments)})",
                           callee.returns, awaited,
                           on_heap=body.chance(body.odds.tricks / 4))

    def _other_call(self, returns: Type, awaited: bool = False) -> str:
        return self.call(self.body.random.choice(self._makers(returns)),
                         awaited)

    def _call_or_choice(self, callee: Function, awaited: bool = False) -> str:
        call = self.call(callee, awaited)
        if not self.body.chance(self.body.odds.tricks / 3):
            return call
        return (f"({self.body.condition()} ? {call} : "
                f"{self._other_call(callee.returns, awaited)})")

    def _is_awaited(self, returns: Type) -> bool:
        return (returns.shape is Shape.TASK
                and self.body.own.returns.shape.awaits)

    def _nests(self, returns: Type) -> bool:
        return (returns.shape is Shape.SEQUENCE
                and returns == self.body.own.returns and self.body.chance(0.6))

    def _with_item(self, item: str, returns: Type,
                   in_loop: bool) -> list[Statement]:
        body, own = self.body, self.body.own.returns
        statements = [Statement([f"add(r, decode(*{item}));"])]
        if body.chance(0.2):
            statements.append(
                Statement([f"*{item} = encode<{returns.item}>(r);"]))
        if own.shape.yields:
            given = (Statement([f"co_yield *{item};"])
                     if own.item == returns.item and body.chance(0.4)
                     else body.yield_item())
            statements.append(
                Statement([f"if ({body.condition()}) {{", [given], "}"])
                if body.chance(0.25) else given)
        if in_loop and body.chance(0.2):
            statements.append(Statement([f"if ({body.condition()}) break;"]))
        if body.chance(body.odds.clutter / 3):
            statements.append(self.use(self.callees()[0]))
        if body.chance(0.3):
            body.random.shuffle(statements)
        return body.cluttered(statements)

    def consume(self, child: str, returns: Type, whole: bool = True,
                owned: bool = True) -> Statement:
        """Take the result of a named child, or one or all of its items."""
        if returns.shape is Shape.TASK:
            result = (f"co_await {child}" if self._is_awaited(returns)
                      else f"{child}.run()")
            return Statement([f"add(r, {result});"])
        if owned and self._nests(returns):
            return Statement([f"co_yield {child};"])
        item = self.body.fresh("p")
        step = f"{'co_await ' * returns.shape.awaits}{child}.next()"
        return Statement([
            f"{'while' if whole else 'if'} (auto *{item} = {step}) {{",
            self._with_item(item, returns, in_loop=whole), "}"])

    def _consume_call(self, call: str, returns: Type) -> Statement:
        if returns.shape is Shape.PLAIN:
            return Statement([f"add(r, {call});"])
        if returns.shape is Shape.TASK:
            return self.consume(call, returns)
        if self._nests(returns):
            return Statement([f"co_yield {call};"])
        child = self.body.fresh("c")
        return Statement(["{", f"{returns.name} {child} = {call};",
                          [self.consume(child, returns)], "}"])

    def _trick(self, children: list[str], returns: Type,
               in_own_block: bool) -> Statement:
        """Change or look at what the children's handles name."""
        body = self.body
        one, other = body.random.sample(children, 2)
        when = body.random.choice(["", *[f"if ({body.condition()}) "] * 3])
        # A new slot lasts only as long as the block around its call.
        if in_own_block and body.chance(0.25):
            return Statement([f"{one} = {self._other_call(returns)};"])
        return Statement([body.random.choice(
            [f"{when}{one}.swap({other});"] * 4
            + [f"{when}{one} = std::move({other});"] * 2
            + [f"if ({body.condition()}) {one}.reset();",
               f"if ({one}) add(r, {one}.Self.done());",
               f"if ({one}) add(r, isDoneUnseen({one}.Self));"])])

    def _if_held(self, child: str, returns: Type, whole: bool) -> Statement:
        return Statement([f"if ({child}) {{", [self.body.guarded(
            self.consume(child, returns, whole))], "}"])

    def _turn(self, children: list[str], returns: Type,
              in_own_block: bool) -> Statement:
        """Give one of many things to do with children that are repeatable."""
        body = self.body
        if len(children) > 1 and body.chance(0.4):
            return self._trick(children, returns, in_own_block)
        if in_own_block and body.chance(0.4):
            return body.loop(lambda: body.cluttered(
                [self._turn(children, returns, in_own_block=False)
                 for _ in children]))
        if len(children) > 1 and body.chance(0.3):
            chosen = body.fresh("c")
            return Statement([
                "{", f"{returns.name} &{chosen} = {body.condition()} ? "
                     f"{' : '.join(children)};",
                [self._if_held(chosen, returns, whole=False)], "}"])
        return self._if_held(body.random.choice(children), returns,
                             whole=body.chance(0.3))

    def _held(self, callee: Function) -> Statement:
        """Give a block that names one or two children, and then uses them."""
        body, returns = self.body, callee.returns
        calls = [self._call_or_choice(callee)]
        if body.chance(0.75):
            calls.append(self.call(callee) if body.chance(0.4)
                         else self._other_call(returns))
        children = [body.fresh("c") for _ in calls]
        if returns.repeatable:
            turns = [self._turn(children, returns, in_own_block=True)
                     for _ in range(body.random.randint(1, 3))]
        else:
            turns = [self._trick(children, returns, in_own_block=True)
                     for _ in range(body.random.randint(1, 2))
                     if len(children) > 1]
        turns += [self._if_held(child, returns, whole=True)
                  for child in body.random.sample(children, len(children))
                  if child == children[0] or body.chance(0.6)]
        return Statement([
            "{", *(f"{returns.name} {child} = {call};"
                   for child, call in zip(children, calls)),
            body.cluttered(turns), "}"])

    def _lending(self, callee: Function, source: Type) -> Statement:
        """Give a block that lends a child to another, and then goes on."""
        child = self.body.fresh("c")
        uses = [self.body.guarded(self._consume_call(
            self.call(callee, self._is_awaited(callee.returns), lent=child),
            callee.returns))]
        if source.repeatable:
            uses.append(self.consume(child, source))
        return Statement([
            "{", f"{source.name} {child} = {self._other_call(source)};", uses,
            "}"])

    def use(self, callee: Function) -> Statement:
        body, returns = self.body, callee.returns
        if callee.source and callee.borrows:
            return self._lending(callee, callee.source)
        if returns.shape is not Shape.PLAIN and body.chance(body.odds.tricks):
            return self._held(callee)
        return body.guarded(self._consume_call(
            self._call_or_choice(callee, self._is_awaited(returns)), returns))

    def recursion(self) -> Statement:
        """Give a call of the function to itself, at most two deep."""
        own = self.body.own
        stacked = own.returns.base == "Stacked"
        call = self._place(f"{own.name}(v >> 12{', r' * own.shares})",
                           own.returns, awaited=True, on_heap=not stacked)
        return Statement(["if (v >> 12 && v & 16) {",
                          [self._consume_call(call, own.returns)], "}"])
