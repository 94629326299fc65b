//===- Recycler.cpp - Taking heap frames from the thread's cache ----------===//

#include "llvm-pass/recycling/Recycler.h"
#include "llvm-pass/support/CoroIntrinsics.h"
#include "llvm-pass/support/Functions.h"
#include "llvm-pass/support/Placeholders.h"
#include "llvm/ADT/SetVector.h"
#include "llvm/IR/Module.h"
#include "llvm/Transforms/Utils/Cloning.h"

using namespace llvm;

namespace must_elide {

// The placeholders have the names and the types of BlockCache's functions.
static constexpr StringLiteral GiveBlockName = "give";

/// These sanitizers learn only from the allocator that a frame is dead.
static bool needsAllocatorToSeeAll(const Module &M) {
  return any_of(M, [](const Function &F) {
    return any_of(ArrayRef<StringRef>{"sanitize_hwaddress", "sanitize_memory",
                                      "sanitize_memtag", "sanitize_type"},
                  [&](StringRef Name) {
                    Attribute::AttrKind Kind =
                        Attribute::getAttrKindFromName(Name);
                    return Kind != Attribute::None && F.hasFnAttribute(Kind);
                  });
  });
}

Recycler::Recycler(Module &M, const MarkOptions &Options)
    : M(M), Heap(M, Options.Allocator),
      Limit(needsAllocatorToSeeAll(M) ? 0 : Options.RecycleLimit),
      Poisons(usesAddressSanitizer(M)), UsesExceptions(usesExceptions(M)) {}

static bool isGivenFrameSize(const CallBase &Call) {
  return any_of(Call.args(), [](const Use &U) {
    return isIntrinsic(U, Intrinsic::coro_size);
  });
}

/// The call whose result llvm.coro.begin is given unless the frame is elided.
static CallBase *findAllocation(const CoroProtocol &Protocol) {
  auto *Memory = Protocol.Begin
                     ? dyn_cast<PHINode>(Protocol.Begin->getArgOperand(1))
                     : nullptr;
  if (!Memory || Memory->getNumIncomingValues() != 2)
    return nullptr;
  unsigned Allocated = isa<ConstantPointerNull>(Memory->getIncomingValue(0));
  auto *Call = dyn_cast<CallBase>(Memory->getIncomingValue(Allocated));
  return Call &&
                 isa<ConstantPointerNull>(
                     Memory->getIncomingValue(!Allocated)) &&
                 isGivenFrameSize(*Call)
             ? Call
             : nullptr;
}

/// The one call that is given the result of \p Free, if that is also compared.
/// It is null for an elided frame, and give() does not take null.
static CallBase *findRelease(CallBase &Free) {
  SmallVector<User *, 2> Users(Free.users());
  if (none_of(Users, IsaPred<ICmpInst>))
    return nullptr;
  erase_if(Users, IsaPred<ICmpInst>);
  auto *Call = Users.size() == 1 ? dyn_cast<CallBase>(Users.front()) : nullptr;
  return Call && Call->getType()->isVoidTy() ? Call : nullptr;
}

/// Replaces \p Call, which may be an invoke, by one to the placeholder \p Name.
static CallBase &callPlaceholder(CallBase &Call, StringRef Name,
                                 ArrayRef<Value *> Args) {
  SmallVector<Type *, 3> Params(
      map_range(Args, [](Value *V) { return V->getType(); }));
  FunctionCallee Callee =
      declarePlaceholder(*Call.getModule(), Name, Call.getType(), Params);
  // It may throw, and two calls to it are as good as one.
  cast<Function>(Callee.getCallee())->setAttributes({});
  IRBuilder<> Builder(&Call);
  CallBase *New = nullptr;
  if (auto *Invoke = dyn_cast<InvokeInst>(&Call))
    New = Builder.CreateInvoke(Callee, Invoke->getNormalDest(),
                               Invoke->getUnwindDest(), Args, funcletOf(Call));
  else
    New = Builder.CreateCall(Callee, Args, funcletOf(Call));
  Call.replaceAllUsesWith(New);
  Call.eraseFromParent();
  return *New;
}

OnFailure Recycler::failureOf(const CallBase &Allocation) const {
  if (any_of(Allocation.users(), IsaPred<ICmpInst>))
    return OnFailure::ReturnNull;
  // An operator new that cannot throw leaves its callers ready neither for an
  // exception nor for null. That is no matter if take() calls the same one.
  bool IsKept = Heap.isGlobal() &&
                Allocation.getCalledOperand()->getName() == Heap.nameOfNew();
  return UsesExceptions && Allocation.doesNotThrow() && !IsKept
             ? OnFailure::Trap
             : OnFailure::Throw;
}

bool Recycler::recycle(Function &Coroutine) {
  assert(Coroutine.isPresplitCoroutine() && "its calls can no longer be found");
  CoroProtocol Protocol = CoroProtocol::find(Coroutine);
  CallBase *Allocation = findAllocation(Protocol);
  SmallVector<CallBase *, 2> Releases;
  for (CallBase *Free : Protocol.Frees)
    Releases.push_back(findRelease(*Free));
  if (!Allocation || Releases.empty() || is_contained(Releases, nullptr))
    return false;

  uint64_t Usual = heapAlignment(Coroutine).value();
  // The padding keeps a block's link out of the poison, where LeakSanitizer
  // would not follow it.
  uint64_t Least = Poisons ? std::max<uint64_t>(Usual, 16) : 0;
  auto SizesFor = [&](CallBase &Call) -> std::pair<Value *, Value *> {
    IRBuilder<> Builder(&Call);
    Type *Size = Builder.getIntPtrTy(M.getDataLayout());
    // The operator new that is replaced may give more alignment than a block
    // has, whether or not it is asked to.
    Value *Needed = Builder.CreateIntrinsic(Size, Intrinsic::coro_align, {});
    Value *Padding = Builder.CreateSelect(
        Builder.CreateICmpUGT(Needed,
                              ConstantInt::get(Size, std::max(Usual, Least))),
        Needed, ConstantInt::get(Size, Least));
    return {Builder.CreateIntrinsic(Size, Intrinsic::coro_size, {}), Padding};
  };

  OnFailure Failure = failureOf(*Allocation);
  bool MayThrow = Failure == OnFailure::Throw && !Allocation->doesNotThrow();
  auto [Bytes, Padding] = SizesFor(*Allocation);
  CallBase &Take = callPlaceholder(*Allocation, BlockCache::nameOfTake(Failure),
                                   {Bytes, Padding});
  Take.addRetAttr(Attribute::NoAlias);
  if (Failure != OnFailure::ReturnNull)
    Take.addRetAttr(Attribute::NonNull);
  if (!MayThrow)
    Take.setDoesNotThrow();

  for (auto [Free, Release] : zip(Protocol.Frees, Releases)) {
    std::tie(Bytes, Padding) = SizesFor(*Release);
    callPlaceholder(*Release, GiveBlockName, {Free, Bytes, Padding})
        .setDoesNotThrow();
  }
  return true;
}

/// Points the calls to \p Placeholder at \p Real, and inlines that where speed
/// matters more than size.
static void expandCalls(Function &Placeholder, Function &Real) {
  MapVector<Function *, SmallVector<CallBase *, 2>> Calls;
  for (User *U : Placeholder.users())
    Calls[cast<CallBase>(U)->getFunction()].push_back(cast<CallBase>(U));
  Placeholder.replaceAllUsesWith(&Real);
  for (auto &[F, InF] : Calls) {
    if (F->hasOptNone() || F->hasOptSize())
      continue;
    SmallSetVector<BasicBlock *, 32> Usual = usualBlocks(*F);
    erase_if(InF, [&](CallBase *Call) {
      return !Usual.contains(Call->getParent());
    });
    for (CallBase *Call : InF) {
      InlineFunctionInfo Info;
      InlineFunction(*Call, Info);
    }
  }
  if (Real.use_empty())
    Real.eraseFromParent();
}

void Recycler::finish() {
  BlockCache Cache(M, Heap, Limit, Poisons);
  auto FindUsed = [&](StringRef Name) {
    Function *Placeholder = findPlaceholder(M, Name);
    return Placeholder && !Placeholder->use_empty() ? Placeholder : nullptr;
  };
  for (OnFailure Failure :
       {OnFailure::Throw, OnFailure::ReturnNull, OnFailure::Trap})
    if (Function *Placeholder = FindUsed(BlockCache::nameOfTake(Failure)))
      expandCalls(*Placeholder, Cache.take(Failure));
  if (Function *Placeholder = FindUsed(GiveBlockName))
    expandCalls(*Placeholder, Cache.give());
}

} // namespace must_elide
