//===- Explain.h - Telling the user what the plan says --------------------===//

#ifndef MUST_ELIDE_LLVM_PASS_PLANNING_EXPLAIN_H
#define MUST_ELIDE_LLVM_PASS_PLANNING_EXPLAIN_H

#include "llvm-pass/planning/Plan.h"

namespace must_elide {

/// Reports the call sites that will not be elided, but for recursion on the
/// frame stack, and records where the calls to forwarders lead.
void explainPlan(const Plan &Instances, Reporter &Report);

/// Where \p D of \p I stands, for the report.
Holder holderOf(const Instance &I, const Decision &D);

/// How records name the variant \p I. Empty for the function itself.
llvm::StringRef variantName(const Instance &I);

/// For each published function whose bound can never be met, the call that
/// makes it so: the slot of that is in the function's frame, and has to grow
/// whenever the bound is raised. A decorator that awaits the virtual function
/// that it overrides is the usual case.
llvm::DenseMap<const Instance *, const Mark *>
findEndlessBounds(const Plan &Instances);

} // namespace must_elide

#endif // MUST_ELIDE_LLVM_PASS_PLANNING_EXPLAIN_H
