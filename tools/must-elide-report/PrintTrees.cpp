//===- PrintTrees.cpp - Large frames, drawn for a terminal ----------------===//

#include "Print.h"
#include "Text.h"

#include "llvm/ADT/BitVector.h"
#include "llvm/ADT/STLExtras.h"
#include "llvm/Support/FormatVariadic.h"

using namespace llvm;

namespace must_elide::report {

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
    RootBytes = Root.Bytes;
    startRow(0, Root.Bytes) << Root.Coroutine << "  " << describe(Root.Where)
                            << (Root.Recycled ? " (recycled)" : "") << '\n';
    printParts(Index, 0, "", 1);
  }

private:
  raw_ostream &startRow(uint64_t Start, uint64_t Bytes) {
    return OS << formatv("{0,9}  {1}  ", Bytes, bar(Start, Bytes, RootBytes));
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
          << describe(S.Call.Where) << (S.Shared ? " (shared)" : "")
          << describeBound(S.Call, S.Contents, Frames);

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
  uint64_t RootBytes = 0;
};

} // namespace

void printLargeFrames(const Report &R, TextLimits Limits, raw_ostream &OS) {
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

} // namespace must_elide::report
