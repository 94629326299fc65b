//===- Text.cpp - Pieces of the report for a terminal ---------------------===//

#include "Text.h"

#include "llvm/Support/FormatVariadic.h"

#include <algorithm>
#include <cmath>

using namespace llvm;

namespace must_elide::report {

std::string describe(const Location &Where) {
  if (Where.File.empty())
    return "<unknown>";
  return formatv("{0}:{1}:{2}", Where.File, Where.Line, Where.Column);
}

std::string describeLine(const Location &Where) {
  return formatv("{0}:{1}", Where.File, Where.Line);
}

std::string describe(const Variable &V) {
  if (V.Temporary)
    return V.Name.empty() ? "a temporary" : "a temporary " + V.Name;
  // Clang and LLVM give these names.
  if (V.Name == "__coro_frame")
    return "a frame that LLVM has elided";
  if (V.Name == "__promise")
    return "the promise";
  return V.Name.empty() ? "an unnamed variable" : V.Name;
}

std::string describeBound(const ElidedCall &Call,
                          std::optional<size_t> Contents,
                          ArrayRef<Frame> Frames) {
  if (!Call.Bound)
    return "";
  if (!Contents)
    return " (bound)";
  return formatv(" (bound, needs {0})", Frames[*Contents].Bytes);
}

std::string bar(uint64_t Start, uint64_t Bytes, uint64_t Whole) {
  constexpr long Width = 20;
  auto ColumnOf = [&](uint64_t Byte) {
    return Whole ? std::lround(double(std::min(Byte, Whole)) / double(Whole) *
                               Width)
                 : 0;
  };
  long First = std::min(ColumnOf(Start), Width - 1);
  long Last = std::max(ColumnOf(Start + Bytes), First + 1);
  std::string Bar;
  for (long Column = 0; Column < Width; ++Column)
    Bar += First <= Column && Column < Last ? "█" : "·";
  return Bar;
}

} // namespace must_elide::report
