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
  TreePrinter(ArrayRef<Frame> Frames, TextLimits Limits, raw_ostream &OS)
      : Frames(Frames), Limits(Limits), OS(OS), Drawn(Frames.size()) {}

  /// Whether an earlier tree shows what this frame is made of.
  bool isDrawn(size_t Index) const { return Drawn[Index]; }

  void printTree(size_t Index) {
    const Frame &Root = Frames[Index];
    RootBytes = Root.Bytes;
    startRow(0, Root.Bytes)
        << Limits.name(Root.Coroutine) << "  " << describe(Root.Where)
        << (Root.Recycled ? " (recycled)" : "") << '\n';
    printParts(Index, 0, "", 1);
  }

private:
  raw_ostream &startRow(uint64_t Start, uint64_t Bytes) {
    return OS << formatv("{0,9}  {1}  ", Bytes, bar(Start, Bytes, RootBytes));
  }

  /// The variables that get rows of their own. Those of a small frame inside
  /// another would only crowd the tree.
  ArrayRef<Part> variablesOf(const Frame &F, unsigned Depth) const {
    constexpr size_t MaxRows = 6;
    if (Depth != 1 && F.ownBytes() < Limits.MinBytes)
      return {};
    return ArrayRef(F.Parts).take_front(MaxRows).take_while([&](const Part &P) {
      return P.Bytes >= 16 && P.Bytes >= F.ownBytes() / 32;
    });
  }

  void printVariables(const Frame &F, ArrayRef<Part> Shown, uint64_t Start,
                      const std::string &Indent) {
    uint64_t Other = F.OtherBytes;
    for (const Part &P : drop_begin(F.Parts, Shown.size()))
      Other += P.Shared ? 0 : P.Bytes;
    Other = std::min(Other, F.ownBytes());

    for (const Part &P : Shown)
      startRow(Start + P.Start, P.Bytes)
          << Indent << (Other || &P != &Shown.back() ? "├─ " : "└─ ")
          << Limits.name(describe(P))
          << (P.Where.File.empty() ? "" : "  " + describeLine(P.Where))
          << (P.Shared ? " (shared)" : "") << '\n';
    if (Other)
      startRow(Start + F.ownBytes() - Other, Other) << Indent << "└─ other\n";
  }

  void printParts(size_t Index, uint64_t Start, const std::string &Indent,
                  unsigned Depth) {
    const Frame &F = Frames[Index];
    Drawn.set(Index);
    if (!F.Forwards && !F.Slots.empty())
      startRow(Start, F.ownBytes()) << Indent << "├─ own state\n";
    if (ArrayRef<Part> Shown = variablesOf(F, Depth); !Shown.empty())
      printVariables(F, Shown, Start,
                     F.Slots.empty() ? Indent : Indent + "│  ");

    for (const Slot &S : F.Slots) {
      bool IsLast = &S == &F.Slots.back();
      uint64_t SlotStart = Start + F.ownBytes() + S.Call.Offset;
      startRow(SlotStart, S.Call.Bytes)
          << Indent << (IsLast ? "└─ " : "├─ ") << Limits.name(S.Call.Callee)
          << "  " << describe(S.Call.Where) << (S.Shared ? " (shared)" : "")
          << describeBound(S.Call, S.Contents, Frames);

      bool Expand = false;
      if (S.Contents) {
        const Frame &Callee = Frames[*S.Contents];
        OS << (Callee.Forwards ? " (forwards)" : "");
        if (Callee.Slots.empty() && variablesOf(Callee, Depth + 1).empty())
          Drawn.set(*S.Contents);
        else if (isDrawn(*S.Contents))
          OS << " (as above)";
        else if (Depth >= Limits.Depth)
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
  TextLimits Limits;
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
  TreePrinter Trees(R.Frames, Limits, OS);
  for (auto [Index, F] : enumerate(R.Frames)) {
    if (F.Forwards || F.Bytes < Limits.MinBytes || Trees.isDrawn(Index))
      continue;
    OS << '\n';
    Trees.printTree(Index);
  }
}

} // namespace must_elide::report
