// Functions that run although no evaluated expression names them. Each calls
// one(), and each case returns what that does.

#ifndef MUST_ELIDE_TEST_UNNAMED_CODE_H
#define MUST_ELIDE_TEST_UNNAMED_CODE_H

#include "tasks.h"

#include <utility>

inline Task<Always> one() { co_return 1; }
inline Task<NoPolicy> plain() { co_return 1; }

using Function = int (*)();

// Template arguments.

template <Function F> int byPointer() { return F(); }
inline int lambdaAsPointer() {
  return byPointer<[] { return one().run(); }>();
}
inline int lambdaWithMacro() {
  return byPointer<[] { return MUST_ELIDE(plain()).run(); }>();
}

template <int (*F)(int)> int withArgument() { return F(0); }
inline int genericLambda() {
  return withArgument<[](auto) { return one().run(); }>();
}

template <int (&F)()> int byReference() { return F(); }
inline int lambdaAsReference() {
  return byReference<*+[] { return one().run(); }>();
}

template <auto F = [] { return one().run(); }> int byDefault() { return F(); }
inline int defaultTemplateArgument() { return byDefault(); }

struct Table {
  Function Entries[2];
};
struct Derived : Table {};
union Either {
  int Number;
  Function Entry;
};

template <Derived T> int byObject() { return T.Entries[opaque(1)](); }
inline int inParameterObject() {
  return byObject<Derived{{{nullptr, [] { return one().run(); }}}}>();
}

template <Either E> int byUnion() { return E.Entry(); }
inline int inUnion() {
  return byUnion<Either{.Entry = [] { return one().run(); }}>();
}

template <Table T> constexpr const Table *AddressOf = &T;
template <const Table *T> int byAddress() { return T->Entries[opaque(0)](); }
inline int behindAddress() {
  return byAddress<AddressOf<Table{{[] { return one().run(); }}}>>();
}

template <const Function *F> int bySubobject() { return (*F)(); }
inline int inSubobject() {
  return bySubobject<AddressOf<Table{{[] { return one().run(); }}}>->Entries>();
}

struct Members {
  int first() const { return Value + one().run(); }
  int second() const { return Value + one().run(); }
  int Value = 0;
};
struct Method {
  int (Members::*Pointer)() const;
};
template <auto M> int byMember() { return (Members().*M)(); }
template <Method M> int byHeldMember() { return (Members().*M.Pointer)(); }
inline int memberPointer() { return byMember<&Members::first>(); }
inline int heldMemberPointer() {
  return byHeldMember<Method{&Members::second}>();
}

template <Function... Fs> int byPack() { return (Fs() * ...); }
inline int inPack() {
  return byPack<[] { return one().run(); }, [] { return one().run(); }>();
}

// Constants that are computed where no code is generated.

consteval Function choose() {
  struct Local {
    static int call() { return one().run(); }
  };
  return Local::call;
}
inline int chosenForArgument() { return byPointer<choose()>(); }

template <Table T> consteval Function firstOf() { return T.Entries[0]; }
inline int immediateResult() {
  return firstOf<Table{{[] { return one().run(); }}}>()();
}

inline auto neverCalled() {
  constexpr Function Constant = [] { return one().run(); };
  struct Local {
    static int constant() { return Constant(); }
  };
  return Local();
}
inline int localConstant() { return decltype(neverCalled())::constant(); }

inline auto withStatic() {
  static constexpr Table Static = {{[] { return one().run(); }}};
  return [] { return Static.Entries[opaque(0)](); };
}
inline int localStatic() { return decltype(withStatic())()(); }

template <typename T> constexpr Function Variable = [] { return one().run(); };
inline int variableTemplate() { return byPointer<Variable<int>>(); }

template <typename T> struct Holder {
  static constexpr Function Constant = [] { return one().run(); };
  static inline int Dynamic = one().run();
  int Member = byPointer<[] { return one().run(); }>();
};
inline int staticMember() { return byPointer<Holder<int>::Constant>(); }
inline int initialisers() {
  return Holder<char>::Dynamic * Holder<char>().Member;
}

using Closure = decltype([] { return one().run(); });
inline int closureType() { return Closure()(); }

// Virtual functions.

struct Interface {
  virtual int call() const = 0;
};
template <typename T> struct Implementation : Interface {
  int call() const override { return one().run(); }
};
template <typename T> constexpr Implementation<T> Instance{};
template <const Interface *I> int byInterface() { return I->call(); }
inline int virtualOfConstant() {
  return byInterface<static_cast<const Interface *>(&Instance<int>)>();
}

/// The unit that defines the key function emits the inherited one too.
struct Inherited : Interface {
  int call() const override { return one().run(); }
};
struct Keyed : Inherited {
  virtual void key();
};

// What a coroutine or a declaration calls implicitly.

struct Calling {
  bool await_ready() const { return one().run() != 1; }
  bool await_suspend(std::coroutine_handle<>) const { return !one().run(); }
  int await_resume() const { return one().run(); }
};
struct Transforming : Always {
  static Calling await_transform(int) { return {}; }
};
inline Task<Transforming> awaiting() { co_return co_await 0; }
inline int implicitMembers() { return awaiting().run(); }

struct Single {
  template <size_t> int get(int N = one().run()) const {
    return N * one().run();
  }
};
template <>
struct std::tuple_size<Single> : std::integral_constant<size_t, 1> {};
template <> struct std::tuple_element<0, Single> {
  using type = int;
};
inline int binding() {
  auto [Value] = Single();
  return Value;
}

#endif // MUST_ELIDE_TEST_UNNAMED_CODE_H
