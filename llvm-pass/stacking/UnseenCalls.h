//===- UnseenCalls.h - Calls whose callee is known at run time ------------===//
//
// A call on the frame stack keeps the ordinary call for all that may go wrong:
//
//   entry = find(callee)
//   if (!entry) goto ordinary
//   if (room is too small) {
//     if (the next segment is too, and no other can be had) goto ordinary
//     room = the next segment
//   }
//   entry(arguments..., room.end, room.top)
//
// Most calls hold only the tests. If those fail they call a detour, which has
// the type of an entry, does the rest, and serves all calls like them.
//
//===----------------------------------------------------------------------===//

#ifndef MUST_ELIDE_LLVM_PASS_STACKING_UNSEENCALLS_H
#define MUST_ELIDE_LLVM_PASS_STACKING_UNSEENCALLS_H

#include "llvm-pass/stacking/Lender.h"

namespace must_elide {

/// Where a call on the frame stack leads.
struct StackCallee {
  /// The ramp of a visible coroutine, and the bytes that its frame takes. Null
  /// if the callee's descriptor has to say.
  llvm::Function *Ramp = nullptr;
  llvm::Value *Bytes = nullptr;
  RoomUse Use = RoomUse::None;
};

/// Rewrites the calls of one module.
class StackCalls {
public:
  explicit StackCalls(Segments &Memory) : Memory(Memory) {}

  /// Makes \p Call take its frame from the room in \p From where it can. If no
  /// segment can be had, it throws; or, \p Quietly, it is made as it was.
  void rewrite(llvm::CallBase &Call, const StackCallee &Callee,
               const Loan &From, bool Quietly);

private:
  void expand(llvm::CallBase &Call, const StackCallee &Callee, const Loan &From,
              bool Quietly);
  void expandUsualCase(llvm::CallBase &Call, const Loan &From, bool Quietly);
  llvm::Function &detourFor(llvm::CallBase &Call, bool Quietly);

  Segments &Memory;
  llvm::DenseMap<std::tuple<llvm::FunctionType *, llvm::AttributeList,
                            llvm::CallingConv::ID, unsigned>,
                 llvm::Function *>
      Detours;
};

/// Gives the indirect \p Call a twin for a callee whose descriptor has at most
/// \p Bytes, and returns the twin and that callee's entry.
std::pair<llvm::CallBase *, llvm::Value *> forkForBound(llvm::CallBase &Call,
                                                        uint64_t Bytes);

} // namespace must_elide

#endif // MUST_ELIDE_LLVM_PASS_STACKING_UNSEENCALLS_H
