//===- SCCPieces.cpp - Following an SCC as it falls apart -----------------===//

#include "llvm-pass/SCCPieces.h"
#include "llvm/ADT/PriorityWorklist.h"

using namespace llvm;

namespace must_elide {

void forEachPiece(LazyCallGraph::SCC &Whole, CGSCCAnalysisManager &AM,
                  LazyCallGraph &CG, CGSCCUpdateResult &UR,
                  PieceVisitor Visit) {
  FunctionAnalysisManager &FAM =
      AM.getResult<FunctionAnalysisManagerCGSCCProxy>(Whole, CG).getManager();
  auto QueuedBefore = std::exchange(UR.CWorklist, {});
  // Unlike its SCC, a node outlasts a merge with a later piece.
  LazyCallGraph::Node &InFirstPiece = *Visit(Whole).begin();

  SmallVector<LazyCallGraph::SCC *> Visited;
  while (!UR.CWorklist.empty()) {
    LazyCallGraph::SCC &Piece = *UR.CWorklist.pop_back_val();
    if (UR.InvalidatedSCCs.contains(&Piece))
      continue;
    AM.getResult<FunctionAnalysisManagerCGSCCProxy>(Piece, CG).updateFAM(FAM);
    Visited.push_back(&Visit(Piece));
  }

  UR.CWorklist = std::move(QueuedBefore);
  for (LazyCallGraph::SCC *Piece : reverse(Visited))
    UR.CWorklist.insert(Piece);
  // The passes that follow in this visit run on the first piece.
  if (UR.UpdatedC)
    UR.UpdatedC = CG.lookupSCC(InFirstPiece);
}

} // namespace must_elide
