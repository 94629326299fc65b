//===- Facts.cpp - What a transform that runs alone is told ---------------===//

#include "llvm-pass/fusing/Facts.h"
#include "llvm-pass/fusing/StackUse.h"
#include "llvm/ADT/StringExtras.h"

using namespace llvm;

namespace must_elide {

namespace {
/// The operands of a fact, after its name.
using Operands = ArrayRef<MDOperand>;

struct FactReader {
  StringLiteral Name;
  /// For the message, where Read returns false.
  StringLiteral Takes;
  bool (*Read)(Operands, Function &, Facts &);
};
} // namespace

static Function *functionIn(const MDOperand &Operand,
                            bool (*HasType)(const Function &)) {
  auto *F = mdconst::dyn_extract_or_null<Function>(Operand);
  return F && HasType(*F) ? F : nullptr;
}

/// An index or an offset. It fits the signed offsets of a 32-bit target.
static std::optional<uint64_t> numberIn(const MDOperand &Operand) {
  auto *Number = mdconst::dyn_extract_or_null<ConstantInt>(Operand);
  if (!Number || !Number->getValue().isIntN(31))
    return std::nullopt;
  return Number->getZExtValue();
}

static std::optional<ResumeIndex> resumeIndexIn(const MDOperand &Operand,
                                                Function &Resume) {
  std::optional<uint64_t> Index = numberIn(Operand);
  std::optional<Dispatch> Entry =
      Resume.isDeclaration() ? std::nullopt : Dispatch::find(Resume);
  if (!Index || !Entry || !Entry->resumePoint(*Index))
    return std::nullopt;
  return {{Entry->Index, *Index}};
}

template <Function *Facts::*Part>
static bool readPart(Operands Given, Function &, Facts &Known) {
  Known.*Part =
      Given.size() == 1 ? functionIn(Given[0], hasResumeType) : nullptr;
  return Known.*Part != nullptr;
}

static bool readFirst(Operands Given, Function &F, Facts &Known) {
  std::optional<ResumeIndex> First = Given.size() == 1 && hasResumeType(F)
                                         ? resumeIndexIn(Given[0], F)
                                         : std::nullopt;
  if (First)
    Known.First = First->Value;
  return First.has_value();
}

static bool readChild(Operands Given, Function &, Facts &Known) {
  if (Given.size() != 2 && Given.size() != 3)
    return false;
  ChildEntry &Child = Known.Child.emplace();
  Child.Resume = functionIn(Given[0], hasResumeType);
  Child.Variant = functionIn(Given[1], hasVariantType);
  if (!Child.Resume || !Child.Variant)
    return false;
  if (Given.size() == 2)
    return true;
  Child.IsStart = true;
  Child.First = resumeIndexIn(Given[2], cast<Function>(*Child.Resume));
  return Child.First.has_value();
}

static bool readStage(Operands Given, Function &F, Facts &Known) {
  if (Given.size() != 3 || !hasResumeType(F))
    return false;
  Function *Resume = functionIn(Given[0], hasResumeType);
  std::optional<uint64_t> Offset = numberIn(Given[1]);
  std::optional<ResumeIndex> First =
      Resume ? resumeIndexIn(Given[2], *Resume) : std::nullopt;
  if (!Offset || !First || !localBytes(*Resume) || !canReturnNext(*Resume) ||
      Resume->getCallingConv() != F.getCallingConv())
    return false;
  Known.Stages.push_back(
      {{F.getArg(0), *Offset}, Resume, Resume, First->Value, {}});
  return true;
}

static bool readCopySwitch(Operands Given, Function &, Facts &Known) {
  Known.CopySwitch = true;
  return Given.empty();
}

static constexpr FactReader FactReaders[] = {
    {"resume", "a function of type 'void (ptr)'", readPart<&Facts::Resume>},
    {"cleanup", "a function of type 'void (ptr)'", readPart<&Facts::Cleanup>},
    {"first", "the index of one of the function's resume points", readFirst},
    {"child",
     "a function of type 'void (ptr)', one of type 'ptr (ptr)', and optionally "
     "the index of one of the former's resume points",
     readChild},
    {"stage",
     "a resume function that can be inlined, an offset, and the index of one "
     "of its resume points",
     readStage},
    {"copy-switch", "no operands", readCopySwitch},
};

static Error readFact(const Metadata *Operand, Function &F, Facts &Known) {
  const auto *Fact = dyn_cast_if_present<MDTuple>(Operand);
  const auto *Name =
      Fact && Fact->getNumOperands()
          ? dyn_cast_if_present<MDString>(Fact->getOperand(0).get())
          : nullptr;
  if (!Name)
    return createStringError(
        "each fact must be a list that starts with its name");

  const auto *Reader = find_if(FactReaders, [&](const FactReader &Candidate) {
    return Candidate.Name == Name->getString();
  });
  if (Reader == std::end(FactReaders))
    return createStringError(
        "unknown fact '" + Name->getString() + "'; the facts are " +
        join(map_range(FactReaders, [](const FactReader &R) { return R.Name; }),
             ", "));
  if (!Reader->Read(Fact->operands().drop_front(), F, Known))
    return createStringError("the fact '" + Reader->Name + "' takes " +
                             Reader->Takes);
  return Error::success();
}

Expected<Facts> Facts::read(Function &F) {
  const MDNode *List = F.getMetadata(FactsKind);
  assert(List && "the function states no facts");
  Facts Known;
  if (hasResumeType(F))
    Known.Resume = &F;
  for (const MDOperand &Fact : List->operands())
    if (Error Malformed = readFact(Fact, F, Known))
      return Malformed;
  return Known;
}

} // namespace must_elide
