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
// To save code, most call sites hold only the tests. Where one fails they call
// a *detour*: a function of the entry's type that grows the stack or makes the
// ordinary call, and that all call sites with one signature share.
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
  /// Takes the least code, as the call itself has no test.
  void leaveToDetour(llvm::CallBase &Call, const Loan &From, bool Quietly);
  llvm::Function &detourFor(llvm::CallBase &Call, bool Quietly,
                            bool ForEveryCase);

  Segments &Memory;
  llvm::DenseMap<std::tuple<llvm::FunctionType *, llvm::AttributeList,
                            llvm::CallingConv::ID, unsigned, unsigned>,
                 llvm::Function *>
      Detours;
};

/// Copies the indirect \p Call. The copy runs instead if the callee's
/// descriptor asks for at most \p Bytes. Returns the copy, and the entry that
/// it should call.
std::pair<llvm::CallBase *, llvm::Value *> forkForBound(llvm::CallBase &Call,
                                                        uint64_t Bytes);

} // namespace must_elide

#endif // MUST_ELIDE_LLVM_PASS_STACKING_UNSEENCALLS_H
