//===- SharedBytes.cpp - Variables that CoroSplit lays over each other ----===//
//
// CoroSplit does not say where it has put a variable. So two kinds of note go
// through it, and are erased afterwards:
//
//   call void @must_elide.placeholder.edge(i32 Id)
//   call void @must_elide.placeholder.address(i32 Id, ptr %variable)
//
// The first stands at each lifetime marker. It does not name the variable, as
// a use there could move that from the stack into the frame. The second stands
// at uses that the variable has anyway, and comes out with its new address.
//
//===----------------------------------------------------------------------===//

#include "llvm-pass/placing/SharedBytes.h"
#include "llvm-pass/placing/Boundaries.h"
#include "llvm-pass/support/Compat.h"
#include "llvm-pass/support/CoroIntrinsics.h"
#include "llvm-pass/support/Placeholders.h"
#include "llvm/Analysis/ValueTracking.h"
#include "llvm/IR/Dominators.h"
#include "llvm/IR/InstIterator.h"

using namespace llvm;

namespace must_elide {

static constexpr StringLiteral SlotKind = "must_elide.slot";

namespace {
/// A local that may be accessed with a type.
struct Variable {
  uint64_t Size = 0;
  /// As for tagSlot.
  uint64_t Layout = 0;
  /// Its type, if that stands for one class of the source.
  const Type *Class = nullptr;
  /// Where the split has put it. It is anywhere in the frame unless a note
  /// shows otherwise.
  enum : uint8_t { Anywhere, AtOffset, OnStack } Place = Anywhere;
  int64_t Offset = 0;
  bool MayChangeType = false;
  bool NeedsBoundaries = false;
};

class Splitter {
public:
  explicit Splitter(Function &Coroutine);
  void addNotes();
  void replaceNotes();

private:
  void addNotes(AllocaInst &Local, const CallBase &Begin,
                const DominatorTree &Dominators);
  Variable &subjectOf(const CallBase &Note);
  Value *frameIn(Function &Part) const;
  void findPlaces();
  void findSharers();

  Function &Coroutine;
  FunctionCallee EdgeNote, AddressNote;
  SmallVector<Variable> Variables;
  /// What CoroSplit has left of coro.begin.
  CallBase *Begin = nullptr;
  /// Some variable that may change its type starts with the frame.
  bool NeedsBoundaryAtStart = false;
};
} // namespace

void tagSlot(AllocaInst &Storage, uint64_t Layout) {
  LLVMContext &Context = Storage.getContext();
  Storage.setMetadata(
      SlotKind, MDNode::get(Context, ConstantAsMetadata::get(ConstantInt::get(
                                         Type::getInt64Ty(Context), Layout))));
}

static uint64_t layoutOf(const AllocaInst &Local) {
  const MDNode *Tag = Local.getMetadata(SlotKind);
  return Tag ? mdconst::extract<ConstantInt>(Tag->getOperand(0))->getZExtValue()
             : 0;
}

static uint64_t sizeOf(const AllocaInst &Local) {
  std::optional<TypeSize> Size = Local.getAllocationSize(Local.getDataLayout());
  return Size ? Size->getKnownMinValue() : 0;
}

/// Whether objects of different types can be made in a local of type \p T.
static bool mayChangeType(Type *T) {
  if (auto *Array = dyn_cast<ArrayType>(T))
    return Array->getElementType()->isIntegerTy(8) ||
           mayChangeType(Array->getElementType());
  auto *Struct = dyn_cast<StructType>(T);
  if (!Struct)
    return false;
  // Only the name says that Clang has made a struct of a union.
  StringRef Name = Struct->hasName() ? Struct->getName() : "";
  // Where Clang spells out the padding at the end of a class, it packs that.
  ArrayRef<Type *> Fields = Struct->elements();
  if (Struct->isPacked() && !Name.contains(".base") && !Fields.empty() &&
      Fields.back()->isArrayTy() &&
      Fields.back()->getArrayElementType()->isIntegerTy(8) &&
      Fields.back()->getArrayNumElements() < 8)
    Fields = Fields.drop_back();
  return Name.starts_with("union.") || any_of(Fields, mayChangeType);
}

/// Where a boundary for \p Marker goes: just inside the lifetime.
static Instruction *insideOf(LifetimeIntrinsic &Marker) {
  return isIntrinsic(&Marker, Intrinsic::lifetime_start) ? Marker.getNextNode()
                                                         : &Marker;
}

static SmallVector<LifetimeIntrinsic *> markersOf(AllocaInst &Local) {
  SmallVector<LifetimeIntrinsic *> Markers;
  for (User *U : Local.users())
    if (auto *Marker = dyn_cast<LifetimeIntrinsic>(U))
      Markers.push_back(Marker);
  return Markers;
}

/// Whether any access to \p Local has a type, or may yet get one. Nearly every
/// frame lays awaiters over other variables, so they lose their types instead
/// where that is possible.
static bool keepsTypes(AllocaInst &Local) {
  std::optional<SmallVector<Instruction *>> Accesses = findAllAccesses(Local);
  if (!Accesses)
    return true;
  if (any_of(Local.users(), isAwaitSuspend))
    dropTypes(*Accesses);
  return any_of(*Accesses, [](const Instruction *I) {
    return I->hasMetadata(LLVMContext::MD_tbaa) ||
           I->hasMetadata(LLVMContext::MD_tbaa_struct);
  });
}

static bool holdsArray(const Type *T) {
  return T->isArrayTy() || any_of(T->subtypes(), holdsArray);
}

/// An array may be a buffer for objects of any type. SROA may give a piece of a
/// union the type of any member. It leaves whole what it cannot see all
/// accesses to.
static const Type *classOf(AllocaInst &Local) {
  const auto *Class = dyn_cast<StructType>(Local.getAllocatedType());
  return Class && Class->hasName() && !holdsArray(Class) &&
                 !findAllAccesses(Local)
             ? Class
             : nullptr;
}

Splitter::Splitter(Function &Coroutine) : Coroutine(Coroutine) {
  IRBuilder<> Types(Coroutine.getContext());
  Module &M = *Coroutine.getParent();
  EdgeNote =
      declarePlaceholder(M, "edge", Types.getVoidTy(), Types.getInt32Ty());
  AddressNote = declarePlaceholder(
      M, "address", Types.getVoidTy(),
      {Types.getInt32Ty(), M.getDataLayout().getAllocaPtrType(M.getContext())});
}

void Splitter::addNotes(AllocaInst &Local, const CallBase &Begin,
                        const DominatorTree &Dominators) {
  // The frames in a slot see to their own types.
  bool MayChangeType =
      !Local.hasMetadata(SlotKind) && mayChangeType(Local.getAllocatedType());
  SmallVector<LifetimeIntrinsic *> Markers = markersOf(Local);
  // Before coro.begin there is no frame.
  bool StartsInFrame =
      !Markers.empty() && all_of(Markers, [&](Instruction *Marker) {
        return isIntrinsic(Marker, Intrinsic::lifetime_end) ||
               Dominators.dominates(&Begin, Marker);
      });
  // The promise may have no uses, and be reached from the frame's address.
  NeedsBoundaryAtStart |= MayChangeType && !StartsInFrame;
  // One with no markers is always live, and shares its bytes with nothing.
  if (Markers.empty() || !keepsTypes(Local))
    return;
  IRBuilder<> Builder(Local.getContext());
  Value *Id = Builder.getInt32(Variables.size());
  Variables.push_back({sizeOf(Local), layoutOf(Local), classOf(Local)});
  Variables.back().MayChangeType = MayChangeType;

  for (User *U : SmallVector<User *>(Local.users())) {
    auto *User = cast<Instruction>(U);
    if (isa<LifetimeIntrinsic, PHINode>(User) || User->isEHPad() ||
        !Dominators.dominates(&Begin, User))
      continue;
    Builder.SetInsertPoint(User);
    Builder.CreateCall(AddressNote, {Id, &Local})
        ->addParamAttr(1, noCapture(Local.getContext()));
  }
  for (LifetimeIntrinsic *Marker : Markers)
    if (Dominators.dominates(&Begin, Marker))
      IRBuilder<>(insideOf(*Marker)).CreateCall(EdgeNote, Id);
}

void Splitter::addNotes() {
  CallBase *Unsplit = CoroProtocol::find(Coroutine).Begin;
  if (!Unsplit)
    return;
  SmallVector<AllocaInst *> Locals;
  for (Instruction &I : instructions(Coroutine))
    if (auto *Local = dyn_cast<AllocaInst>(&I))
      Locals.push_back(Local);
  DominatorTree Dominators(Coroutine);
  for (AllocaInst *Local : Locals)
    addNotes(*Local, *Unsplit, Dominators);
}

Variable &Splitter::subjectOf(const CallBase &Note) {
  return Variables[cast<ConstantInt>(Note.getArgOperand(0))->getZExtValue()];
}

/// All that CoroSplit makes takes the frame last, also its copy of the ramp for
/// [[clang::coro_await_elidable]].
Value *Splitter::frameIn(Function &Part) const {
  if (&Part == &Coroutine)
    return Begin;
  assert(!Part.arg_empty() && "a note has left its coroutine");
  return Part.getArg(Part.arg_size() - 1);
}

void Splitter::findPlaces() {
  for (User *U : make_early_inc_range(AddressNote.getCallee()->users())) {
    auto &Note = cast<CallBase>(*U);
    Variable &V = subjectOf(Note);
    int64_t Offset = 0;
    Value *Base = GetPointerBaseWithConstantOffset(
        Note.getArgOperand(1), Offset, Note.getDataLayout());
    if (Base == frameIn(*Note.getFunction())) {
      assert((V.Place != Variable::AtOffset || V.Offset == Offset) &&
             "the parts of a coroutine disagree about its frame");
      V.Place = Variable::AtOffset;
      V.Offset = Offset;
    } else if (isa<AllocaInst>(Base) && V.Place == Variable::Anywhere) {
      V.Place = Variable::OnStack;
    }
    Note.eraseFromParent();
  }
}

static bool mayClash(const Variable &A, const Variable &B) {
  if (A.Place == Variable::OnStack || B.Place == Variable::OnStack)
    return false;
  if (A.Place == Variable::Anywhere || B.Place == Variable::Anywhere)
    return true;
  bool IsSameLayout =
      ((A.Layout && A.Layout == B.Layout) || (A.Class && A.Class == B.Class)) &&
      A.Offset == B.Offset;
  return !IsSameLayout && A.Offset < B.Offset + int64_t(B.Size) &&
         B.Offset < A.Offset + int64_t(A.Size);
}

void Splitter::findSharers() {
  for (Variable &V : Variables)
    V.NeedsBoundaries = (V.MayChangeType && V.Place != Variable::OnStack) ||
                        any_of(Variables, [&](const Variable &Other) {
                          return &Other != &V && mayClash(V, Other);
                        });
}

// Both ends have a boundary, because CoroSplit may move a variable's start
// down past the whole life of another, and the optimiser may drop an end.
void Splitter::replaceNotes() {
  CoroProtocol Protocol = CoroProtocol::find(Coroutine);
  Begin = Protocol.Begin;
  findPlaces();
  // A coroutine that never suspends keeps its variables on the stack.
  Function *Resume = Protocol.part(CoroProtocol::Resume);
  if (Resume)
    findSharers();
  if (Resume && NeedsBoundaryAtStart) {
    IRBuilder<> Builder(Begin->getNextNode());
    insertBoundary(Builder, *Begin, Resume->getParamDereferenceableBytes(0));
  }

  for (User *U : make_early_inc_range(EdgeNote.getCallee()->users())) {
    auto &Note = cast<CallBase>(*U);
    if (const Variable &V = subjectOf(Note); V.NeedsBoundaries) {
      IRBuilder<> Builder(&Note);
      insertBoundary(
          Builder,
          *Builder.CreateConstInBoundsGEP1_64(
              Builder.getInt8Ty(), frameIn(*Note.getFunction()), V.Offset),
          V.Place == Variable::AtOffset
              ? V.Size
              : Resume->getParamDereferenceableBytes(0));
    }
    Note.eraseFromParent();
  }
}

void splitWithBoundaries(Function &Coroutine,
                         function_ref<void()> RunCoroSplit) {
  assert(Coroutine.isPresplitCoroutine() && "it is split already");
  Splitter Work(Coroutine);
  Work.addNotes();
  RunCoroSplit();
  Work.replaceNotes();
}

void untagSlots(Function &F) {
  for (Instruction &I : instructions(F))
    if (isa<AllocaInst>(I))
      I.setMetadata(SlotKind, nullptr);
}

} // namespace must_elide
