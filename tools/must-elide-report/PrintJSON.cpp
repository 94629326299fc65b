//===- PrintJSON.cpp - The report as JSON ---------------------------------===//
//
// Frames are a flat list and refer to each other by index: written out as
// trees, they could take space exponential in the size of the records.
//
//===----------------------------------------------------------------------===//

#include "Causes.h"
#include "Print.h"
#include "Suggestions.h"
#include "Text.h"

#include "llvm/Support/JSON.h"

#include <set>

using namespace llvm;

namespace must_elide::report {

static void writeLocation(json::OStream &J, const Location &Where) {
  if (Where.File.empty())
    return J.attribute("location", nullptr);
  J.attributeObject("location", [&] {
    J.attribute("file", Where.File);
    J.attribute("line", Where.Line);
    J.attribute("column", Where.Column);
  });
}

/// As in the records, a flag is there only where it is true.
static void writeFlag(json::OStream &J, StringRef Key, bool Value) {
  if (Value)
    J.attribute(Key, true);
}

static void writeFallback(json::OStream &J, Fallback LivesIn) {
  writeFlag(J, "frame_stack", LivesIn == Fallback::FrameStack);
  writeFlag(J, "recycled", LivesIn == Fallback::Recycled);
}

static void writeText(json::OStream &J, StringRef Key, StringRef Text) {
  if (!Text.empty())
    J.attribute(Key, Text);
}

static void writeRuns(json::OStream &J, std::optional<uint64_t> Runs) {
  if (Runs)
    J.attribute("runs", *Runs);
}

static void writeCall(json::OStream &J, const AllocatingCall &Call) {
  writeLocation(J, Call.Where);
  J.attribute("callee", Call.Callee);
  J.attribute("caller", Call.Caller);
  J.attribute("cause", Call.Cause);
  J.attribute("reason", Call.Reason);
  J.attribute("units", Call.Units);
  writeFallback(J, Call.LivesIn);
  writeText(J, "obstacle", Call.Obstacle);
  writeRuns(J, Call.Runs);
  if (!Call.Via.empty())
    J.attributeObject("leads_to", [&] {
      writeLocation(J, Call.ViaWhere);
      J.attribute("name", Call.Via);
    });
}

static void writeCause(json::OStream &J, const CauseGroup &Group) {
  Explanation Text = explain(Group);
  J.attribute("cause", Group.Cause);
  writeFallback(J, Group.LivesIn);
  J.attribute("calls", Group.Calls.size());
  J.attribute("meaning", Text.Meaning);
  J.attribute("advice", Text.Advice);
  writeText(J, "obstacle", Group.Obstacle);
  if (Group.Runs)
    writeRuns(J, Group.Runs);
}

static void writeCall(json::OStream &J, const PlacedCall &Call) {
  writeLocation(J, Call.Where);
  J.attribute("callee", Call.Callee);
  J.attribute("caller", Call.Caller);
  J.attribute("rule", Call.Rule);
  J.attribute("place", nameOf(Call.LivesIn));
  J.attribute("bytes", Call.Bytes);
  J.attribute("capacity", Call.Capacity);
  writeFlag(J, "bound", Call.Bound);
  J.attribute("units", Call.Units);
  J.attribute("frame", Call.Contents);
  writeRuns(J, Call.Runs);
}

static void writeSlot(json::OStream &J, const Slot &S) {
  writeLocation(J, S.Call.Where);
  J.attribute("callee", S.Call.Callee);
  J.attribute("rule", S.Call.Rule);
  J.attribute("offset", S.Call.Offset);
  J.attribute("bytes", S.Call.Bytes);
  J.attribute("shared", S.Shared);
  J.attribute("frame", S.Contents);
  writeFlag(J, "bound", S.Call.Bound);
}

static void writePart(json::OStream &J, const Part &P) {
  writeLocation(J, P.Where);
  J.attribute("name", describe(P));
  J.attribute("bytes", P.Bytes);
  J.attribute("shared", P.Shared);
  writeFlag(J, "temporary", P.Temporary);
}

static void writeFrame(json::OStream &J, const Frame &F) {
  writeLocation(J, F.Where);
  J.attribute("name", F.Coroutine);
  J.attribute("symbol", F.Symbol);
  J.attribute("forwards", F.Forwards);
  J.attribute("bytes", F.Bytes);
  J.attribute("nested_bytes", F.NestedBytes);
  writeFlag(J, "recycled", F.Recycled);
  J.attributeArray("slots", [&] {
    for (const Slot &S : F.Slots)
      J.object([&] { writeSlot(J, S); });
  });
  if (F.Parts.empty())
    return;
  J.attributeArray("variables", [&] {
    for (const Part &P : F.Parts)
      J.object([&] { writePart(J, P); });
  });
  J.attribute("other_bytes", F.OtherBytes);
}

static void writeType(json::OStream &J, const CoroutineType &Type) {
  J.attribute("name", Type.Name);
  J.attribute("calls", Type.Calls);
  J.attribute("awaited", Type.Awaited);
  J.attribute("untracked", Type.Untracked);
  writeText(J, "library", Type.Library);
  writeRuns(J, Type.Runs);
}

static void writeShortNames(json::OStream &J, const Report &R) {
  std::set<StringRef> Names;
  for (const AllocatingCall &Call : R.Allocating)
    Names.insert({Call.Callee, Call.Caller, Call.Via});
  for (const PlacedCall &Call : R.Elided)
    Names.insert({Call.Callee, Call.Caller});
  for (const Frame &F : R.Frames) {
    Names.insert(F.Coroutine);
    for (const Slot &S : F.Slots)
      Names.insert(S.Call.Callee);
  }
  for (StringRef Name : Names)
    if (std::string Short = shorten(Name); Short != Name)
      J.attribute(Name, Short);
}

void printJSON(const Report &R, unsigned Indent, raw_ostream &OS) {
  json::OStream J(OS, Indent);
  J.object([&] {
    J.attribute("version", 1);
    J.attribute("units", R.Units);
    J.attribute("elided_calls", R.Elided.size());
    J.attributeArray("allocating_calls", [&] {
      for (const AllocatingCall &Call : R.Allocating)
        J.object([&] { writeCall(J, Call); });
    });
    J.attributeArray("frames", [&] {
      for (const Frame &F : R.Frames)
        J.object([&] { writeFrame(J, F); });
    });
    J.attribute("unmatched_names", json::Array(R.UnmatchedNames));
    J.attributeArray("causes", [&] {
      for (const CauseGroup &Group : R.Causes)
        J.object([&] { writeCause(J, Group); });
    });
    J.attributeArray("elided", [&] {
      for (const PlacedCall &Call : R.Elided)
        J.object([&] { writeCall(J, Call); });
    });
    J.attributeArray("storage", [&] {
      for (size_t Index : R.Storage)
        J.object([&] { writeCall(J, R.Elided[Index]); });
    });
    writeFlag(J, "all_calls", R.AllCalls);
    J.attributeArray("types", [&] {
      for (const CoroutineType &Type : R.Types)
        J.object([&] { writeType(J, Type); });
    });
    J.attributeArray("flags", [&] {
      for (const Suggestion &S : R.Suggestions)
        J.object([&] {
          J.attribute("flag", OptionPrefix.str() + S.Option);
          J.attribute("note", S.Why);
        });
    });
    J.attributeObject("short_names", [&] { writeShortNames(J, R); });
  });
  OS << '\n';
}

} // namespace must_elide::report
