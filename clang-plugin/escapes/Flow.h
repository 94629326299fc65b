//===- Flow.h - Following an owner through one function -------------------===//
//
// Flow.cpp follows an expression to what uses it, FlowCalls.cpp through the
// bodies of callees, FlowLibrary.cpp through calls whose bodies it does not
// read, and FlowTargets.cpp from the target of a move to what holds the target.
//
//===----------------------------------------------------------------------===//

#ifndef MUST_ELIDE_CLANG_PLUGIN_ESCAPES_FLOW_H
#define MUST_ELIDE_CLANG_PLUGIN_ESCAPES_FLOW_H

#include "clang-plugin/escapes/Escape.h"
#include "llvm/ADT/DenseSet.h"

namespace must_elide {

/// How an expression relates to the ownership of the frame.
enum class Hold : uint8_t {
  /// Its value owns the frame.
  Owner,
  /// It names, points to or is a view of an owner.
  Reference,
  /// It names the bare handle inside an owner.
  Handle,
  /// It is a copy of that handle, which may have taken the ownership along.
  HandleCopy,
};

/// Whether the value of \p N is what a `return` returns.
bool isReturnOperand(const Node &N);

bool isInStandardLibrary(const clang::Decl &D);

class Flow {
public:
  /// \p Origin is the call whose result is followed. It is null when \p In is a
  /// callee that was handed the owner; all its locals then end soon enough.
  Flow(Bodies &Code, EscapeAnalysis::Knowledge &Known, Body &In,
       const Node *Origin, unsigned Depth = 0)
      : Code(Code), Known(Known), In(In), Origin(Origin), Depth(Depth) {}

  void follow(Node &N, Hold How);
  const Summary &finish();

  /// Whether the owner was moved into anything but the function's result.
  bool wasTransferred() const { return Transferred; }

private:
  /// A chain of calls deeper than this counts as one that cannot be seen into.
  static constexpr unsigned MaxDepth = 128;

  /// A call or a construction.
  struct Invocation {
    Node &Call;
    const clang::FunctionDecl *Function;
    const clang::FunctionDecl *Definition;
    const clang::Expr *Object;
    llvm::ArrayRef<clang::Expr *> Arguments;
  };

  // Flow.cpp
  void step(Node &N, Hold How);
  void stepIntoExpression(Node &N, Node &Parent, Hold How);
  void stepHandle(Node &N);
  void initialize(const clang::VarDecl &Var, Hold How, const Node &Init);
  void returnFrom(const Node &N, Hold How);
  void followUses(const void *Entity, Hold How);
  void followVariable(const clang::VarDecl &Var, Hold How);
  void followAlias(const clang::Expr &Target, Hold How);
  void transfer(Node &Into);
  void detach(const Node &Call);
  void noteHandleTaken();
  void escape(clang::SourceLocation Loc, const llvm::Twine &Note);
  bool moves(Hold How) const {
    return How == Hold::Owner || (How == Hold::HandleCopy && HandleTaken);
  }

  // FlowCalls.cpp
  void stepIntoCall(Node &Argument, Node &Call, Hold How);
  bool stepIntoSpecialMember(const Invocation &I, Node &Argument, Hold How);
  bool isOwnerType(clang::QualType Type) const;
  void stepIntoDestructor(const clang::VarDecl &Var);
  void stepByBody(const Invocation &I, Node &Argument, Hold How);
  void stepIntoLambda(Node &Capture, Node &Lambda, Hold How);
  Summary summarize(const clang::FunctionDecl &Definition,
                    const clang::VarDecl *Given, Hold How);
  void apply(const Summary &S, const Invocation &I);

  // FlowLibrary.cpp
  void stepBySignature(const Invocation &I, Node &Argument, Hold How);
  bool givesOwnerAway(const Invocation &I, const clang::Expr &Given) const;
  void stepIntoCallback(const Invocation &I, const clang::Expr &Callable);

  // FlowTargets.cpp
  void moveInto(const clang::Expr &Target, clang::SourceLocation Loc);
  void moveIntoResultOf(const clang::CallExpr &Call, clang::SourceLocation Loc);
  void moveIntoViewed(llvm::ArrayRef<clang::Expr *> Sources,
                      clang::SourceLocation Loc);
  void moveIntoVariable(const clang::VarDecl *Var, clang::SourceLocation Loc);
  void moveIntoLocal(const clang::VarDecl &Var, clang::SourceLocation Loc);
  void moveThrough(const clang::VarDecl &View, clang::SourceLocation Loc);

  Bodies &Code;
  EscapeAnalysis::Knowledge &Known;
  Body &In;
  const Node *Origin;
  unsigned Depth;

  Summary Result;
  llvm::SmallVector<std::pair<Node *, Hold>> Worklist;
  llvm::DenseSet<std::pair<Node *, unsigned>> Seen;
  llvm::SmallPtrSet<const clang::VarDecl *, 8> Targets;
  /// Reads of the owner's handle. They move it if the handle is also cleared.
  llvm::SmallVector<Node *> HandleReads;
  /// Copies of it that are given to functions, each with the call.
  llvm::SmallVector<std::pair<Node *, Node *>> HandleGifts;
  bool HandleTaken = false;
  bool HandleDestroyed = false;
  bool Transferred = false;
};

} // namespace must_elide

#endif // MUST_ELIDE_CLANG_PLUGIN_ESCAPES_FLOW_H
