//===- MarkReader.h - Reading the marks of a module -----------------------===//

#ifndef MUST_ELIDE_LLVM_PASS_MARKS_MARKREADER_H
#define MUST_ELIDE_LLVM_PASS_MARKS_MARKREADER_H

#include "llvm-pass/marks/Mark.h"
#include "llvm/ADT/MapVector.h"
#include "llvm/IR/InstrTypes.h"
#include "llvm/IR/PassManager.h"
#include "llvm/IR/ValueHandle.h"
#include <optional>
#include <vector>

namespace must_elide {

/// A block or a full-expression, whose end is the end of the slots in it.
struct Scope {
  /// Index of the scope around this one. Scope 0 is the whole function; it has
  /// no markers.
  unsigned Parent = 0;
  bool IsExpression = false;
  llvm::CallBase *Enter = nullptr;
  llvm::SmallVector<llvm::CallBase *, 2> Leaves;
};

struct CallSite {
  Mark Info;
  llvm::CallBase *Marker = nullptr;
  llvm::CallBase *Call = nullptr;
  /// Null for an indirect call.
  llvm::Function *Callee = nullptr;
  unsigned ScopeIndex = 0;
  /// The address of the storage that it is given, if any.
  llvm::WeakTrackingVH Storage = nullptr;
};

struct MarkedFunction {
  llvm::Function *F = nullptr;
  std::vector<Scope> Scopes;
  std::vector<CallSite> Sites;
  /// What callers that cannot see the function are to be offered.
  std::optional<Mark> Published;
  llvm::CallBase *PublishedBy = nullptr;
  /// The compiler has made it, so no message is to speak of it.
  bool IsThunk = false;
  /// Not empty if this coroutine is `never` for callers that do not say
  /// otherwise.
  llvm::SmallVector<llvm::CallBase *, 1> KeepMarkers;
  llvm::SmallVector<llvm::CallBase *, 0> StorageMarkers;
};

using MarkedModule = llvm::MapVector<llvm::Function *, MarkedFunction>;

/// Reads and validates all marks. Changes nothing.
llvm::Expected<MarkedModule> readMarks(llvm::Module &M);

using FunctionMarks = llvm::DenseMap<llvm::Function *, Mark>;

/// Reads and removes the markers that UnmarkedCalls.h describes, of which the
/// rest of the pass knows nothing. Changes nothing if one is malformed.
llvm::Expected<FunctionMarks> takeAllMarkedMarkers(llvm::Module &M);

/// Removes all but the scope markers, leaving the calls as they would be
/// without the plugin.
void stripCallMarkers(MarkedModule &Marked);

/// Removes the declarations of the marker functions, once nothing calls them.
void eraseMarkerDeclarations(llvm::Module &M);

/// print<must-elide>
class CallSitePrinterPass : public llvm::PassInfoMixin<CallSitePrinterPass> {
public:
  explicit CallSitePrinterPass(llvm::raw_ostream &OS) : OS(OS) {}
  llvm::PreservedAnalyses run(llvm::Module &M, llvm::ModuleAnalysisManager &);
  static bool isRequired() { return true; }

private:
  llvm::raw_ostream &OS;
};

} // namespace must_elide

#endif // MUST_ELIDE_LLVM_PASS_MARKS_MARKREADER_H
