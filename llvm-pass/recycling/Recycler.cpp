//===- Recycler.cpp - Taking heap frames from the thread's cache ----------===//

#include "llvm-pass/recycling/Recycler.h"
#include "llvm-pass/recycling/BlockCache.h"
#include "llvm-pass/support/CoroIntrinsics.h"
#include "llvm-pass/support/Functions.h"
#include "llvm-pass/support/Placeholders.h"
#include "llvm/ADT/SetVector.h"
#include "llvm/IR/Module.h"
#include "llvm/Transforms/Utils/Cloning.h"

using namespace llvm;

namespace must_elide {

// The placeholders have the types of the functions that they stand for.
static constexpr StringLiteral TakeBlockName = "take";
static constexpr StringLiteral TakeQuietlyName = "take.quietly";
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

static bool hasArgument(const CallBase &Call, Intrinsic::ID ID) {
  return any_of(Call.args(), [&](const Use &U) { return isIntrinsic(U, ID); });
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
                 hasArgument(*Call, Intrinsic::coro_size)
             ? Call
             : nullptr;
}

/// The one call that is given the result of \p Free.
static CallBase *findRelease(CallBase &Free) {
  SmallVector<User *, 2> Users(Free.users());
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

bool Recycler::recycle(Function &Coroutine) {
  assert(Coroutine.isPresplitCoroutine() && "its calls can no longer be found");
  CoroProtocol Protocol = CoroProtocol::find(Coroutine);
  CallBase *Allocation = findAllocation(Protocol);
  SmallVector<CallBase *, 2> Releases;
  for (CallBase *Free : Protocol.Frees)
    Releases.push_back(findRelease(*Free));
  if (!Allocation || is_contained(Releases, nullptr))
    return false;

  // With -fcoro-aligned-allocation a frame may ask for more than a block has.
  bool MayBeOverAligned = hasArgument(*Allocation, Intrinsic::coro_align);
  uint64_t Usual = heapAlignment(Coroutine).value();
  // The padding keeps a block's link out of the poison, where LeakSanitizer
  // would not follow it.
  uint64_t Least = Poisons ? std::max<uint64_t>(Usual, 16) : 0;
  auto SizesFor = [&](CallBase &Call) -> std::pair<Value *, Value *> {
    IRBuilder<> Builder(&Call);
    Type *Size = Builder.getIntPtrTy(M.getDataLayout());
    Value *Padding = ConstantInt::get(Size, Least);
    if (MayBeOverAligned) {
      Value *Needed = Builder.CreateIntrinsic(Size, Intrinsic::coro_align, {});
      Padding = Builder.CreateSelect(
          Builder.CreateICmpUGT(Needed,
                                ConstantInt::get(Size, std::max(Usual, Least))),
          Needed, Padding);
    }
    return {Builder.CreateIntrinsic(Size, Intrinsic::coro_size, {}), Padding};
  };

  // The code around a `noexcept` operator new is not ready for an exception.
  bool Quietly = any_of(Allocation->users(), IsaPred<ICmpInst>) ||
                 (UsesExceptions && Allocation->doesNotThrow());
  bool MayThrow = !Quietly && !Allocation->doesNotThrow();
  auto [Bytes, Padding] = SizesFor(*Allocation);
  CallBase &Take = callPlaceholder(
      *Allocation, Quietly ? TakeQuietlyName : TakeBlockName, {Bytes, Padding});
  Take.addRetAttr(Attribute::NoAlias);
  if (!Quietly)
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
  for (StringRef Name : {TakeBlockName, TakeQuietlyName, GiveBlockName})
    if (Function *Placeholder = findPlaceholder(M, Name);
        Placeholder && !Placeholder->use_empty())
      expandCalls(*Placeholder, Name == GiveBlockName
                                    ? Cache.give()
                                    : Cache.take(Name == TakeQuietlyName));
}

} // namespace must_elide
