//===- HiddenLocals.cpp - Locals that only point to each other ------------===//

#include "llvm-pass/fusing/HiddenLocals.h"
#include "llvm-pass/fusing/KnownValues.h"
#include "llvm-pass/fusing/Resumptions.h"
#include "llvm-pass/fusing/StoredAddresses.h"
#include "llvm-pass/placing/Boundaries.h"
#include "llvm/ADT/MapVector.h"
#include "llvm/ADT/SetVector.h"
#include "llvm/IR/IRBuilder.h"
#include "llvm/IR/IntrinsicInst.h"

using namespace llvm;

namespace must_elide {

static constexpr unsigned MaxAttempts = 3;
/// The most places that one pointer is followed to.
static constexpr size_t MaxAddresses = 16;

namespace {
/// An instruction that may read or write these bytes of a local.
struct Touch {
  Instruction *I;
  FieldAddress At;
  int64_t Bytes;
  bool Writes;
};

/// Follows the addresses of the locals that are taken for hidden.
class AddressTracer {
public:
  AddressTracer(const KnownValues &Known, const DataLayout &Layout,
                ArrayRef<Value *> Locals);

  /// Those whose address gets out of sight.
  const SmallPtrSetImpl<Value *> &exposed() const { return Exposed; }
  void separateHolders();

private:
  void add(Value &Pointer, FieldAddress At);
  bool follow(const Use &U, FieldAddress At);
  bool touch(Instruction &I, Value &Pointer, FieldAddress At, LocationSize Size,
             bool Writes);
  void passOnHeld();
  bool overlaps(const Touch &T, FieldAddress Holder) const {
    return T.At.first == Holder.first && T.At.second < Holder.second + Word &&
           Holder.second < T.At.second + T.Bytes;
  }
  bool isWholeField(const Touch &T, FieldAddress Holder) const;

  const KnownValues &Known;
  int64_t Word;
  DenseMap<Value *, SmallVector<FieldAddress, 1>> AddressesOf;
  SmallVector<std::pair<Value *, FieldAddress>> Worklist;
  SmallVector<Touch> Touches;
  /// The addresses that each field may hold.
  MapVector<FieldAddress, SmallSetVector<FieldAddress, 2>> Held;
  SmallPtrSet<Value *, 4> Exposed;
};
} // namespace

void AddressTracer::add(Value &Pointer, FieldAddress At) {
  SmallVector<FieldAddress, 1> &Followed = AddressesOf[&Pointer];
  if (is_contained(Followed, At))
    return;
  if (Followed.size() == MaxAddresses) {
    Exposed.insert(At.first);
    return;
  }
  Followed.push_back(At);
  Worklist.emplace_back(&Pointer, At);
}

/// A write has been heeded only if its place was known.
bool AddressTracer::touch(Instruction &I, Value &Pointer, FieldAddress At,
                          LocationSize Size, bool Writes) {
  if (I.isAtomic() || I.isVolatile() || !Size.isPrecise() ||
      Size.isScalable() || !isUInt<32>(Size.getValue().getFixedValue()))
    return false;
  KnownValue Address = Known.valueOf(&Pointer);
  if (!Address.Base && Writes)
    return false;
  if (!Address.Base || FieldAddress(Address.Base, Address.Offset) == At)
    Touches.push_back({&I, At,
                       static_cast<int64_t>(Size.getValue().getFixedValue()),
                       Writes});
  return true;
}

/// Returns false if \p U, which may be the address \p At, takes it out of
/// sight.
bool AddressTracer::follow(const Use &U, FieldAddress At) {
  auto &I = cast<Instruction>(*U.getUser());
  auto *Phi = dyn_cast<PHINode>(&I);
  if (Phi ? !Known.isLive(*Phi->getIncomingBlock(U), *Phi->getParent())
          : !Known.isLive(*I.getParent()))
    return true;
  if (KnownValue Is = Known.valueOf(U);
      Is.Base && FieldAddress(Is.Base, Is.Offset) != At)
    return true;
  if (isa<ICmpInst, LifetimeIntrinsic>(I) || isBoundary(I))
    return true;
  if (isa<PHINode, SelectInst, PtrToIntInst, IntToPtrInst>(I)) {
    add(I, At);
    return Known.isAddressAs({At.first}, *I.getType());
  }
  if (auto *Field = dyn_cast<GetElementPtrInst>(&I)) {
    std::optional<int64_t> Offset = constantOffset(*Field);
    if (Offset)
      add(I, {At.first, At.second + *Offset});
    return Offset.has_value();
  }
  if (auto *Bulk = dyn_cast<MemIntrinsic>(&I);
      Bulk && U->getType()->isPointerTy())
    return touch(I, *U, At, MemoryLocation::getForDest(Bulk).Size,
                 /*Writes=*/U.getOperandNo() == 0);
  auto *Store = dyn_cast<StoreInst>(&I);
  if (isa<LoadInst>(I) ||
      (Store && U.getOperandNo() == StoreInst::getPointerOperandIndex()))
    return touch(I, *U, At, MemoryLocation::get(&I).Size, Store);
  if (!Store || !Store->isSimple())
    return false;
  KnownValue Into = Known.valueOf(Store->getPointerOperand());
  if (!Known.isHidden(Into.Base))
    return false;
  Held[{Into.Base, Into.Offset}].insert(At);
  return true;
}

bool AddressTracer::isWholeField(const Touch &T, FieldAddress Holder) const {
  return T.At == Holder && T.Bytes == Word && isa<LoadInst, StoreInst>(T.I);
}

void AddressTracer::passOnHeld() {
  for (const auto &[Holder, Addresses] : Held) {
    for (const Touch &T : Touches) {
      if (T.Writes || !overlaps(T, Holder))
        continue;
      for (FieldAddress At : Addresses) {
        if (isWholeField(T, Holder) &&
            Known.isAddressAs({At.first}, *T.I->getType()))
          add(*T.I, At);
        else if (!Known.valueOf(T.I).Base)
          Exposed.insert(At.first);
      }
    }
  }
}

AddressTracer::AddressTracer(const KnownValues &Known, const DataLayout &Layout,
                             ArrayRef<Value *> Locals)
    : Known(Known), Word(Layout.getPointerSize()) {
  for (Value *Local : Locals)
    add(*Local, {Local, 0});
  while (!Worklist.empty()) {
    while (!Worklist.empty()) {
      auto [Pointer, At] = Worklist.pop_back_val();
      for (const Use &U : Pointer->uses())
        if (!follow(U, At))
          Exposed.insert(At.first);
    }
    passOnHeld();
  }
  // Whoever can read a local has the addresses in it.
  for (bool Grew = true; std::exchange(Grew, false);)
    for (const auto &[Holder, Addresses] : Held)
      if (Exposed.contains(Holder.first))
        for (FieldAddress At : Addresses)
          Grew |= Exposed.insert(At.first).second;
}

void AddressTracer::separateHolders() {
  assert(Exposed.empty() && "some access to a field may be out of sight");
  for (FieldAddress Holder : make_first_range(Held)) {
    auto Overlapping = to_vector(make_filter_range(
        Touches, [&](const Touch &T) { return overlaps(T, Holder); }));
    auto IsExact = [&](const Touch &T) {
      return isWholeField(T, Holder) &&
             Known.valueOf(getLoadStorePointerOperand(T.I)).Base;
    };
    if (!all_of(Overlapping, [&](const Touch &T) {
          return IsExact(T) ||
                 (clearsMemory(*T.I) && T.At.second <= Holder.second &&
                  Holder.second + Word <= T.At.second + T.Bytes);
        }))
      continue;

    auto &Whole = cast<AllocaInst>(*Holder.first);
    Type *Pointer = PointerType::getUnqual(Whole.getContext());
    AllocaInst *Alone =
        IRBuilder<>(&Whole).CreateAlloca(Pointer, nullptr, "address");
    for (const Touch &T : Overlapping) {
      if (!IsExact(T)) {
        IRBuilder<>(T.I).CreateStore(Constant::getNullValue(Pointer), Alone);
        continue;
      }
      T.I->setOperand(isa<StoreInst>(T.I), Alone);
      T.I->setAAMetadata(AAMDNodes());
      if (auto *Load = dyn_cast<LoadInst>(T.I))
        Load->setAlignment(Alone->getAlign());
      else
        cast<StoreInst>(T.I)->setAlignment(Alone->getAlign());
    }
  }
}

void untangleHiddenLocals(Function &F, FunctionAnalysisManager &FAM) {
  SmallVector<Value *> Locals;
  for (Instruction &I : F.getEntryBlock())
    if (auto *Local = dyn_cast<AllocaInst>(&I);
        Local && Local->isStaticAlloca() && !Local->getAddressSpace())
      Locals.push_back(Local);

  for (unsigned Attempt = 0; Attempt != MaxAttempts && !Locals.empty();
       ++Attempt) {
    FAM.invalidate(F, PreservedAnalyses::none());
    KnownValues Known(F, {}, FAM.getResult<AAManager>(F), Locals);
    if (!Known.solve())
      break;
    AddressTracer Tracer(Known, F.getDataLayout(), Locals);
    if (Tracer.exposed().empty()) {
      Tracer.separateHolders();
      Known.rewrite();
      eraseNoopResumptions(F);
      FAM.invalidate(F, PreservedAnalyses::none());
      return;
    }
    erase_if(Locals, [&](Value *V) { return Tracer.exposed().contains(V); });
  }
  propagateKnownValues(F, {}, FAM);
}

} // namespace must_elide
