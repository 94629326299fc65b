//===- Record.h - Records that only the report reads ----------------------===//

#ifndef MUST_ELIDE_LLVM_PASS_MARKS_RECORD_H
#define MUST_ELIDE_LLVM_PASS_MARKS_RECORD_H

#include "llvm-pass/marks/Mark.h"
#include "llvm/IR/DiagnosticInfo.h"
#include <vector>

namespace must_elide {

inline constexpr const char *PassName = "must-elide";

/// Whether optimisation records are written to a file.
bool recordsEnabled(llvm::LLVMContext &Context);

/// Remarks take their place from debug info, which \p M need not have.
llvm::DiagnosticLocation toRemarkLocation(llvm::Module &M, const Location &At);

/// The start of \p Line in \p File, which \p Scope refers to. The path is
/// spelled as in a mark.
Location locationIn(const llvm::DILocalScope &Scope, const llvm::DIFile *File,
                    unsigned Line);

/// An analysis record that goes to the file, and never to a terminal.
class Record {
public:
  /// \p Name must be a literal.
  explicit Record(llvm::StringRef Name, Location At = {})
      : Name(Name), At(std::move(At)) {}

  /// These leave out an empty text, a zero and a flag that is false.
  Record &text(llvm::StringRef Key, llvm::StringRef Value);
  Record &number(llvm::StringRef Key, uint64_t Value);
  Record &flag(llvm::StringRef Key, bool Value);

  /// A record needs a function with a body to stand in, and any will do.
  void write(llvm::Function &In,
             std::optional<uint64_t> Hotness = std::nullopt) const;

private:
  llvm::StringRef Name;
  Location At;
  std::vector<llvm::DiagnosticInfoOptimizationBase::Argument> Arguments;
};

/// The first function of \p M that has a body, or null.
llvm::Function *anyDefinition(llvm::Module &M);

} // namespace must_elide

#endif // MUST_ELIDE_LLVM_PASS_MARKS_RECORD_H
