//===- FrameVariables.cpp - Which variables a frame holds -----------------===//

#include "llvm-pass/marks/FrameVariables.h"
#include "llvm-pass/marks/Record.h"
#include "llvm-pass/support/CoroIntrinsics.h"
#include "llvm/IR/DebugInfoMetadata.h"
#include "llvm/IR/InstIterator.h"
#include "llvm/IR/IntrinsicInst.h"
#include "llvm/IR/Module.h"
#include "llvm/Passes/PassBuilder.h"
#include "llvm/Transforms/Coroutines/CoroSplit.h"

using namespace llvm;

namespace must_elide {

static constexpr StringLiteral VariablesTag = "must_elide.variables";

/// How many of a frame's variables are recorded.
static constexpr size_t MaxVariables = 12;

bool FrameVariables::areWanted(const Function &F) {
  const DISubprogram *Subprogram = F.getSubprogram();
  return Subprogram && Subprogram->getUnit() &&
         Subprogram->getUnit()->getEmissionKind() == DICompileUnit::FullDebug &&
         recordsEnabled(F.getContext());
}

/// The variable of the source that lives at each address in \p F.
static DenseMap<const Value *, const DILocalVariable *>
findDeclarations(Function &F) {
  DenseMap<const Value *, const DILocalVariable *> Declared;
  for (Instruction &I : instructions(F)) {
    for (DbgVariableRecord &R : filterDbgVars(I.getDbgRecordRange())) {
      if (R.isDbgAssign())
        Declared.try_emplace(R.getAddress(), R.getVariable());
      else if (!R.hasArgList() &&
               (R.isDbgDeclare() || R.getExpression()->startsWithDeref()))
        Declared.try_emplace(R.getVariableLocationOp(0), R.getVariable());
    }
  }
  return Declared;
}

/// Clang calls the type of a class `class.NAME`, and LLVM may add `.NUMBER`.
static StringRef classOf(const AllocaInst &Temporary) {
  auto *Class = dyn_cast<StructType>(Temporary.getAllocatedType());
  if (!Class || !Class->hasName())
    return "";
  StringRef Name = Class->getName().split('.').second.split('.').first;
  return Name == "anon" ? "" : Name;
}

/// Where the first of the instructions that use \p Temporary stands.
static Location firstUseOf(const AllocaInst &Temporary) {
  const DILocation *First = nullptr;
  for (const User *U : Temporary.users()) {
    const DILocation *At = cast<Instruction>(U)->getDebugLoc();
    while (At && At->getInlinedAt())
      At = At->getInlinedAt();
    if (At && At->getLine() && (!First || At->getLine() < First->getLine()))
      First = At;
  }
  return First ? locationIn(*First->getScope(), First->getFile(),
                            First->getLine())
               : Location();
}

FrameVariables::FrameVariables(Function &Coroutine,
                               ArrayRef<const Value *> Slots)
    : Ramp(&Coroutine) {
  auto Declared = findDeclarations(Coroutine);
  DenseMap<const Value *, unsigned> Indices;
  for (Instruction &I : instructions(Coroutine)) {
    auto *Alloca = dyn_cast<AllocaInst>(&I);
    if (!Alloca || !Alloca->isStaticAlloca())
      continue;
    Indices[Alloca] = Variables.size();
    Variable &V = Variables.emplace_back();
    V.Bytes = Alloca->getAllocationSize(I.getDataLayout())->getKnownMinValue();
    const DILocalVariable *Source = Declared.lookup(Alloca);
    V.IsTemporary = !Source;
    // The promise is always in the frame, and may have no other user.
    V.IsInFrame = any_of(Alloca->users(), [](const User *U) {
      return isIntrinsic(U, Intrinsic::coro_id);
    });
    V.IsSlot = is_contained(Slots, Alloca);
    V.Name = Source ? Source->getName() : classOf(*Alloca);
    V.At = Source ? locationIn(*Source->getScope(), Source->getFile(),
                               Source->getLine())
                  : firstUseOf(*Alloca);
  }

  LLVMContext &Context = Coroutine.getContext();
  for (Instruction &I : instructions(Coroutine)) {
    // The split renumbers the operands of a phi.
    if (isa<PHINode, LifetimeIntrinsic>(I))
      continue;
    SmallVector<Metadata *> Pairs;
    for (const Use &Operand : I.operands())
      if (auto Found = Indices.find(Operand); Found != Indices.end())
        for (unsigned Number : {Operand.getOperandNo(), Found->second})
          Pairs.push_back(ConstantAsMetadata::get(
              ConstantInt::get(Type::getInt32Ty(Context), Number)));
    if (!Pairs.empty())
      I.setMetadata(VariablesTag, MDNode::get(Context, Pairs));
  }
}

void FrameVariables::readTags(Function &Part) {
  const DataLayout &Layout = Part.getDataLayout();
  unsigned Kind = Part.getContext().getMDKindID(VariablesTag);
  for (Instruction &I : instructions(Part)) {
    MDNode *Pairs = I.getMetadata(Kind);
    I.setMetadata(Kind, nullptr);
    for (unsigned At = 0; Pairs && At != Pairs->getNumOperands(); At += 2) {
      auto Number = [&](unsigned Index) {
        return mdconst::extract<ConstantInt>(Pairs->getOperand(Index))
            ->getZExtValue();
      };
      if (Number(At) >= I.getNumOperands())
        continue;
      Value *Address = I.getOperand(Number(At));
      if (!Address->getType()->isPointerTy())
        continue;
      APInt Offset(Layout.getIndexTypeSizeInBits(Address->getType()), 0);
      if (isa<AllocaInst, Constant>(Address->stripAndAccumulateConstantOffsets(
              Layout, Offset, /*AllowNonInbounds=*/true)))
        continue;
      Variable &V = Variables[Number(At + 1)];
      V.IsInFrame = true;
      V.Offset = Offset.getZExtValue();
    }
  }
}

/// The bytes that the slots cover. CoroSplit may keep apart two that could
/// overlap.
uint64_t FrameVariables::slotBytes() {
  sort(Variables, [](const Variable &A, const Variable &B) {
    return A.Offset < B.Offset;
  });
  uint64_t Bytes = 0, End = 0;
  for (const Variable &V : Variables) {
    if (!V.IsSlot || V.Offset + V.Bytes <= End)
      continue;
    Bytes += V.Offset + V.Bytes - std::max(End, V.Offset);
    End = V.Offset + V.Bytes;
  }
  return Bytes;
}

void FrameVariables::record(StringRef Symbol) {
  auto &F = cast<Function>(*Ramp);
  readTags(F);
  for (StringRef Suffix : {".resume", ".destroy", ".cleanup", ".noalloc"})
    if (Function *Part =
            F.getParent()->getFunction((F.getName() + Suffix).str()))
      readTags(*Part);

  erase_if(Variables,
           [](const Variable &V) { return !V.IsInFrame || !V.Bytes; });
  if (uint64_t Bytes = slotBytes())
    Record("Slots").text("Symbol", Symbol).number("Bytes", Bytes).write(F);
  erase_if(Variables, [](const Variable &V) { return V.IsSlot; });
  sort(Variables, [](const Variable &A, const Variable &B) {
    return std::tie(B.Bytes, A.Offset, A.At.Line, A.Name) <
           std::tie(A.Bytes, B.Offset, B.At.Line, B.Name);
  });
  for (const Variable &V : ArrayRef(Variables).take_front(MaxVariables))
    Record("Variable", V.At)
        .text("Symbol", Symbol)
        .text("Name", V.Name)
        .number("Bytes", V.Bytes)
        .number("Offset", V.Offset)
        .flag("Temporary", V.IsTemporary)
        .write(F);
}

void FrameVariables::follow(PassBuilder &PB) {
  PassInstrumentationCallbacks *Callbacks =
      PB.getPassInstrumentationCallbacks();
  if (!Callbacks)
    return;
  auto InSplit = std::make_shared<std::vector<FrameVariables>>();
  Callbacks->registerBeforeNonSkippedPassCallback([=](StringRef Pass, Any IR) {
    if (Pass != CoroSplitPass::name())
      return;
    for (LazyCallGraph::Node &N : *any_cast<const LazyCallGraph::SCC *>(IR))
      if (Function &F = N.getFunction();
          F.isPresplitCoroutine() && areWanted(F))
        InSplit->emplace_back(F, ArrayRef<const Value *>());
  });
  auto Finish = [=](auto &&...) {
    for (FrameVariables &Frame : std::exchange(*InSplit, {}))
      if (Frame.Ramp)
        Frame.record(Frame.Ramp->getName());
  };
  Callbacks->registerAfterPassCallback(Finish);
  Callbacks->registerAfterPassInvalidatedCallback(Finish);
}

} // namespace must_elide
