//===- Baseline.h - Comparing a build with an earlier report --------------===//
//
// Edits move lines, and checkouts have different paths. So a call is known by
// its caller and its callee, and a frame by its symbol. Where a caller calls
// one callee several times, it is their number that must not grow.
//
//===----------------------------------------------------------------------===//

#ifndef MUST_ELIDE_REPORT_BASELINE_H
#define MUST_ELIDE_REPORT_BASELINE_H

#include "Report.h"

#include "llvm/ADT/StringMap.h"

namespace must_elide::report {

/// How much a frame may grow.
struct Margin {
  uint64_t Amount = 0;
  bool IsPercent = false;

  /// Reads `BYTES` or `PERCENT%`.
  static llvm::Expected<Margin> parse(llvm::StringRef Text);
  bool allows(uint64_t Before, uint64_t Now) const;
};

struct GrownFrame {
  const Frame *Now;
  uint64_t Before;
};

class Baseline {
public:
  /// Reads what `--json` has written to \p Path.
  static llvm::Expected<Baseline> read(llvm::StringRef Path);

  bool hasAllCalls() const { return AllCalls; }

  /// Those of \p Calls that the baseline lacks, or did not have on the heap.
  std::vector<const AllocatingCall *>
  newCalls(llvm::ArrayRef<const AllocatingCall *> Calls) const;

  /// \p Frames come largest first.
  std::vector<GrownFrame> grownFrames(llvm::ArrayRef<Frame> Frames,
                                      Margin Allowed) const;

private:
  std::vector<AllocatingCall> Known;
  /// For each symbol, largest first.
  llvm::StringMap<std::vector<uint64_t>> Sizes;
  bool AllCalls = false;
};

} // namespace must_elide::report

#endif // MUST_ELIDE_REPORT_BASELINE_H
