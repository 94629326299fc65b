//===- PrintText.cpp - The report for a terminal --------------------------===//

#include "Causes.h"
#include "Print.h"
#include "Suggestions.h"
#include "Text.h"

#include "llvm/ADT/MapVector.h"
#include "llvm/ADT/STLExtras.h"
#include "llvm/ADT/StringExtras.h"
#include "llvm/Support/FormatVariadic.h"

#include <set>

using namespace llvm;

namespace must_elide::report {

static std::string counted(size_t Count, StringRef Noun) {
  return formatv("{0} {1}{2}", Count, Noun, Count == 1 ? "" : "s");
}

static std::string describeUnits(unsigned Units) {
  return Units > 1 ? formatv(" (in {0} units)", Units).str() : "";
}

/// Prints \p Text below the name of a cause, in lines that fit a terminal.
static void printParagraph(StringRef Text, raw_ostream &OS) {
  constexpr size_t Indent = 9, Width = 80 - Indent;
  while (!Text.empty()) {
    size_t End =
        Text.size() <= Width ? Text.size() : Text.rfind(' ', Width + 1);
    if (End == StringRef::npos)
      End = Text.find(' ');
    OS.indent(Indent) << Text.take_front(End) << '\n';
    Text = Text.substr(End).ltrim(' ');
  }
}

/// Names the callees that most calls of \p Group have, since one change to such
/// a function mends them all.
static void printCommonCallees(const Report &R, const CauseGroup &Group,
                               TextLimits Limits, raw_ostream &OS) {
  MapVector<StringRef, size_t> Counts;
  for (size_t Index : Group.Calls)
    ++Counts[R.Allocating[Index].Callee];
  auto Callees = Counts.takeVector();
  erase_if(Callees, [](const auto &Callee) { return Callee.second < 2; });
  if (Callees.empty())
    return;
  sort(Callees, [](const auto &A, const auto &B) {
    return std::tie(B.second, A.first) < std::tie(A.second, B.first);
  });

  std::string Text = "Most common callees: ";
  ListSeparator Comma;
  for (auto [Name, Count] : ArrayRef(Callees).take_front(3))
    Text += formatv("{0}{1} ({2})", StringRef(Comma), Limits.name(Name), Count);
  printParagraph(Text, OS);
}

static void printCause(const Report &R, const CauseGroup &Group,
                       TextLimits Limits, raw_ostream &OS) {
  Explanation Text = explain(Group);
  OS << formatv("\n{0,7}  {1}: {2}\n", Group.Calls.size(), Group.Cause,
                Text.Meaning);
  printParagraph(Text.Advice, OS);
  printCommonCallees(R, Group, Limits, OS);
}

static std::string describeCall(const AllocatingCall &Call, TextLimits Limits) {
  return describe(Call.Where) + ": " + Limits.name(Call.Callee) +
         ", called by " + Limits.name(Call.Caller);
}

static void printHottest(const Report &R, TextLimits Limits, raw_ostream &OS) {
  unsigned Listed = 0;
  for (const AllocatingCall &Call : R.Allocating) {
    if (Call.LivesIn != Fallback::Heap || !Call.Runs.value_or(0))
      continue;
    if (!Listed)
      OS << "On the heap, by runs in the profile:\n\n";
    OS << formatv("{0,12}  ", *Call.Runs) << describeCall(Call, Limits) << " ("
       << Call.Cause << ")\n";
    if (++Listed == Limits.MaxCalls)
      break;
  }
  if (Listed)
    OS << '\n';
}

static size_t countUntracked(const Report &R) {
  size_t Count = 0;
  for (const CoroutineType &Type : R.Types)
    Count += Type.Untracked;
  return Count;
}

static void printTypes(const Report &R, raw_ostream &OS) {
  if (!countUntracked(R))
    return;
  OS << "Coroutine types in use:\n\n  calls  awaited  untracked"
     << (R.HasProfile ? "          runs" : "") << "  type\n";
  for (const CoroutineType &Type : R.Types) {
    OS << formatv("{0,7}  {1,7}  {2,9}", Type.Calls, Type.Awaited,
                  Type.Untracked);
    if (R.HasProfile)
      OS << formatv("  {0,12}", Type.Runs ? utostr(*Type.Runs) : "");
    OS << "  " << Type.Name << '\n';
  }
  if (!R.AllCalls)
    OS << "\n  An untracked call has no policy. --all-calls lists these, and "
          "lets them fail\n  --fail-on-allocation.\n";
  if (!R.Suggestions.empty())
    OS << "\nFlags to try:\n";
  for (const Suggestion &S : R.Suggestions) {
    OS << "\n  " << OptionPrefix << S.Option << '\n';
    printParagraph(S.Why, OS);
  }
  OS << '\n';
}

static void printCalls(const Report &R, const CauseGroup &Group,
                       TextLimits Limits, raw_ostream &OS) {
  ArrayRef<size_t> Listed = Group.Calls;
  if (Limits.MaxCalls)
    Listed = Listed.take_front(Limits.MaxCalls);
  for (size_t Index : Listed) {
    const AllocatingCall &Call = R.Allocating[Index];
    OS << "\n  " << describeCall(Call, Limits) << describeUnits(Call.Units);
    if (Call.Runs)
      OS << " (" << counted(*Call.Runs, "run") << ")";
    OS << "\n    " << Call.Cause << ": " << Call.Reason << '\n';
    if (!Call.Via.empty())
      OS << "    It leads to " << Limits.name(Call.Via) << "  "
         << describe(Call.ViaWhere) << '\n';
  }
  if (size_t Rest = Group.Calls.size() - Listed.size())
    OS << "\n  ... and " << Rest << " more with the cause " << Group.Cause
       << "; --max-calls=0 lists all.\n";
}

static void printAllocatingCalls(const Report &R, TextLimits Limits,
                                 raw_ostream &OS) {
  if (R.Causes.empty())
    OS << (countUntracked(R) ? "No tracked call allocates.\n"
                             : "No recorded call allocates.\n");

  ListSeparator Gap("\n");
  auto Section = [&](StringRef Title, Fallback LivesIn, auto Print) {
    auto Groups = make_filter_range(
        R.Causes, [&](const CauseGroup &G) { return G.LivesIn == LivesIn; });
    if (!Groups.empty())
      OS << Gap << Title << ":\n";
    for_each(Groups, Print);
  };
  auto Summary = [&](const CauseGroup &G) { printCause(R, G, Limits, OS); };
  auto List = [&](const CauseGroup &G) { printCalls(R, G, Limits, OS); };

  Section("On the heap, by cause", Fallback::Heap, Summary);
  Section("On the frame stack, which allocates only as it grows, by cause",
          Fallback::FrameStack, Summary);
  Section("In recycled blocks, which a warm thread does not allocate, by cause",
          Fallback::Recycled, Summary);
  Section("Calls that still allocate", Fallback::Heap, List);
  Section("Calls that the frame stack serves", Fallback::FrameStack, List);
  Section("Calls that are recycled", Fallback::Recycled, List);
}

static void printStorage(const Report &R, TextLimits Limits, raw_ostream &OS) {
  if (R.Storage.empty())
    return;
  OS << "\nStatic and given storage, in bytes used and offered:\n\n";
  uint64_t Static = 0, Thread = 0;
  for (size_t Index : R.Storage) {
    const PlacedCall &Call = R.Elided[Index];
    // Rounded down, so that only storage with no byte to spare is 100%.
    double Percent = Call.Capacity ? 100.0 * Call.Bytes / Call.Capacity : 100;
    OS << formatv("{0,9} of {1,-7} {2} {3,3}%  {4,-6}  ", Call.Bytes,
                  Call.Capacity, bar(0, Call.Bytes, Call.Capacity),
                  unsigned(Percent), nameOf(Call.LivesIn))
       << Limits.name(Call.Callee) << " in " << Limits.name(Call.Caller) << "  "
       << describe(Call.Where) << describeBound(Call, Call.Contents, R.Frames)
       << describeUnits(Call.Units) << '\n';
    Static += Call.LivesIn == Place::Static ? Call.Bytes : 0;
    Thread += Call.LivesIn == Place::Thread ? Call.Bytes : 0;
  }
  // Given storage has no total: one call may fill a whole pool, and several
  // calls may take turns in one storage.
  if (Static || Thread)
    OS << '\n';
  if (Static)
    OS << "  Static slots take " << Static << " bytes.\n";
  if (Thread)
    OS << "  Thread slots take " << Thread << " bytes in each thread.\n";
}

/// One coroutine may have several entries in Report::Frames.
static size_t countRecycledCoroutines(const Report &R) {
  std::set<std::pair<StringRef, Location>> Coroutines;
  for (const Frame &F : R.Frames)
    if (F.Recycled)
      Coroutines.emplace(F.Symbol, F.Where);
  return Coroutines.size();
}

static void printTotals(const Report &R, raw_ostream &OS) {
  auto CallsIn = [&](Fallback LivesIn) -> size_t {
    return count_if(R.Allocating, [&](const AllocatingCall &Call) {
      return Call.LivesIn == LivesIn;
    });
  };
  OS << '\n'
     << counted(R.Units, "unit") << ": " << counted(R.Elided.size(), "call")
     << " elided, " << R.Allocating.size() << " not elided";
  size_t Served = CallsIn(Fallback::FrameStack);
  if (Served)
    OS << ", of which the frame stack serves " << Served;
  if (size_t Recycled = CallsIn(Fallback::Recycled))
    OS << (Served ? " and " : ", of which ") << Recycled
       << (Recycled == 1 ? " is" : " are") << " recycled";
  if (size_t Untracked = countUntracked(R); Untracked && !R.AllCalls)
    OS << "; " << Untracked << " untracked";
  OS << ".\n";
  if (size_t Coroutines = countRecycledCoroutines(R))
    OS << "The heap frames of " << counted(Coroutines, "coroutine")
       << " are recycled.\n";
}

void printText(const Report &R, TextLimits Limits, raw_ostream &OS) {
  printHottest(R, Limits, OS);
  printTypes(R, OS);
  printAllocatingCalls(R, Limits, OS);
  for (const std::string &Name : R.UnmatchedNames)
    OS << "\n'" << Name << "' matches nothing in any unit.\n";
  printStorage(R, Limits, OS);
  printLargeFrames(R, Limits, OS);
  printTotals(R, OS);
}

} // namespace must_elide::report
