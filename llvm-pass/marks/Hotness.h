//===- Hotness.h - How often a profile says that calls run ----------------===//
//
// With a profile from -fprofile-instr-generate, Clang puts the counts in the IR
// that it emits. With one from -fprofile-generate or from sampling, a pass
// loads them after the marks are lowered. The remarks wait until then, and each
// call is found again by its debug location, which survives even if it is
// inlined.
//
//===----------------------------------------------------------------------===//

#ifndef MUST_ELIDE_LLVM_PASS_MARKS_HOTNESS_H
#define MUST_ELIDE_LLVM_PASS_MARKS_HOTNESS_H

#include "llvm/ADT/DenseMap.h"
#include "llvm/ADT/StringMap.h"
#include "llvm/IR/InstrTypes.h"
#include "llvm/IR/ValueHandle.h"
#include <functional>
#include <memory>

namespace llvm {
class PassBuilder;
} // namespace llvm

namespace must_elide {

/// Does nothing, and holds nothing back, unless hotness is asked for.
class Hotness {
public:
  /// Lets \p Self wait for a profile that the pipeline of \p PB loads.
  static void follow(const std::shared_ptr<Hotness> &Self,
                     llvm::PassBuilder &PB);

  /// Counts the runs of \p Calls, which are all in one function, under their
  /// keys. Calls with the same key are added up.
  using KeyedCall = std::pair<llvm::CallBase *, std::string>;
  void watch(llvm::ArrayRef<KeyedCall> Calls);

  /// Calls \p Use with the runs under \p Key, now or once the profile is
  /// loaded. If \p F is gone by then, \p Use gets another function.
  using User = std::function<void(llvm::Function &, std::optional<uint64_t>)>;
  void whenKnown(llvm::Function &F, std::string Key, User Use);

private:
  struct Waiter {
    llvm::WeakVH In;
    std::string Key;
    User Use;
  };

  using Place = std::tuple<const llvm::DISubprogram *, unsigned, unsigned>;

  static Place placeOf(const llvm::DILocation &At);
  void countAwaited(llvm::Function &F);
  void stopWaiting(llvm::Module &M);

  llvm::StringMap<uint64_t> Runs;
  /// The keys of the calls that wait for a profile.
  llvm::DenseMap<Place, llvm::SmallVector<std::string, 1>> Awaited;
  std::vector<Waiter> Waiters;
  bool CanWait = false;
  /// What the profile's loader adds to a count to make it a branch weight.
  uint32_t Bias = 1;
};

} // namespace must_elide

#endif // MUST_ELIDE_LLVM_PASS_MARKS_HOTNESS_H
