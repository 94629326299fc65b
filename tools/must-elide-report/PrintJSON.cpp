//===- PrintJSON.cpp - The report as JSON ---------------------------------===//
//
// Frames are a flat list and refer to each other by index: written out as
// trees, they could take space exponential in the size of the records.
//
//===----------------------------------------------------------------------===//

#include "Print.h"

#include "llvm/Support/JSON.h"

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

static void writeCall(json::OStream &J, const AllocatingCall &Call) {
  writeLocation(J, Call.Where);
  J.attribute("callee", Call.Callee);
  J.attribute("caller", Call.Caller);
  J.attribute("cause", Call.Cause);
  J.attribute("reason", Call.Reason);
  J.attribute("units", Call.Units);
}

static void writeSlot(json::OStream &J, const Slot &S) {
  writeLocation(J, S.Call.Where);
  J.attribute("callee", S.Call.Callee);
  J.attribute("rule", S.Call.Rule);
  J.attribute("offset", S.Call.Offset);
  J.attribute("bytes", S.Call.Bytes);
  J.attribute("shared", S.Shared);
  J.attribute("frame", S.Contents);
}

static void writeFrame(json::OStream &J, const Frame &F) {
  writeLocation(J, F.Where);
  J.attribute("name", F.Coroutine);
  J.attribute("symbol", F.Symbol);
  J.attribute("forwards", F.Forwards);
  J.attribute("bytes", F.Bytes);
  J.attribute("nested_bytes", F.NestedBytes);
  J.attributeArray("slots", [&] {
    for (const Slot &S : F.Slots)
      J.object([&] { writeSlot(J, S); });
  });
}

void printJSON(const Report &R, raw_ostream &OS) {
  json::OStream J(OS, /*IndentSize=*/2);
  J.object([&] {
    J.attribute("version", 1);
    J.attribute("units", R.Units);
    J.attribute("elided_calls", R.ElidedCalls);
    J.attributeArray("allocating_calls", [&] {
      for (const AllocatingCall &Call : R.Allocating)
        J.object([&] { writeCall(J, Call); });
    });
    J.attributeArray("frames", [&] {
      for (const Frame &F : R.Frames)
        J.object([&] { writeFrame(J, F); });
    });
    J.attribute("unmatched_names", json::Array(R.UnmatchedNames));
  });
  OS << '\n';
}

} // namespace must_elide::report
