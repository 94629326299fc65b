//===- Records.cpp - The plugin's records for one unit --------------------===//

#include "Records.h"

#include "llvm/ADT/SmallString.h"
#include "llvm/Remarks/Remark.h"
#include "llvm/Remarks/RemarkParser.h"
#include "llvm/Support/JSON.h"
#include "llvm/Support/MemoryBuffer.h"
#include "llvm/Support/Path.h"
#include "llvm/Support/SourceMgr.h"
#include "llvm/Support/YAMLParser.h"

using namespace llvm;

namespace must_elide::report {

/// LLVM's YAML remark parser drops single quotes from around a string, and
/// leaves all other quoting in it.
static std::string unquote(StringRef Raw) {
  if (Raw.size() > 1 && Raw.front() == '"' && Raw.back() == '"') {
    SourceMgr Sources;
    Sources.setDiagHandler([](const SMDiagnostic &, void *) {});
    yaml::Stream Stream(Raw, Sources);
    SmallString<128> Storage;
    if (auto *Scalar =
            dyn_cast_or_null<yaml::ScalarNode>(Stream.begin()->getRoot()))
      return Scalar->getValue(Storage).str();
  }
  std::string Text;
  while (!Raw.empty()) {
    Text += Raw.front();
    Raw = Raw.drop_front(Raw.starts_with("''") ? 2 : 1);
  }
  return Text;
}

namespace {

/// The arguments of one record, and the first thing found wrong with them.
class Fields {
public:
  Fields(const remarks::Remark &Record, remarks::Format Format)
      : Record(Record), Format(Format) {}

  Location location() const {
    if (!Record.Loc)
      return {};
    // Units spell the path of one header in different ways.
    SmallString<128> File(decode(Record.Loc->SourceFilePath));
    sys::path::remove_dots(File, /*remove_dot_dot=*/true);
    return {File.str().str(), Record.Loc->SourceLine, Record.Loc->SourceColumn};
  }

  std::string name() const { return decode(Record.RemarkName); }

  std::string text(StringRef Key) {
    for (const remarks::Argument &Argument : Record.Args)
      if (Argument.Key == Key)
        return decode(Argument.Val);
    reject("it has no '" + Key + "'");
    return {};
  }

  uint64_t bytes(StringRef Key) {
    std::string Text = text(Key);
    int64_t Value = 0;
    if (StringRef(Text).getAsInteger(10, Value) || Value < 0)
      reject("'" + Key + "' is '" + Text + "', not a number of bytes");
    return Value;
  }

  Place place() {
    std::string Text = text("Place");
    if (Text == "frame")
      return Place::Frame;
    if (Text == "forwarded")
      return Place::Forwarded;
    if (Text != "stack")
      reject("'Place' is '" + Text + "', not stack, frame or forwarded");
    return Place::Stack;
  }

  void reject(const Twine &Why) {
    if (Problem.empty())
      Problem = Why.str();
  }

  Error takeError() const {
    if (Problem.empty())
      return Error::success();
    return createStringError("malformed '" + name() + "' record for '" +
                             decode(Record.FunctionName) + "': " + Problem);
  }

private:
  std::string decode(StringRef Raw) const {
    std::string Text =
        Format == remarks::Format::YAML ? unquote(Raw) : Raw.str();
    return json::isUTF8(Text) ? Text : json::fixUTF8(Text);
  }

  const remarks::Remark &Record;
  remarks::Format Format;
  std::string Problem;
};

} // namespace

static Error addRecord(const remarks::Remark &Record, remarks::Format Format,
                       Unit &Into) {
  Fields F(Record, Format);
  remarks::Type Kind = Record.RemarkType;
  StringRef Name = Record.RemarkName;
  if (Kind == remarks::Type::Passed && Name == "Elided") {
    Into.Elided.push_back({F.location(), F.text("Callee"),
                           F.text("CalleeSymbol"), F.text("Caller"),
                           F.text("CallerSymbol"), F.text("Rule"), F.place(),
                           F.bytes("Offset"), F.bytes("Bytes")});
  } else if (Kind == remarks::Type::Missed && Name == "UnmatchedName") {
    Into.UnmatchedNames.push_back(F.text("Option"));
  } else if (Kind == remarks::Type::Missed) {
    // An unknown cause counts too: a gate must not pass what it cannot read.
    Into.Missed.push_back({F.location(), F.text("Callee"), F.text("Caller"),
                           F.name(), F.text("Reason")});
  } else if (Kind == remarks::Type::Analysis && Name == "Frame") {
    Into.Frames.push_back({F.location(), F.text("Coroutine"), F.text("Symbol"),
                           F.bytes("Bytes"), F.bytes("NestedBytes")});
    if (Into.Frames.back().NestedBytes > Into.Frames.back().Bytes)
      F.reject("'NestedBytes' is more than 'Bytes'");
  }
  return F.takeError();
}

/// Puts a complaint of LLVM's parser, which may quote the file, in context.
static Error unreadable(Error Cause, remarks::Format Format) {
  std::string Message = toString(std::move(Cause));
  StringRef FirstLine = StringRef(Message).split('\n').first;
  if (Format == remarks::Format::Bitstream)
    return createStringError("cannot read this bitstream (" + FirstLine +
                             "); build with -fsave-optimization-record=yaml");
  if (FirstLine.consume_front("YAML:"))
    return createStringError("malformed records at line " +
                             FirstLine.split(':').first + ": " +
                             FirstLine.split("error: ").second);
  return createStringError("malformed records: " + FirstLine);
}

static Expected<Unit> parseUnit(StringRef Contents) {
  Unit Parsed;
  // Clang leaves an empty file for a unit with no remarks.
  if (Contents.empty())
    return Parsed;

  bool IsBitstream = Contents.starts_with("RMRK");
  auto Format =
      IsBitstream ? remarks::Format::Bitstream : remarks::Format::YAML;
  if (!IsBitstream && !Contents.contains("--- !"))
    return createStringError("not a file of optimisation records; "
                             "-fsave-optimization-record writes those");
  if (!IsBitstream && !Contents.rtrim().ends_with("\n..."))
    return createStringError(
        "the last record is cut short; compile this unit again");

  auto Parser = remarks::createRemarkParser(Format, Contents);
  if (!Parser)
    return unreadable(Parser.takeError(), Format);
  while (true) {
    auto Record = (*Parser)->next();
    if (!Record) {
      if (!Record.errorIsA<remarks::EndOfFileError>())
        return unreadable(Record.takeError(), Format);
      consumeError(Record.takeError());
      return Parsed;
    }
    if ((*Record)->PassName != "must-elide")
      continue;
    if (Error Failure = addRecord(**Record, Format, Parsed))
      return Failure;
  }
}

Expected<Unit> readUnit(StringRef Path) {
  auto Buffer = MemoryBuffer::getFile(Path);
  if (!Buffer)
    return createFileError(Path, Buffer.getError());
  Expected<Unit> Parsed = parseUnit((*Buffer)->getBuffer());
  if (!Parsed)
    return createFileError(Path, Parsed.takeError());
  return Parsed;
}

} // namespace must_elide::report
