//===- Record.cpp - Records that only the report reads --------------------===//

#include "llvm-pass/marks/Record.h"
#include "llvm/ADT/StringExtras.h"
#include "llvm/IR/DIBuilder.h"
#include "llvm/IR/LLVMRemarkStreamer.h"
#include "llvm/IR/Module.h"
#include "llvm/Remarks/RemarkStreamer.h"
#include "llvm/Support/Path.h"

using namespace llvm;

namespace must_elide {

bool recordsEnabled(LLVMContext &Context) {
  return Context.getLLVMRemarkStreamer() &&
         Context.getMainRemarkStreamer()->matchesFilter(PassName);
}

DiagnosticLocation toRemarkLocation(Module &M, const Location &At) {
  if (!At)
    return {};
  DIBuilder Builder(M);
  DIFile *File = Builder.createFile(At.File, "");
  DISubprogram *Scope =
      Builder.createFunction(File, "", "", File, At.Line, nullptr, At.Line);
  return DebugLoc(DILocation::get(M.getContext(), At.Line, At.Column, Scope));
}

// Clang cuts an absolute path in two where it leaves the working directory.
Location locationIn(const DILocalScope &Scope, const DIFile *File,
                    unsigned Line) {
  if (!File || !Line)
    return {};
  const DICompileUnit *Unit = Scope.getSubprogram()->getUnit();
  SmallString<128> Path;
  if (sys::path::is_relative(File->getFilename()) && Unit &&
      File->getDirectory() != Unit->getDirectory())
    Path = File->getDirectory();
  sys::path::append(Path, File->getFilename());
  return {Path.str().str(), Line, 1};
}

Record &Record::text(StringRef Key, StringRef Value) {
  if (!Value.empty())
    Arguments.emplace_back(Key, Value);
  return *this;
}

Record &Record::number(StringRef Key, uint64_t Value) {
  return text(Key, Value ? utostr(Value) : "");
}

Record &Record::flag(StringRef Key, bool Value) {
  return text(Key, Value ? "true" : "");
}

void Record::write(Function &In, std::optional<uint64_t> Hotness) const {
  if (!recordsEnabled(In.getContext()))
    return;
  OptimizationRemarkAnalysis Remark(PassName, Name,
                                    toRemarkLocation(*In.getParent(), At),
                                    &In.getEntryBlock());
  for (const auto &Argument : Arguments)
    Remark << Argument;
  Remark.setHotness(Hotness);
  In.getContext().getLLVMRemarkStreamer()->emit(Remark);
}

Function *anyDefinition(Module &M) {
  auto Found = find_if(M, [](const Function &F) { return !F.empty(); });
  return Found == M.end() ? nullptr : &*Found;
}

} // namespace must_elide
