//===- CoroutineTypes.h - The types that coroutines return ----------------===//

#ifndef MUST_ELIDE_CLANG_PLUGIN_RECORDING_COROUTINETYPES_H
#define MUST_ELIDE_CLANG_PLUGIN_RECORDING_COROUTINETYPES_H

#include "clang-plugin/deciding/FrameStackRule.h"
#include "llvm-pass/marks/Record.h"
#include <map>

namespace must_elide {

/// The coroutine types of a unit, with what a user needs to choose their flags.
class CoroutineTypes {
public:
  explicit CoroutineTypes(const clang::ASTContext &Context)
      : Stack(FrameStackMode::Auto, Context) {}

  /// Returns the name under which an option knows \p Result.
  std::string add(clang::QualType Result, const clang::CXXRecordDecl &Promise);

  /// Whether a function that returns \p Result could be a coroutine.
  bool includes(clang::QualType Result);

  /// Whether the frame stack takes such coroutines only if told to take all.
  bool hasOwnAllocator(const clang::CXXRecordDecl &Promise) {
    return Stack.hasOwnAllocator(Promise);
  }

  void record(const Options &Opts, std::vector<Record> &Into) const;

private:
  struct Facts {
    /// Null for a type that is no class, which no option can name.
    const clang::CXXRecordDecl *Class = nullptr;
    bool HasOwnAllocator = false;
  };

  FrameStackRule Stack;
  std::map<std::string, Facts> Types;
  llvm::DenseMap<const clang::CXXRecordDecl *, bool> Included;
};

} // namespace must_elide

#endif // MUST_ELIDE_CLANG_PLUGIN_RECORDING_COROUTINETYPES_H
