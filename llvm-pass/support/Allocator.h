//===- Allocator.h - Where the pass's own blocks come from ----------------===//

#ifndef MUST_ELIDE_LLVM_PASS_SUPPORT_ALLOCATOR_H
#define MUST_ELIDE_LLVM_PASS_SUPPORT_ALLOCATOR_H

#include "llvm/IR/IRBuilder.h"
#include "llvm/Support/Error.h"

namespace must_elide {

/// Emits the calls that allocate and release a segment or a recycled block: to
/// the global operator new and delete, or to the functions of `allocator=`.
class Allocator {
public:
  /// \p Names is `TAKE,GIVE`, or empty. To be made before \p M is optimised.
  Allocator(llvm::Module &M, llvm::StringRef Names);

  /// Fails if the module has something else under one of those names.
  llvm::Error checkDeclarations() const;

  bool isGlobal() const { return Take.empty(); }
  /// Memory may pass between two units only if this is the same in both. It is
  /// empty for the global allocator.
  std::string identity() const { return isGlobal() ? "" : Take + "." + Give; }

  /// The global `operator new(size_t)`.
  llvm::FunctionCallee operatorNew() const;
  llvm::StringRef nameOfNew() const { return New; }

  /// Where there is no memory, this gives null if \p Quietly, and otherwise
  /// throws std::bad_alloc or ends the program. \p Builder must be at the end
  /// of a block, and may be left in another.
  llvm::Value *take(llvm::IRBuilderBase &Builder, llvm::Value &Bytes,
                    bool Quietly) const;
  void give(llvm::IRBuilderBase &Builder, llvm::Value &Block,
            llvm::Value &Bytes) const;

private:
  llvm::FunctionType *takeType() const;
  llvm::FunctionType *giveType() const;
  void fail(llvm::IRBuilderBase &Builder) const;

  llvm::Module &M;
  std::string Take, Give;
  /// The symbols of the global operators on this target.
  std::string New, NoThrowNew, Delete, SizedDelete;
  bool UsesSizedDelete, UsesExceptions;
};

} // namespace must_elide

#endif // MUST_ELIDE_LLVM_PASS_SUPPORT_ALLOCATOR_H
