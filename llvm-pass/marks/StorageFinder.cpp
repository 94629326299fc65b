//===- StorageFinder.cpp - The storage that a call is given ---------------===//

#include "llvm-pass/marks/StorageFinder.h"
#include "llvm/Analysis/ValueTracking.h"

using namespace llvm;

namespace must_elide {

StorageFinder::StorageFinder(Function &F, ArrayRef<CallBase *> Markers) : F(F) {
  for (CallBase *Marker : Markers)
    if (StringRef Name; getConstantStringInfo(Marker->getArgOperand(1), Name))
      ByName[Name].push_back(Marker);
}

Error StorageFinder::findFor(CallSite &Site) {
  const Mark &Info = Site.Info;
  if (Info.isLasting() && Info.Return != Returned::No)
    return createStringError("a call with 'storage' cannot be 'returned'");
  if (Info.Storage != StorageKind::Given)
    return Error::success();

  if (!Dominators)
    Dominators.emplace(F);
  CallBase *Nearest = nullptr;
  for (CallBase *Marker : ByName.lookup(Info.StorageName))
    if (Dominators->dominates(Marker, Site.Call) &&
        (!Nearest || Dominators->dominates(Nearest, Marker)))
      Nearest = Marker;
  if (!Nearest)
    return createStringError("no storage marker named '" + Info.StorageName +
                             "' dominates the call");
  if (Nearest->getType()->getPointerAddressSpace() != 0)
    return createStringError("given storage must be in address space 0");
  Site.Storage = Nearest->getArgOperand(0);
  return Error::success();
}

} // namespace must_elide
