//===- Waiting.h - Whether code waits for what it has started -------------===//
//
// A frame that is left with a thread or a detached coroutine is safe if its
// block waits for that to end. This cannot be proved, so the question here is
// whether the block does anything that could: a co_await, or a call that may
// resume a coroutine or block. "No" makes an escape, and "yes" leaves the
// outcome unknown.
//
//===----------------------------------------------------------------------===//

#ifndef MUST_ELIDE_CLANG_PLUGIN_ESCAPES_WAITING_H
#define MUST_ELIDE_CLANG_PLUGIN_ESCAPES_WAITING_H

#include "clang-plugin/code/Body.h"

namespace must_elide {

class Waiting {
public:
  explicit Waiting(Bodies &Code) : Code(Code) {}

  /// Whether \p In may wait between the statement of \p At and the end of \p
  /// Slot, or else its own end. To repeat the call at \p At is not to wait.
  /// With \p On, only the members of that variable count, and its destructor.
  bool waitsAfter(Body &In, const Node &At, std::optional<Lifetime> Slot,
                  const clang::VarDecl *On = nullptr);

  /// Whether \p Function is an await_suspend that leaves it to another
  /// coroutine or a callback to resume the one that awaits.
  bool suspendsUntilDone(const clang::FunctionDecl &Function);

private:
  struct Wait {
    /// The position of its statement.
    unsigned Index;
    const clang::FunctionDecl *Callee;
  };
  /// The last wait, and the last with another callee.
  struct LastWaits {
    void add(Wait Next);
    bool anyAfter(const Node &At) const;
    llvm::SmallVector<Wait, 2> Waits;
  };
  /// By block, and by the variable waited on or null for any.
  using WaitIndex =
      llvm::DenseMap<std::pair<const Block *, const clang::Decl *>, LastWaits>;
  using Callees = llvm::SmallVector<clang::FunctionDecl *, 2>;

  bool mayWait(const Callees &Asked);
  const WaitIndex &waitsIn(Body &In);

  Bodies &Code;
  llvm::DenseMap<const clang::FunctionDecl *, bool> Functions;
  llvm::DenseMap<const Body *, WaitIndex> Indices;
};

} // namespace must_elide

#endif // MUST_ELIDE_CLANG_PLUGIN_ESCAPES_WAITING_H
