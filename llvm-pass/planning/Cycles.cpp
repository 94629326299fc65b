//===- Cycles.cpp - Frames that would contain themselves ------------------===//

#include "llvm-pass/planning/Cycles.h"
#include "llvm/ADT/SCCIterator.h"

using namespace llvm;

namespace {
struct Node {
  must_elide::Instance *Of = nullptr;
  SmallVector<Node *, 2> Contained;
};
} // namespace

template <> struct llvm::GraphTraits<Node *> {
  using NodeRef = Node *;
  using ChildIteratorType = Node **;
  static NodeRef getEntryNode(Node *N) { return N; }
  // NOLINTBEGIN(readability-identifier-naming): LLVM looks these up.
  static ChildIteratorType child_begin(Node *N) { return N->Contained.begin(); }
  static ChildIteratorType child_end(Node *N) { return N->Contained.end(); }
  // NOLINTEND(readability-identifier-naming)
};

namespace must_elide {

namespace {
/// Instances that all contain each other, and the calls that make it so.
struct Cycle {
  SmallVector<Instance *> Members;
  SmallVector<Decision *> Calls;
};
} // namespace

static std::vector<Cycle> findCycles(Plan &Instances) {
  std::vector<Node> Nodes(Instances.size());
  DenseMap<Instance *, Node *> NodeOf;
  Node Root;
  for (auto [I, N] : zip(Instances, Nodes)) {
    N.Of = &I;
    NodeOf[&I] = &N;
    Root.Contained.push_back(&N);
  }
  for (Node &N : Nodes)
    for (const Decision &D : N.Of->Decisions)
      if (D.Target && N.Of->contains(D))
        N.Contained.push_back(NodeOf[D.Target]);

  std::vector<Cycle> Cycles;
  for (auto SCC = scc_begin(&Root); !SCC.isAtEnd(); ++SCC) {
    if (!SCC.hasCycle())
      continue;
    Cycle &C = Cycles.emplace_back();
    for (Node *N : *SCC)
      C.Members.push_back(N->Of);
    SmallPtrSet<Instance *, 8> Members(C.Members.begin(), C.Members.end());
    for (Instance *I : C.Members)
      for (Decision &D : I->Decisions)
        if (I->contains(D) && Members.contains(D.Target))
          C.Calls.push_back(&D);
  }
  return Cycles;
}

void breakCoroutineCycles(Plan &Instances) {
  for (Request Kind : {Request::Awaited, Request::Always})
    for (const Cycle &C : findCycles(Instances))
      for (Decision *D : C.Calls)
        if (D->Action == Decision::Place && D->Wanted == Kind)
          D->refuse(Cause::Recursive);
}

/// Whether at most one of the frames that \p I forwards is live at a time.
static bool forwardsOneFrame(const Instance *I) {
  return all_of(I->Decisions, [&](const Decision &D) {
    return !I->contains(D) || D.Site->Info.Return == Returned::Operand;
  });
}

void breakForwarderCycles(Plan &Instances) {
  for (const Cycle &C : findCycles(Instances)) {
    if (all_of(C.Members, forwardsOneFrame)) {
      for (Instance *I : C.Members)
        I->CycleLeader = C.Members.front();
    } else {
      for (Decision *D : C.Calls)
        D->refuse(Cause::Recursive);
    }
  }
  assert(
      all_of(findCycles(Instances),
             [](const Cycle &C) { return C.Members.front()->CycleLeader; }) &&
      "a frame would contain itself");
}

} // namespace must_elide
