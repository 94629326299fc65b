//===- Unit.h - Deciding and marking the calls of a translation unit ------===//

#ifndef MUST_ELIDE_CLANG_PLUGIN_UNIT_H
#define MUST_ELIDE_CLANG_PLUGIN_UNIT_H

#include "clang-plugin/Awaited.h"
#include "clang-plugin/Escape.h"
#include "clang-plugin/Marker.h"
#include "clang-plugin/Policy.h"
#include "clang-plugin/Reachability.h"

namespace must_elide {

class Unit {
public:
  Unit(clang::Sema &S, clang::ASTContext &Context, const Options &Opts,
       Diagnoser &Diagnose)
      : Context(Context), Opts(Opts), Diagnose(Diagnose), Reachable(Code),
        Policies(S, Diagnose), Awaited(Opts), Escapes(Code), Marks(Context) {}

  /// Takes in the code of \p Roots. This may load more declarations.
  void add(llvm::ArrayRef<clang::Decl *> Roots) { Reachable.addRoots(Roots); }

  /// Decides all calls. Changes nothing in the tree.
  void decideAll();

  /// Marks the calls that the pass needs to know of. Code generation has
  /// already seen the declarations in \p Released.
  void markAll(llvm::ArrayRef<clang::Decl *> Released);

  std::vector<std::string> unmatchedOptions();

private:
  /// One evaluation of a call expression.
  struct Occurrence {
    Body *In;
    Node *N;
  };

  struct Site {
    explicit Site(clang::CallExpr &Call) : Call(Call), Target(Call) {}

    bool needsMark() const { return IsMarked || IsRequested; }

    clang::CallExpr &Call;
    Callee Target;
    llvm::SmallVector<Occurrence, 1> Occurrences;
    Mark Info;
    clang::SourceLocation PolicyLoc;
    std::optional<Escape> Escapes;
    /// How many of its occurrences are awaited.
    unsigned TimesAwaited = 0;
    bool IsMarked = false;
    /// Its function may be asked to apply a macro or the awaited rule to it.
    bool IsRequested = false;
    /// The pass may give it a slot, so its result has been followed.
    bool MayGetSlot = false;
    /// The marked call, once there is one.
    clang::Expr *Written = nullptr;
  };

  Site &siteOf(clang::CallExpr &Call);
  void collect(Body &B);
  void collectMacro(clang::BinaryOperator &Comma);
  void decide(Site &S);
  void allowSlot(Site &S);
  void findFate(Site &S);
  void forwardAlways(Site &Root);
  bool passRequestOn(clang::FunctionDecl &Forwarder);
  clang::SourceLocation userLocation(const Site &S) const;
  void warnIfTooLate(const Site &S,
                     const llvm::SmallPtrSetImpl<clang::Decl *> &Emitted);
  bool isDemanded(const Site &S) const;
  void describe(Site &S);
  void write(Site &S);
  void writeCalls(Body &B);
  void writeScopes(const Site &S);

  clang::ASTContext &Context;
  const Options &Opts;
  Diagnoser &Diagnose;
  Bodies Code;
  Reachability Reachable;
  PolicyEvaluator Policies;
  AwaitedRule Awaited;
  EscapeAnalysis Escapes;
  Marker Marks;

  /// The coroutines whose `must_elide()` says `never`.
  llvm::SmallVector<Body *> Kept;
  std::deque<Site> Sites;
  llvm::DenseMap<clang::CallExpr *, Site *> SiteOf;
  llvm::DenseMap<clang::Decl *, llvm::SmallVector<Site *, 2>> Callers;
  /// The plain functions that return the frame of an `always` call.
  llvm::SmallPtrSet<clang::Decl *, 16> ForwardsAlways;
  /// Whether a plain function returns a call that a request can be passed to.
  llvm::DenseMap<clang::FunctionDecl *, bool> TakesRequests;
};

} // namespace must_elide

#endif // MUST_ELIDE_CLANG_PLUGIN_UNIT_H
