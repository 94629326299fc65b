// The cache uses each target's own operators, and its way to end a thread.
// DEFINE: %{triple} =
// DEFINE: %{symbols} = %elide -Werror -nostdinc --target=%{triple} %recycle -O0 -c %s -o %t.o && \
// DEFINE:   %elide -Werror -nostdinc --target=%{triple} %recycle -O2 -c %s -o %t.o && \
// DEFINE:   llvm-nm --undefined-only %t.o | FileCheck %s --check-prefix

// REDEFINE: %{triple} = arm64-apple-macos13
// RUN: %{symbols} MACOS
// MACOS-DAG: __Znwm{{$}}
// MACOS-DAG: __ZnwmRKSt9nothrow_t
// MACOS-DAG: __tlv_atexit

// REDEFINE: %{triple} = x86_64-w64-mingw32
// RUN: %{symbols} MINGW64
// MINGW64-DAG: _Znwy{{$}}
// MINGW64-DAG: __cxa_thread_atexit

// REDEFINE: %{triple} = i686-w64-mingw32
// RUN: %{symbols} MINGW32
// MINGW32-DAG: __Znwj{{$}}
// MINGW32-DAG: ___cxa_thread_atexit

// REDEFINE: %{triple} = x86_64-pc-windows-msvc
// RUN: %{symbols} MSVC64
// MSVC64-DAG: ??2@YAPEAX_K@Z
// MSVC64-DAG: ??2@YAPEAX_KAEBUnothrow_t@std@@@Z
// MSVC64-DAG: ??3@YAXPEAX_K@Z
// MSVC64-DAG: __tlregdtor

// REDEFINE: %{triple} = i686-pc-windows-msvc
// RUN: %{symbols} MSVC32
// MSVC32-DAG: ??2@YAPAXI@Z
// MSVC32-DAG: ??2@YAPAXIABUnothrow_t@std@@@Z
// MSVC32-DAG: ??3@YAXPAXI@Z
// MSVC32-DAG: ___tlregdtor

// A call in a funclet is dropped unless it names that.
// RUN: %elide -nostdinc --target=x86_64-pc-windows-msvc %recycle -O0 -S -emit-llvm %s -o - \
// RUN:   | FileCheck %s --check-prefix=FUNCLET
// FUNCLET: call void @must_elide.give({{.*}} [ "funclet"(

// With a limit of zero, firmware needs nothing but its allocator.
// RUN: %elide -nostdinc --target=thumbv7m-none-eabi -fno-exceptions -O0 -S %s -o - %recycle \
// RUN:   %recycle-limit=0 %option-allocator=takeBlock,giveBlock | FileCheck %s --check-prefix=BARE \
// RUN:   --implicit-check-not='{{_Znw|_Zdl|atexit|read_tp}}'
// BARE: bl takeBlock

// RUN: not %elide -nostdinc --target=msp430 %recycle -c %s -o %t.o 2>&1 | FileCheck %s --check-prefix=NO-TLS
// NO-TLS: error: the must-elide option 'recycle' needs thread-local storage

#include "../unseen/Inputs/freestanding.h"

// These stand in for <new>.
// NOLINTBEGIN(*-identifier-naming,*-std-namespace-modification)
namespace std {
struct nothrow_t {};
extern const nothrow_t nothrow;
} // namespace std
// NOLINTEND(*-identifier-naming,*-std-namespace-modification)
void *operator new(decltype(sizeof(0)), const std::nothrow_t &) noexcept;

void mayThrow();

struct Fallible {
  struct promise_type : Routine::promise_type {
    Fallible get_return_object() { return mayThrow(), Fallible(); }
    static Fallible get_return_object_on_allocation_failure() { return {}; }
  };
};

Fallible fallible() { co_return; }

Routine routine(int Depth) {
  if (Depth != 0)
    co_await routine(Depth - 1);
  mayThrow();
}

#if __cpp_exceptions
void handles() {
  try {
    mayThrow();
  } catch (...) {
    routine(1);
    fallible();
  }
}
#endif
