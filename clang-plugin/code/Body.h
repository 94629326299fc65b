//===- Body.h - The code of one function, as code generation sees it ------===//
//
// Clang's tree has no links to parents, holds code that is never evaluated, and
// shares nodes: a default argument is one node for all its uses. A Body has a
// node for each time that an expression is evaluated, and knows its block. Only
// the elements of an array that are plain data (PlainData.h) have none.
//
//===----------------------------------------------------------------------===//

#ifndef MUST_ELIDE_CLANG_PLUGIN_CODE_BODY_H
#define MUST_ELIDE_CLANG_PLUGIN_CODE_BODY_H

#include "clang/AST/Decl.h"
#include "clang/AST/ExprCXX.h"
#include "clang/AST/StmtCXX.h"
#include "llvm/ADT/DenseMap.h"
#include "llvm/ADT/SmallPtrSet.h"
#include <deque>

namespace must_elide {

struct Node;

/// A block, or the part of a loop's header that each iteration evaluates anew.
struct Block {
  Block *Parent = nullptr;
  /// The statement that a scope can be wrapped around. Null if there is none,
  /// or if a jump enters it; slots then belong to the parent.
  const Node *Statement = nullptr;

  bool isWithin(const Block *Outer) const;
};

/// One use of a statement or an expression.
struct Node {
  clang::Stmt *S = nullptr;
  /// Where the parent or the variable holds S, if Clang gives that address.
  clang::Stmt **Holder = nullptr;
  Node *Parent = nullptr;
  Block *In = nullptr;
  /// The variable that S initialises.
  const clang::VarDecl *Initializes = nullptr;
  /// The initialiser of a member or a base that S is.
  const clang::CXXCtorInitializer *InitializesMember = nullptr;
  /// Position in the order of the source.
  unsigned Index = 0;
};

/// How long a slot lasts.
struct Lifetime {
  const Block *In = nullptr;
  /// The position of its call if a goto may repeat that, and otherwise 0.
  unsigned Since = 0;
};

class Body {
public:
  /// \p Owner is the definition of a function, a global variable, a block or
  /// an OpenMP reduction.
  explicit Body(clang::Decl &Owner);
  Body(const Body &) = delete;
  Body &operator=(const Body &) = delete;

  clang::FunctionDecl *function() const {
    return llvm::dyn_cast<clang::FunctionDecl>(&Owner);
  }
  /// Null unless this is a coroutine.
  clang::CoroutineBodyStmt *coroutine() const;

  /// The function's body as it is written, without what a coroutine adds.
  const Node &statements() const;

  /// The last node of \p S, if it has any.
  Node *nodeOf(const clang::Stmt *S) const;

  /// The uses of a variable, a binding, an opaque value, or for null `this`.
  llvm::ArrayRef<Node *> uses(const void *Entity) const;

  bool declares(const clang::VarDecl &Var) const { return Locals.count(&Var); }

  Lifetime slotOf(const Node &Call) const {
    return {Call.In, Call.Index < LastBackwardJump ? Call.Index : 0};
  }
  Lifetime lifetimeOf(const clang::VarDecl &Local) const {
    return {Locals.at(&Local).In};
  }

  /// Whether \p Local is still there when \p Slot ends or is reused.
  bool outlives(const clang::VarDecl &Local, Lifetime Slot) const;

  clang::Decl &Owner;
  /// The function's body.
  clang::Stmt *Root = nullptr;
  std::deque<Node> Nodes;

private:
  class Builder;
  struct Local {
    Block *In;
    unsigned Index;
  };

  std::deque<Block> Blocks;
  /// Filled when first asked, which it never is for most code.
  mutable llvm::DenseMap<const clang::Stmt *, Node *> NodeOf;
  llvm::DenseMap<const void *, llvm::SmallVector<Node *, 2>> Uses;
  llvm::DenseMap<const clang::VarDecl *, Local> Locals;
  /// The labels that a goto jumps back to, and the last such goto.
  llvm::SmallVector<unsigned, 0> LoopLabels;
  unsigned LastBackwardJump = 0;
};

/// Builds each Body once.
class Bodies {
public:
  Body &of(clang::Decl &Owner);

private:
  llvm::DenseMap<clang::Decl *, std::unique_ptr<Body>> Built;
};

/// The declaration of \p F that has its body, if there is one.
clang::FunctionDecl *definitionOf(const clang::FunctionDecl *F);

clang::QualType typeOf(const clang::TypeDecl &D);

/// Whether \p Parent yields the very object or value of its operand \p Child.
bool passesOn(const clang::Stmt &Parent, const clang::Stmt &Child);

/// The same, or a temporary that holds the operand, or a base of it.
bool yieldsObjectOf(const clang::Stmt &Parent, const clang::Stmt &Child);

const Node &fullExpressionOf(const Node &N);

/// Whether the value of \p N is what a `return` returns.
bool isReturnOperand(const Node &N);

} // namespace must_elide

#endif // MUST_ELIDE_CLANG_PLUGIN_CODE_BODY_H
