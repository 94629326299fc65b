//===- Suggestions.cpp - The flags to try ---------------------------------===//

#include "Suggestions.h"

#include "llvm/ADT/STLExtras.h"
#include "llvm/ADT/SmallVector.h"

using namespace llvm;

namespace must_elide::report {

static SmallVector<Suggestion, 2> suggestFor(const CoroutineType &Type) {
  if (!Type.Library.empty()) {
    if (Type.LibraryIsOn)
      return {};
    return {{"library=" + Type.Library,
             "This stands for options that were tested on that library. It is "
             "wrong for another library whose types have the same names."}};
  }

  // A user cannot judge a claim about what a library keeps to itself.
  bool CanName = Type.Class && !Type.OnlyInLibrary;
  if (CanName && Type.Awaited && Type.NotAwaitable.empty()) {
    SmallVector<Suggestion, 2> Options = {
        {"awaited=" + Type.Name,
         "This is right only if co_await has destroyed the coroutine by the "
         "end of the expression. Run your tests with the option check."}};
    if (Type.OwnAllocator)
      Options.push_back(
          {"frame-stack=all",
           "The frame stack otherwise leaves out a promise that has its own "
           "allocator."});
    return Options;
  }

  if (!Type.OwnAllocator)
    return {{"recycle",
             "This is safe for any type. For one whose coroutines end in the "
             "block of their call, as most generators do, always=TYPE gives "
             "them slots instead."}};
  if (CanName)
    return {{"recycle=" + Type.Name,
             "Its frames then no longer come from its own allocator."}};
  return {};
}

std::vector<Suggestion> suggestOptions(ArrayRef<CoroutineType> Types) {
  std::vector<Suggestion> All;
  for (const CoroutineType &Type : Types) {
    // A recycled call can still do better, if it can have a slot.
    bool CanGain = Type.OnHeap || (Type.Untracked && Type.Awaited);
    if (!CanGain)
      continue;
    for (Suggestion &New : suggestFor(Type))
      if ((Type.OnHeap || !StringRef(New.Option).starts_with("recycle")) &&
          none_of(All, [&](const Suggestion &Known) {
            return Known.Option == New.Option;
          }))
        All.push_back(std::move(New));
  }
  return All;
}

} // namespace must_elide::report
