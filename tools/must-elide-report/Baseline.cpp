//===- Baseline.cpp - Comparing a build with an earlier report ------------===//

#include "Baseline.h"

#include "llvm/ADT/STLExtras.h"
#include "llvm/Support/ConvertUTF.h"
#include "llvm/Support/JSON.h"
#include "llvm/Support/MathExtras.h"
#include "llvm/Support/MemoryBuffer.h"

#include <map>

using namespace llvm;

namespace must_elide::report {

Expected<Margin> Margin::parse(StringRef Text) {
  Margin M;
  StringRef Number = Text;
  M.IsPercent = Number.consume_back("%");
  if (Number.getAsInteger(10, M.Amount))
    return createStringError("--margin is '" + Text +
                             "'; give whole bytes, as in 64, or a whole "
                             "percentage, as in 10%");
  return M;
}

bool Margin::allows(uint64_t Before, uint64_t Now) const {
  return Now <= SaturatingAdd(
                    Before, IsPercent ? SaturatingMultiply(Before, Amount) / 100
                                      : Amount);
}

// json::ObjectMapper finds these by the types of their second arguments.

static bool fromJSON(const json::Value &V, AllocatingCall &Call, json::Path P) {
  json::ObjectMapper Keys(V, P);
  bool FrameStack = false, Recycled = false;
  if (!Keys || !Keys.map("caller", Call.Caller) ||
      !Keys.map("callee", Call.Callee) ||
      !Keys.mapOptional("frame_stack", FrameStack) ||
      !Keys.mapOptional("recycled", Recycled))
    return false;
  if (FrameStack || Recycled)
    Call.LivesIn = FrameStack ? Fallback::FrameStack : Fallback::Recycled;
  // The line only helps to tell which of several calls is the new one.
  if (const json::Object *Where = V.getAsObject()->getObject("location"))
    Call.Where.Line = Where->getInteger("line").value_or(0);
  return true;
}

static bool fromJSON(const json::Value &V, CoroutineFrame &F, json::Path P) {
  json::ObjectMapper Keys(V, P);
  return Keys && Keys.map("symbol", F.Symbol) && Keys.map("bytes", F.Bytes);
}

/// Editors and shells on Windows add a byte order mark, or write UTF-16.
static Expected<json::Value> parseFile(StringRef Path) {
  auto Buffer = MemoryBuffer::getFileOrSTDIN(Path);
  if (!Buffer)
    return errorCodeToError(Buffer.getError());
  StringRef Text = (*Buffer)->getBuffer();
  std::string Converted;
  if (ArrayRef Bytes(Text.data(), Text.size());
      hasUTF16ByteOrderMark(Bytes) &&
      convertUTF16ToUTF8String(Bytes, Converted))
    Text = Converted;
  Text.consume_front("\xEF\xBB\xBF");
  if (Text.trim().empty())
    return createStringError("the baseline is empty; write one with --json");
  Expected<json::Value> Parsed = json::parse(Text);
  if (!Parsed)
    return createStringError("the baseline is not JSON (" +
                             toString(Parsed.takeError()) +
                             "); write one with --json");
  return Parsed;
}

Expected<Baseline> Baseline::read(StringRef Path) {
  Expected<json::Value> File = parseFile(Path);
  if (!File)
    return createFileError(Path, File.takeError());
  json::Path::Root Root("report");
  json::ObjectMapper Keys(*File, Root);
  int Version = 0;
  if (Keys && Keys.map("version", Version) && Version != 1)
    return createFileError(
        Path, createStringError("the baseline has version " + Twine(Version) +
                                ", and this command reads version 1"));

  Baseline B;
  std::vector<CoroutineFrame> Frames;
  if (Version != 1 || !Keys.map("allocating_calls", B.Known) ||
      !Keys.map("frames", Frames) || !Keys.mapOptional("all_calls", B.AllCalls))
    return createFileError(
        Path, createStringError("the baseline is not what --json writes: " +
                                toString(Root.getError())));
  for (const CoroutineFrame &F : Frames)
    B.Sizes[F.Symbol].push_back(F.Bytes);
  for (auto &Entry : B.Sizes)
    sort(Entry.second, std::greater());
  return B;
}

/// Clang names a lambda or an unnamed class by its place, as in
/// `(lambda at a.cpp:3:14)`.
static std::string withoutPlaces(StringRef Name) {
  std::string Rest;
  while (!Name.empty()) {
    auto [Before, After] = Name.split(" at ");
    Rest += Before;
    Name = After.substr(After.find(')'));
  }
  return Rest;
}

static std::string keyOf(const AllocatingCall &Call) {
  return withoutPlaces(Call.Caller) + '\n' + withoutPlaces(Call.Callee);
}

std::vector<const AllocatingCall *>
Baseline::newCalls(ArrayRef<const AllocatingCall *> Calls) const {
  std::multimap<std::string, const AllocatingCall *> Unmatched;
  for (const AllocatingCall &Call : Known)
    Unmatched.emplace(keyOf(Call), &Call);

  std::vector<const AllocatingCall *> New(Calls.begin(), Calls.end());
  auto Match = [&](auto IsSame) {
    erase_if(New, [&](const AllocatingCall *Call) {
      auto [First, End] = Unmatched.equal_range(keyOf(*Call));
      auto Found = std::find_if(
          First, End, [&](auto &Old) { return IsSame(*Old.second, *Call); });
      if (Found == End)
        return false;
      Unmatched.erase(Found);
      return true;
    });
  };
  auto OnHeap = [](const AllocatingCall &Call) {
    return Call.LivesIn == Fallback::Heap;
  };
  Match([&](const AllocatingCall &Old, const AllocatingCall &Call) {
    return OnHeap(Old) == OnHeap(Call) && Old.Where.Line == Call.Where.Line;
  });
  Match([&](const AllocatingCall &Old, const AllocatingCall &Call) {
    return OnHeap(Old) == OnHeap(Call);
  });
  Match([&](const AllocatingCall &Old, const AllocatingCall &) {
    return OnHeap(Old);
  });
  return New;
}

std::vector<GrownFrame> Baseline::grownFrames(ArrayRef<Frame> Frames,
                                              Margin Allowed) const {
  std::vector<GrownFrame> Grown;
  // Static functions of different units may share a symbol. They are compared
  // in order of size.
  StringMap<size_t> Seen;
  for (const Frame &F : Frames) {
    auto Before = Sizes.find(F.Symbol);
    size_t Rank = Seen[F.Symbol]++;
    if (!F.Forwards && Before != Sizes.end() && Rank < Before->second.size() &&
        !Allowed.allows(Before->second[Rank], F.Bytes))
      Grown.push_back({&F, Before->second[Rank]});
  }
  return Grown;
}

} // namespace must_elide::report
