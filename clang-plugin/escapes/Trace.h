//===- Trace.h - Following a frame from one entry -------------------------===//
//
// A trace follows facts through one function, without regard to the order of
// its statements. For a variable or a callee it asks for the summary of another
// trace. Each is made once, so the work is linear in the code. Where traces ask
// for each other, a step is taken again whenever a summary that it used has
// grown.
//
// This file has the bookkeeping. What a step does is in Rules.h, and what a
// proof asks of it in Checks.h.
//
//===----------------------------------------------------------------------===//

#ifndef MUST_ELIDE_CLANG_PLUGIN_ESCAPES_TRACE_H
#define MUST_ELIDE_CLANG_PLUGIN_ESCAPES_TRACE_H

#include "clang-plugin/escapes/Summary.h"
#include "clang-plugin/escapes/Suspension.h"
#include "clang-plugin/escapes/Waiting.h"
#include "llvm/ADT/DenseSet.h"
#include <list>

namespace must_elide {

class Tracer;

class Trace {
public:
  Trace(Tracer &Shared, const Entry &From);

  /// The value of \p N leads to the frame.
  void follow(Node &N, Fact F);
  /// The frame was put in what \p Target names or points to, by \p At.
  void store(const clang::Expr &Target, Fact F, Node &At);
  /// \p N overwrites a kept handle, with null if \p Clears.
  void overwrite(Node &N, bool Clears);
  /// \p N is a neighbour, or points to one. Only a proof follows that.
  void followAddress(Node &N);
  /// Has checkClass run for \p Class, unless that is the library's.
  void checkClassLater(const clang::CXXRecordDecl &Class, const Path *To,
                       Node &At);
  bool isProof() const;
  bool hasFollowed(const Node &N) const { return Followed.contains(&N); }

  Summary ask(const Entry &Other);
  /// An entry in the same function, for the same slot.
  Entry nested(Entry::KindT Kind, Fact F, Node *Start,
               const clang::ValueDecl *Variable = nullptr) const {
    return {Kind, &In, F, Start, Variable, From.Slot};
  }
  /// Takes over all of \p Inner, a trace of this function that \p At leads to.
  void merge(const Summary &Inner, Node &At);

  void report(Risk R, const Finding *F);
  void report(Risk R, const Node &At, const llvm::Twine &Note,
              const llvm::Twine &Advice = "", Hold How = Hold::Kept);
  void doubt(const Node &At, const llvm::Twine &Note) {
    report(Risk::Unknown, At, Note);
  }
  /// A doubt that does not concern a search.
  void doubtInProof(const Node &At, const llvm::Twine &Note) {
    if (isProof())
      doubt(At, Note);
  }
  void addResult(Fact F);
  void addStore(const clang::ParmVarDecl *Through, Fact F);

  // Each of these counts as sure only if \p At is sure to be reached.
  void destroys(Node &At, Certainty How);
  void disposes(Node &At) { Disposals.push_back(&At); }
  void handsBack(Node &At) { Returns.push_back(&At); }
  /// After \p At, what held a handle with no owner may hold another.
  void replaces(Node &At) { Replacements.push_back(&At); }

  Tracer &Shared;
  Paths &Ways;
  const Entry From;
  Body &In;
  Summary Found;

private:
  friend class Tracer;
  struct Step {
    enum KindT : uint8_t {
      Enter,
      Follow,
      Store,
      Overwrite,
      Clear,
      Address,
      CheckClass,
    } Kind;
    Node *At = nullptr;
    const clang::Expr *Target = nullptr;
    Fact F = {};
    const clang::CXXRecordDecl *Class = nullptr;
  };

  void enqueue(const Step &S);
  void take(const Step &S);
  void run();

  std::list<Step> Worklist;
  Step Current = {Step::Enter};
  llvm::DenseSet<std::tuple<unsigned, const Node *, const clang::Expr *,
                            std::pair<const Path *, int>>>
      Seen;
  llvm::SmallPtrSet<const Node *, 4> Followed;
  llvm::DenseSet<std::pair<const clang::CXXRecordDecl *, const Path *>> Classes;
  llvm::SmallVector<Node *, 1> Destructions, Disposals, Returns, Replacements;
  /// The steps of other traces that used this summary when it had SizeTold.
  llvm::SmallVector<std::pair<Trace *, Step>, 1> Askers;
  size_t SizeTold = 0;
  bool IsRunning = false;
};

/// Owns the traces of a translation unit, and what they share.
class Tracer {
public:
  Tracer(Bodies &Code, Goal Aim)
      : Aim(Aim), Code(Code), Ways(Aim), Waits(Code), Suspends(Code) {}

  /// Runs the trace from \p From to its end, and all that it needs.
  const Summary &summarize(const Entry &From);

  const Goal Aim;
  Bodies &Code;
  Paths Ways;
  Waiting Waits;
  Suspension Suspends;

private:
  friend class Trace;
  Trace &traceFrom(const Entry &From);

  using Key = std::tuple<Entry::KindT, const Body *, const Node *,
                         const clang::ValueDecl *, std::pair<const Path *, int>,
                         const Block *, unsigned, unsigned>;
  std::map<Key, std::unique_ptr<Trace>> Traces;
  /// Traces with steps to take again.
  std::deque<Trace *> Stale;
  /// Steps that wait until no trace is running. A destructor that is only half
  /// traced would seem to them not to destroy its coroutine.
  std::deque<std::pair<Trace *, Trace::Step>> Deferred;
  std::deque<Finding> Findings;
};

clang::SourceLocation locationOf(const Node &N);

} // namespace must_elide

#endif // MUST_ELIDE_CLANG_PLUGIN_ESCAPES_TRACE_H
