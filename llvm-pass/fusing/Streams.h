//===- Streams.h - Running a chain of asynchronous generators -------------===//
//
// A generator is entered many times, and may itself await another that it was
// given: `mask(scale(rows()))` has three *stages*, whose slots all lie in the
// frame of their consumer. The stream function holds one copy of each, and the
// consumer inlines it as it would a start function. A transfer between stages
// becomes a jump:
//
//   if (next == stage && stage.resume == f.resume)
//     switch (stage.index) { case K: goto resume_point_K_of_f; ... }
//   musttail next.resume(next)
//
// That does what the transfer would, whatever `next` is. A stage is guessed to
// transfer down to the stage whose handle it holds (StoredAddresses.h), or else
// up to the one that first came down to it. The two ways have a switch each,
// with just the resume points that are expected there, so that they do not
// meet.
//
//===----------------------------------------------------------------------===//

#ifndef MUST_ELIDE_LLVM_PASS_FUSING_STREAMS_H
#define MUST_ELIDE_LLVM_PASS_FUSING_STREAMS_H

#include "llvm-pass/fusing/StoredAddresses.h"

namespace must_elide {

struct StreamStage {
  /// Where its slot is.
  FieldAddress At;
  llvm::Function *Resume;
  /// A copy of that, whose stack is fixed.
  llvm::Function *Body;
  /// The resume point that its ramp leaves it at, if that is known.
  std::optional<uint64_t> First;
  /// Those that only its own children resume it at.
  llvm::ArrayRef<uint64_t> OwnAwaits;
};

struct Stream {
  /// Takes the frame of the first stage. It returns null where a stage
  /// suspends, and the next frame where the first one transfers up.
  llvm::Function *Start;
  /// For each stage, whether it is in the function.
  llvm::SmallVector<bool> Holds;
};

/// All \p Stages lie in one object, whose stores \p Known has learnt. The first
/// is the one that the consumer awaits. Fails if one cannot be inlined.
std::optional<Stream> createStream(llvm::ArrayRef<StreamStage> Stages,
                                   const StoredAddresses &Known);

/// Any other transfer stays a placeholder, so that it does not join the way
/// back to the consumer. This makes those that are inlined in \p F transfers
/// again, or returns if \p F is a variant.
void finishLeavingStreams(llvm::Function &F);

} // namespace must_elide

#endif // MUST_ELIDE_LLVM_PASS_FUSING_STREAMS_H
