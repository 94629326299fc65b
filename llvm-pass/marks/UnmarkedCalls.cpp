//===- UnmarkedCalls.cpp - Calls that the front end has missed ------------===//

#include "llvm-pass/marks/UnmarkedCalls.h"
#include "llvm-pass/marks/MarkReader.h"
#include "llvm-pass/marks/MarkedCallFinder.h"
#include "llvm-pass/marks/Reporter.h"
#include "llvm-pass/support/Functions.h"
#include "llvm/Demangle/Demangle.h"
#include "llvm/IR/DebugInfoMetadata.h"
#include "llvm/IR/InstIterator.h"
#include "llvm/IR/Module.h"

using namespace llvm;

namespace must_elide {

/// The direct calls in \p F to the functions in \p Claims that have no mark.
static SmallVector<CallBase *> findUnmarkedCalls(Function &F,
                                                 const FunctionMarks &Claims) {
  SmallVector<CallBase *> Calls;
  SmallPtrSet<CallBase *, 8> Marked;
  MarkedCallFinder Finder(F);
  for (Instruction &I : instructions(F)) {
    auto *Call = dyn_cast<CallBase>(&I);
    if (Call && Claims.contains(Call->getCalledFunction()))
      Calls.push_back(Call);
    if (!isCallMarker(calleeName(I)))
      continue;
    Expected<CallBase &> Found = Finder.find(cast<CallBase>(I));
    // readMarks reports a marker that has no call.
    if (errorToBool(Found.takeError()))
      return {};
    Marked.insert(&*Found);
  }
  erase_if(Calls, [&](CallBase *Call) { return Marked.contains(Call); });
  return Calls;
}

/// Whether \p Call may be how a thunk, the resolver of a multiversioned
/// function, or what a lambda converts to, passes its own call on. Their names
/// differ from one ABI to the next, so this goes by their shape: they call
/// nothing else but the compiler's own helpers, such as those of
/// -finstrument-functions.
static bool passesCallOn(CallBase &Call) {
  return Call.isMustTailCall() ||
         all_of(instructions(*Call.getFunction()), [&](Instruction &I) {
           return &I == &Call || !asProgramCall(I) ||
                  calleeName(I).starts_with("__");
         });
}

static Location debugLocationOf(const Instruction &I) {
  const DILocation *Debug = I.getDebugLoc();
  if (!Debug || !Debug->getLine())
    return {};
  return {Debug->getFilename().str(), Debug->getLine(), Debug->getColumn()};
}

PreservedAnalyses UnmarkedCallsPass::run(Module &M, ModuleAnalysisManager &) {
  Expected<FunctionMarks> Claims = takeAllMarkedMarkers(M);
  if (!Claims) {
    reportError(M.getContext(), Claims.takeError());
    return PreservedAnalyses::all();
  }
  if (Claims->empty())
    return PreservedAnalyses::all();

  SmallPtrSet<Function *, 16> Callers;
  for (Function *Callee : make_first_range(*Claims))
    for (User *U : Callee->users())
      if (auto *Call = dyn_cast<CallBase>(U))
        Callers.insert(Call->getFunction());

  Reporter Report;
  for (Function &F : M) {
    if (!Callers.contains(&F))
      continue;
    for (CallBase *Call : findUnmarkedCalls(F, *Claims)) {
      Function *Callee = Call->getCalledFunction();
      Mark Claim = Claims->at(Callee);
      if (Claim.Indirect && passesCallOn(*Call))
        continue;
      if (Claim.Callee.empty())
        Claim.Callee = demangle(Callee->getName());
      Report.unmarked(F, debugLocationOf(*Call), Claim);
    }
  }
  return PreservedAnalyses::none();
}

} // namespace must_elide
