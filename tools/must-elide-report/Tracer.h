//===- Tracer.h - Following a call to its frames --------------------------===//
//
// A unit's remark knows neither what a callee in another unit does, nor who
// calls a forwarder. The tracer follows each call of the surveys through the
// hops of forwarders, and into the functions that it can reach in any unit.
// A hop is a call whose result a plain function returns; it counts as a part of
// the calls that lead to it.
//
//===----------------------------------------------------------------------===//

#ifndef MUST_ELIDE_REPORT_TRACER_H
#define MUST_ELIDE_REPORT_TRACER_H

#include "Records.h"

#include "llvm/ADT/ArrayRef.h"
#include "llvm/ADT/SmallVector.h"
#include "llvm/ADT/StringMap.h"

#include <set>

namespace must_elide::report {

/// The cause of a call that has no policy, macro or marked type.
inline constexpr llvm::StringLiteral UntrackedCause = "Untracked";

/// A frame with no slot that a call leads to.
struct Ending : Outcome {
  /// The hop or the function that decides where it goes, if that is not the
  /// call itself.
  std::string Via = "";
  Location ViaWhere = {};
};

using Endings = llvm::SmallVector<Ending, 1>;

class Tracer {
public:
  /// \p Units must outlive the tracer.
  explicit Tracer(llvm::ArrayRef<Unit> Units);

  /// Where the frames of \p Call, which is no hop, go. Empty if they have
  /// slots, or if it starts no coroutine.
  Endings trace(const Unit &In, const SurveyedCall &Call);

  /// To be called when all calls are traced, and before accountsFor.
  void reachPublishedHops();

  /// Whether the missed remark with \p Cause about \p Hop says nothing that the
  /// traces have not.
  bool accountsFor(const Unit &In, const SurveyedCall &Hop,
                   llvm::StringRef Cause) const;

private:
  struct Definition {
    const Unit *In = nullptr;
    const SurveyedFunction *Function = nullptr;

    const Publication *publication() const;
  };
  /// An inline function's hop is the same in each unit, so only a local one has
  /// its unit here. The rest is its function, its callee and a cause.
  using HopKey =
      std::tuple<const Unit *, std::string, std::string, std::string>;

  static HopKey keyOf(const Unit &In, const SurveyedCall &Hop,
                      llvm::StringRef Cause);
  Definition find(const Unit &From, const std::string &Symbol) const;
  std::vector<Definition> calleesOf(const Unit &In,
                                    const SurveyedCall &Call) const;
  bool holdsStack(const Unit &In, uint64_t Id) const;
  Endings follow(const Unit &In, const SurveyedCall &Call, const Outcome *Fate);
  Endings followHops(Definition Forwarder, llvm::StringRef Variant);
  Endings join(const Unit &In, const SurveyedCall &Call, const Outcome &Fate);
  Endings enter(Definition Callee, const Unit &From, const Outcome &Fate);

  llvm::ArrayRef<Unit> Units;
  llvm::StringMap<Definition> Exported;
  llvm::StringMap<std::vector<Definition>> BySignature;
  std::map<const SurveyedFunction *, std::vector<const SurveyedCall *>> Hops;
  std::set<std::pair<const Unit *, uint64_t>> Bounded;
  /// The recycled coroutines whose frames are too large to be kept.
  std::set<const SurveyedFunction *> NeverKept;
  /// The types that some coroutine of the build returns.
  std::set<llvm::StringRef> TypesInUse;

  using Visit = std::pair<const SurveyedFunction *, std::string>;
  /// Has no value while the visit goes on.
  std::map<Visit, std::optional<Endings>> Visited;
  /// The visits of the current trace, and whether it has met a cycle.
  std::vector<Visit> Recent;
  bool MetCycle = false;

  std::set<HopKey> Traced, Reached;
};

} // namespace must_elide::report

#endif // MUST_ELIDE_REPORT_TRACER_H
