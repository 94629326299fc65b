//===- PrintText.cpp - The report for a terminal --------------------------===//

#include "Print.h"

#include "llvm/ADT/BitVector.h"
#include "llvm/ADT/STLExtras.h"
#include "llvm/Support/FormatVariadic.h"

#include <algorithm>
#include <cmath>

using namespace llvm;

namespace must_elide::report {

static std::string describe(const Location &Where) {
  if (Where.File.empty())
    return "<unknown>";
  return formatv("{0}:{1}:{2}", Where.File, Where.Line, Where.Column);
}

static std::string counted(size_t Count, StringRef Noun) {
  return formatv("{0} {1}{2}", Count, Noun, Count == 1 ? "" : "s");
}

namespace {

/// Draws a frame and those nested in it, one to a row. A row's bar is the part
/// of the outermost frame that it takes, so slots that share storage line up.
///
///     400  ████████████████████  serve  app.cpp:9:6
///      80  ████················  ├─ own state
///     320  ····████████████████  └─ parse  app.cpp:11:12
class TreePrinter {
public:
  TreePrinter(ArrayRef<Frame> Frames, unsigned MaxDepth, raw_ostream &OS)
      : Frames(Frames), MaxDepth(MaxDepth), OS(OS), Drawn(Frames.size()) {}

  /// Whether an earlier tree shows what this frame is made of.
  bool isDrawn(size_t Index) const { return Drawn[Index]; }

  void printTree(size_t Index) {
    const Frame &Root = Frames[Index];
    RootBytes = std::max<uint64_t>(Root.Bytes, 1);
    startRow(0, Root.Bytes)
        << Root.Coroutine << "  " << describe(Root.Where) << '\n';
    printParts(Index, 0, "", 1);
  }

private:
  static constexpr long BarWidth = 20;

  long column(uint64_t Byte) const {
    return std::lround(double(std::min(Byte, RootBytes)) / double(RootBytes) *
                       BarWidth);
  }

  raw_ostream &startRow(uint64_t Start, uint64_t Bytes) {
    long First = std::min(column(Start), BarWidth - 1);
    long Last = std::max(column(Start + Bytes), First + 1);
    OS << formatv("{0,9}  ", Bytes);
    for (long Column = 0; Column < BarWidth; ++Column)
      OS << (First <= Column && Column < Last ? "█" : "·");
    return OS << "  ";
  }

  void printParts(size_t Index, uint64_t Start, const std::string &Indent,
                  unsigned Depth) {
    const Frame &F = Frames[Index];
    Drawn.set(Index);
    if (!F.Forwards && !F.Slots.empty())
      startRow(Start, F.ownBytes()) << Indent << "├─ own state\n";

    for (const Slot &S : F.Slots) {
      bool IsLast = &S == &F.Slots.back();
      uint64_t SlotStart = Start + F.ownBytes() + S.Call.Offset;
      startRow(SlotStart, S.Call.Bytes)
          << Indent << (IsLast ? "└─ " : "├─ ") << S.Call.Callee << "  "
          << describe(S.Call.Where) << (S.Shared ? " (shared)" : "");

      bool Expand = false;
      if (S.Contents) {
        const Frame &Callee = Frames[*S.Contents];
        OS << (Callee.Forwards ? " (forwards)" : "");
        if (Callee.Slots.empty())
          Drawn.set(*S.Contents);
        else if (isDrawn(*S.Contents))
          OS << " (as above)";
        else if (Depth >= MaxDepth)
          OS << " (...)";
        else
          Expand = true;
      }
      OS << '\n';
      if (Expand)
        printParts(*S.Contents, SlotStart, Indent + (IsLast ? "   " : "│  "),
                   Depth + 1);
    }
  }

  ArrayRef<Frame> Frames;
  unsigned MaxDepth;
  raw_ostream &OS;
  BitVector Drawn;
  uint64_t RootBytes = 1;
};

} // namespace

static void printAllocatingCalls(const Report &R, raw_ostream &OS) {
  OS << (R.Allocating.empty() ? "No recorded call allocates.\n"
                              : "Calls that still allocate:\n");
  for (const AllocatingCall &Call : R.Allocating) {
    OS << "\n  " << describe(Call.Where) << ": " << Call.Callee
       << ", called by " << Call.Caller;
    if (Call.Units > 1)
      OS << " (in " << Call.Units << " units)";
    OS << "\n    " << Call.Cause << ": " << Call.Reason << '\n';
  }
  for (const std::string &Name : R.UnmatchedNames)
    OS << "\n'" << Name << "' matches nothing in any unit.\n";
}

static void printLargeFrames(const Report &R, TreeLimits Limits,
                             raw_ostream &OS) {
  auto Largest = find_if(R.Frames, [](const Frame &F) { return !F.Forwards; });
  if (Largest == R.Frames.end())
    return;
  if (Largest->Bytes < Limits.MinBytes) {
    OS << "\nNo frame has " << Limits.MinBytes << " bytes; the largest has "
       << Largest->Bytes << ". See --min-bytes.\n";
    return;
  }

  OS << "\nFrames of " << Limits.MinBytes << " bytes or more:\n";
  TreePrinter Trees(R.Frames, Limits.Depth, OS);
  for (auto [Index, F] : enumerate(R.Frames)) {
    if (F.Forwards || F.Bytes < Limits.MinBytes || Trees.isDrawn(Index))
      continue;
    OS << '\n';
    Trees.printTree(Index);
  }
}

void printText(const Report &R, TreeLimits Limits, raw_ostream &OS) {
  printAllocatingCalls(R, OS);
  printLargeFrames(R, Limits, OS);
  OS << '\n'
     << counted(R.Units, "unit") << ": " << counted(R.ElidedCalls, "call")
     << " elided, " << R.Allocating.size() << " not elided.\n";
}

} // namespace must_elide::report
