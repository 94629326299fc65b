//===- FrameTable.h - The distinct frames of a build ----------------------===//
//
// The distinct frames of a build, and which of them an elided call holds.
//
//===----------------------------------------------------------------------===//

#ifndef MUST_ELIDE_REPORT_FRAMETABLE_H
#define MUST_ELIDE_REPORT_FRAMETABLE_H

#include "Report.h"

#include "llvm/ADT/DenseMap.h"

#include <map>

namespace must_elide::report {

class FrameTable {
public:
  /// \p Units must outlive the table.
  explicit FrameTable(llvm::ArrayRef<Unit> Units);

  /// Largest first, with their slots linked.
  std::vector<Frame> frames() const;

  /// The index in frames() of the callee of \p Call, which that unit recorded.
  std::optional<size_t> calleeOf(const ElidedCall &Call,
                                 size_t UnitIndex) const;

private:
  /// Static functions of different units may have one symbol, and one function
  /// may have a different layout in each unit, or be recycled in only some. The
  /// order puts the largest first.
  using Key = std::tuple<uint64_t, llvm::StringRef, Location, uint64_t, bool>;

  struct Entry {
    Frame Layout;
    /// The unit whose symbols the slots use.
    size_t FirstUnit;
    size_t Index;
  };

  using BySymbol = llvm::DenseMap<llvm::StringRef, const Entry *>;

  std::map<Key, Entry> Entries;
  std::vector<BySymbol> InUnit;
  /// The largest frame that any unit gives each symbol.
  BySymbol InBuild;
};

} // namespace must_elide::report

#endif // MUST_ELIDE_REPORT_FRAMETABLE_H
