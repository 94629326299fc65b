//===- Records.cpp - The plugin's records for one unit --------------------===//

#include "Records.h"

#include "llvm/ADT/STLExtras.h"
#include "llvm/ADT/SmallString.h"
#include "llvm/ADT/StringExtras.h"
#include "llvm/Support/JSON.h"
#include "llvm/Support/Path.h"
#include "llvm/Support/SourceMgr.h"
#include "llvm/Support/YAMLParser.h"

using namespace llvm;

namespace must_elide::report {

static constexpr StringLiteral PlaceNames[] = {"stack",  "frame",  "forwarded",
                                               "static", "thread", "given"};

StringRef nameOf(Place P) { return PlaceNames[static_cast<size_t>(P)]; }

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
  if (!Raw.contains("''"))
    return Raw.str();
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
    if (std::optional<std::string> Text = lookUp(Key))
      return std::move(*Text);
    reject("it has no '" + Key + "'");
    return {};
  }

  std::string textOrEmpty(StringRef Key) const {
    return lookUp(Key).value_or("");
  }

  /// A number that is absent is zero.
  uint64_t number(StringRef Key) {
    std::string Text = lookUp(Key).value_or("0");
    int64_t Value = 0;
    if (StringRef(Text).getAsInteger(10, Value) || Value < 0)
      reject("'" + Key + "' is '" + Text + "', not a number");
    return Value;
  }

  std::optional<uint64_t> runs() const { return Record.Hotness; }

  /// A flag that is absent is false.
  bool flag(StringRef Key) {
    std::string Text = lookUp(Key).value_or("false");
    if (Text != "true" && Text != "false")
      reject("'" + Key + "' is '" + Text + "', not true or false");
    return Text == "true";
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
    const StringLiteral *Name = find(PlaceNames, Text);
    if (Name != std::end(PlaceNames))
      return static_cast<Place>(Name - PlaceNames);
    reject("'Place' is '" + Text + "', not one of " +
           join(ArrayRef(PlaceNames), ", "));
    return Place::Stack;
  }

  Fallback fallback() {
    bool FrameStack = flag("FrameStack"), Recycled = flag("Recycled");
    if (FrameStack && Recycled)
      reject("'FrameStack' and 'Recycled' are both true, but a frame lives in "
             "one place");
    if (FrameStack)
      return Fallback::FrameStack;
    return Recycled ? Fallback::Recycled : Fallback::Heap;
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
  std::optional<std::string> lookUp(StringRef Key) const {
    for (const remarks::Argument &Argument : Record.Args)
      if (Argument.Key == Key)
        return decode(Argument.Val);
    return std::nullopt;
  }

  std::string decode(StringRef Raw) const {
    std::string Text =
        Format == remarks::Format::YAML ? unquote(Raw) : Raw.str();
    if (!json::isUTF8(Text))
      return json::fixUTF8(Text);
    return Text;
  }

  const remarks::Remark &Record;
  remarks::Format Format;
  std::string Problem;
};

} // namespace

static ElidedCall readElidedCall(Fields &F) {
  ElidedCall Call{
      F.location(),     F.text("Callee"),       F.text("CalleeSymbol"),
      F.text("Caller"), F.text("CallerSymbol"), F.text("Rule"),
      F.place(),        F.bytes("Offset"),      F.bytes("Bytes")};
  Call.Capacity =
      Call.LivesIn == Place::Given ? F.bytes("Capacity") : Call.Bytes;
  Call.Bound = F.flag("Bound");
  Call.Id = F.number("Id");
  Call.Runs = F.runs();
  if (Call.Bytes > Call.Capacity)
    F.reject("'Bytes' is more than 'Capacity'");
  return Call;
}

static Outcome readOutcome(Fields &F) {
  Outcome O;
  O.Variant = F.textOrEmpty("Variant");
  O.After = F.number("After");
  O.Forwards = F.textOrEmpty("Forwards");
  if (!O.Forwards.empty())
    return O;
  O.Cause = F.text("Cause");
  O.Reason = F.text("Reason");
  O.Obstacle = F.textOrEmpty("Obstacle");
  O.Bytes = F.number("Bytes");
  O.LivesIn = F.fallback();
  return O;
}

/// Passes over a record that a later plugin has added.
static void addAnalysis(StringRef Name, Fields &F, Unit &Into) {
  if (Name == "Variable") {
    Into.Variables[F.text("Symbol")].push_back(
        {F.location(), F.textOrEmpty("Name"), F.bytes("Bytes"),
         F.number("Offset"), F.flag("Temporary")});
  } else if (Name == "Slots") {
    Into.SlotBytes[F.text("Symbol")] = F.bytes("Bytes");
  } else if (Name == "Call") {
    Into.Calls.push_back(
        {F.location(), F.textOrEmpty("Callee"), F.textOrEmpty("Caller"),
         F.textOrEmpty("Type"), F.textOrEmpty("CalleeSymbol"),
         F.textOrEmpty("Signature"), F.textOrEmpty("ReturnedBy"),
         F.number("Id"), F.flag("Awaited"), F.flag("InLibrary"), F.runs()});
  } else if (Name == "Function") {
    Into.Functions[F.text("Symbol")] = {F.location(),
                                        F.text("Name"),
                                        F.textOrEmpty("Coroutine"),
                                        F.textOrEmpty("Obstacle"),
                                        F.number("Id"),
                                        F.flag("Local"),
                                        F.flag("Recycled")};
  } else if (Name == "Type") {
    Into.Types[F.textOrEmpty("Name")] = {
        F.textOrEmpty("Library"), F.textOrEmpty("NotAwaitable"),
        F.flag("Class"), F.flag("OwnAllocator"), F.flag("LibraryIsOn")};
  } else if (Name == "Target") {
    Into.Targets.emplace_back(F.text("Signature"), F.text("Symbol"));
  } else if (Name == "Outcome") {
    Into.Outcomes[F.number("Id")].push_back(readOutcome(F));
  } else if (Name == "Published") {
    // A function's thunks have its number too.
    if (Publication &Known = Into.Published[F.number("Id")]; !Known.FrameStack)
      Known = {F.number("Bytes"), F.flag("FrameStack"), F.flag("OverLimit"),
               F.flag("Bound"), F.flag("UsesRoom")};
  } else if (Name == "Stack") {
    Into.StackSignature = F.number("Signature");
    Into.LargestKept = F.number("LargestKept");
  }
}

Error addRecord(const remarks::Remark &Record, remarks::Format Format,
                Unit &Into) {
  Fields F(Record, Format);
  remarks::Type Kind = Record.RemarkType;
  StringRef Name = Record.RemarkName;
  if (Kind == remarks::Type::Passed && Name == "Elided") {
    Into.Elided.push_back(readElidedCall(F));
  } else if (Kind == remarks::Type::Missed && Name == "UnmatchedName") {
    Into.UnmatchedNames.push_back(F.text("Option"));
  } else if (Kind == remarks::Type::Missed) {
    // An unknown cause counts too: a gate must not pass what it cannot read.
    Into.Missed.push_back({F.location(), F.text("Callee"), F.text("Caller"),
                           F.name(), F.text("Reason"), F.fallback(),
                           F.number("Id"), F.runs()});
  } else if (Kind == remarks::Type::Analysis && Name == "Frame") {
    Into.Frames.push_back({F.location(), F.text("Coroutine"), F.text("Symbol"),
                           F.bytes("Bytes"), F.bytes("NestedBytes"),
                           F.fallback() == Fallback::Recycled});
    if (Into.Frames.back().NestedBytes > Into.Frames.back().Bytes)
      F.reject("'NestedBytes' is more than 'Bytes'");
  } else if (Kind == remarks::Type::Analysis) {
    addAnalysis(Name, F, Into);
  }
  return F.takeError();
}

} // namespace must_elide::report
