//===- WriteSurvey.cpp - Putting a survey among the records ---------------===//

#include "clang-plugin/recording/WriteSurvey.h"
#include "llvm-pass/marks/Hotness.h"
#include "clang/Basic/CodeGenOptions.h"
#include "llvm/IR/InstIterator.h"
#include "llvm/IR/IntrinsicInst.h"
#include "llvm/IR/Module.h"
#include "llvm/Passes/PassBuilder.h"
#include "llvm/Support/Regex.h"

namespace must_elide {

bool writesRecords(const clang::CodeGenOptions &Job) {
  return !Job.OptRecordFile.empty() &&
         (Job.OptRecordPasses.empty() ||
          llvm::Regex(Job.OptRecordPasses).match(PassName));
}

/// A lambda in a local symbol is `$_N`, and Clang may have chosen another N.
static std::string withoutLambdaNumbers(llvm::StringRef Symbol) {
  std::string Rest;
  for (char C : Symbol)
    if (!llvm::isDigit(C) || !llvm::StringRef(Rest).ends_with("$_"))
      Rest += C;
  return Rest;
}

static std::string keyOf(llvm::StringRef Caller, unsigned Line,
                         unsigned Column) {
  return (withoutLambdaNumbers(Caller) + ":" + llvm::Twine(Line) + ":" +
          llvm::Twine(Column))
      .str();
}

/// Finds the calls of \p Found by their debug locations, which Clang emits for
/// the records even without -g.
static void watchCalls(const Survey &Found, llvm::Module &M, Hotness &Counts) {
  llvm::StringSet<> Wanted;
  for (const SurveyedCall &Call : Found.Calls)
    Wanted.insert(keyOf(Call.Caller, Call.At.Line, Call.At.Column));
  for (llvm::Function &F : M) {
    llvm::SmallVector<Hotness::KeyedCall> Calls;
    llvm::StringSet<> Seen;
    for (llvm::Instruction &I : instructions(F)) {
      auto *Call = llvm::dyn_cast<llvm::CallBase>(&I);
      const llvm::DebugLoc &At = I.getDebugLoc();
      if (!Call || !At || llvm::isa<llvm::IntrinsicInst>(Call))
        continue;
      // The destructor of its result has the same place, and comes later.
      std::string Key = keyOf(F.getName(), At.getLine(), At.getCol());
      if (Wanted.contains(Key) && Seen.insert(Key).second)
        Calls.emplace_back(Call, std::move(Key));
    }
    Counts.watch(Calls);
  }
}

static void write(Survey Found, llvm::Module &M, Hotness &Counts) {
  llvm::Function *Any = anyDefinition(M);
  if (!Any)
    return;
  for (const Record &Facts : Found.Others)
    Facts.write(*Any);
  if (M.getContext().getDiagnosticsHotnessRequested())
    watchCalls(Found, M, Counts);
  for (SurveyedCall &Call : Found.Calls)
    Counts.whenKnown(*Any, keyOf(Call.Caller, Call.At.Line, Call.At.Column),
                     [Facts = std::move(Call.Facts)](
                         llvm::Function &In, std::optional<uint64_t> Runs) {
                       Facts.write(In, Runs);
                     });
}

void writeSurvey(Survey Found, clang::CodeGenOptions &Job) {
  auto Unwritten = std::make_shared<std::optional<Survey>>(std::move(Found));
  Job.PassBuilderCallbacks.emplace_back([=](llvm::PassBuilder &PB) {
    auto Counts = std::make_shared<Hotness>();
    Hotness::follow(Counts, PB);
    PB.getPassInstrumentationCallbacks()->registerBeforeNonSkippedPassCallback(
        [=](llvm::StringRef, llvm::Any IR) {
          if (const auto *M = llvm::any_cast<const llvm::Module *>(&IR);
              M && *Unwritten)
            write(*std::exchange(*Unwritten, std::nullopt),
                  const_cast<llvm::Module &>(**M), *Counts);
        });
  });
}

} // namespace must_elide
