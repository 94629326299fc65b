//===- SCCPieces.h - Following an SCC as it falls apart -------------------===//
//
// When a function stops calling another, LLVM may break their SCC into smaller
// ones, its *pieces*. The running pass is left with the piece that holds that
// function, and the inliner and all later passes start again on each of the
// others. A pass that takes one function out of a cycle in each visit thus
// costs time that is quadratic in the size of the cycle.
//
//===----------------------------------------------------------------------===//

#ifndef MUST_ELIDE_LLVM_PASS_SCCPIECES_H
#define MUST_ELIDE_LLVM_PASS_SCCPIECES_H

#include "llvm/Analysis/CGSCCPassManager.h"

namespace must_elide {

/// Changes functions of an SCC, updates the call graph, and returns the SCC
/// that is current after that.
using PieceVisitor =
    llvm::function_ref<llvm::LazyCallGraph::SCC &(llvm::LazyCallGraph::SCC &)>;

/// Calls \p Visit with \p Whole, and then with each SCC that the updates queue:
/// the pieces, callees first, and those of new functions. The pass manager
/// still comes to them afterwards, in the same order.
void forEachPiece(llvm::LazyCallGraph::SCC &Whole,
                  llvm::CGSCCAnalysisManager &AM, llvm::LazyCallGraph &CG,
                  llvm::CGSCCUpdateResult &UR, PieceVisitor Visit);

} // namespace must_elide

#endif // MUST_ELIDE_LLVM_PASS_SCCPIECES_H
