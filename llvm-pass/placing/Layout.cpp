//===- Layout.cpp - Sharing storage between slots -------------------------===//

#include "llvm-pass/placing/Layout.h"
#include "llvm/ADT/STLExtras.h"
#include <map>

using namespace llvm;

namespace must_elide {

Extent layOut(ArrayRef<LayoutItem *> Items) {
  // In this order a scope's own items come before those of the scopes in it.
  std::multimap<ScopePath, LayoutItem *> Sorted;
  for (LayoutItem *Item : Items)
    Sorted.emplace(ScopePath(Item->Path), Item);

  Extent Whole;
  SmallVector<const LayoutItem *> Live;
  for (LayoutItem *Item : make_second_range(Sorted)) {
    while (!Live.empty() &&
           Item->Path.take_front(Live.back()->Path.size()) != Live.back()->Path)
      Live.pop_back();
    uint64_t Free =
        Live.empty() ? 0 : Live.back()->Offset + Live.back()->Needs.Size;
    Item->Offset = alignTo(Free, Item->Needs.Alignment);
    Live.push_back(Item);
    Whole.Size = std::max(Whole.Size, Item->Offset + Item->Needs.Size);
    Whole.Alignment = std::max(Whole.Alignment, Item->Needs.Alignment);
  }
  return Whole;
}

} // namespace must_elide
