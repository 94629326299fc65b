//===- Mark.cpp - Writing and parsing a mark's text -----------------------===//

#include "llvm-pass/marks/Mark.h"
#include "llvm/ADT/STLExtras.h"
#include "llvm/ADT/StringExtras.h"
#include "llvm/ADT/StringSet.h"

using namespace llvm;

namespace must_elide {

static constexpr StringLiteral Version = "v1";

static ArrayRef<StringLiteral> names(Policy) {
  static constexpr StringLiteral Names[] = {"may", "always", "never"};
  return Names;
}

static ArrayRef<StringLiteral> names(Rule) {
  static constexpr StringLiteral Names[] = {"promise", "arguments", "macro",
                                            "awaited", "option"};
  return Names;
}

static ArrayRef<StringLiteral> names(StorageKind) {
  static constexpr StringLiteral Names[] = {"block", "static", "thread",
                                            "given"};
  return Names;
}

static ArrayRef<StringLiteral> names(Returned) {
  static constexpr StringLiteral Names[] = {"no", "operand", "result", "part",
                                            "wrapped"};
  return Names;
}

std::string Location::str() const {
  return *this ? File + ":" + utostr(Line) + ":" + utostr(Column) : "";
}

/// Calls \p Visit with the key of each field and its value in \p M and
/// \p Default.
template <typename MarkT, typename VisitorT>
static void forEachField(MarkT &M, VisitorT Visit) {
  const Mark Default;
  Visit("policy", M.Decision, Default.Decision);
  Visit("rule", M.DecidedBy, Default.DecidedBy);
  Visit("returned", M.Return, Default.Return);
  Visit("awaited-type", M.AwaitedType, Default.AwaitedType);
  Visit("awaited", M.Awaited, Default.Awaited);
  Visit("argument", M.Argument, Default.Argument);
  Visit("expression-scope", M.ExpressionScope, Default.ExpressionScope);
  Visit("indirect", M.Indirect, Default.Indirect);
  Visit("frame-stack", M.FrameStack, Default.FrameStack);
  Visit("fails-in-callee", M.FailsInCallee, Default.FailsInCallee);
  Visit("recycled", M.Recycled, Default.Recycled);
  Visit("cold", M.Cold, Default.Cold);
  Visit("skipped", M.Skipped, Default.Skipped);
  Visit("bound", M.Bound, Default.Bound);
  Visit("callee", M.Callee, Default.Callee);
  Visit("caller", M.Caller, Default.Caller);
  Visit("skip-name", M.SkipName, Default.SkipName);
  Visit("escape", M.Escape, Default.Escape);
  Visit("unproved", M.Unproved, Default.Unproved);
  Visit("advice", M.Advice, Default.Advice);
  Visit("at", M.At, Default.At);
  Visit("policy-at", M.PolicyAt, Default.PolicyAt);
  Visit("escape-at", M.EscapeAt, Default.EscapeAt);
  Visit("origin-at", M.OriginAt, Default.OriginAt);
  Visit("started-at", M.StartedAt, Default.StartedAt);
  Visit("bound-at", M.BoundAt, Default.BoundAt);
  Visit("storage", M.Storage, Default.Storage);
  Visit("storage-name", M.StorageName, Default.StorageName);
  Visit("capacity", M.Capacity, Default.Capacity);
  Visit("max-frame", M.Options.MaxFrame, Default.Options.MaxFrame);
  Visit("awaited-limit", M.Options.AwaitedLimit, Default.Options.AwaitedLimit);
  Visit("strict", M.Options.Strict, Default.Options.Strict);
  Visit("check", M.Options.Check, Default.Options.Check);
  Visit("no-fuse", M.Options.NoFuse, Default.Options.NoFuse);
  Visit("recycle", M.Options.Recycle, Default.Options.Recycle);
  Visit("recycle-limit", M.Options.RecycleLimit, Default.Options.RecycleLimit);
  Visit("allocator", M.Options.Allocator, Default.Options.Allocator);
  Visit("bisect", M.Options.Bisect, Default.Options.Bisect);
  Visit("verify", M.Options.Verify, Default.Options.Verify);
  Visit("own-allocator", M.OwnAllocator, Default.OwnAllocator);
  Visit("id", M.Id, Default.Id);
}

// Each write() gives what follows a field's key.

static std::string write(bool Flag) { return Flag ? "" : "=0"; }
static std::string write(uint64_t Number) { return "=" + utostr(Number); }

static std::string write(std::optional<uint64_t> Number) {
  return Number ? write(*Number) : "";
}

static std::string write(const std::string &Text) {
  std::string Out = "=";
  for (char C : Text) {
    if (C == ';' || C == '%')
      Out += "%" + toHex(StringRef(&C, 1));
    else
      Out += C;
  }
  return Out;
}

static std::string write(const Location &Loc) { return write(Loc.str()); }

template <typename EnumT> static std::string write(EnumT Value) {
  return ("=" + names(Value)[static_cast<size_t>(Value)]).str();
}

std::string Mark::str() const {
  std::string Out = Version.str();
  forEachField(*this, [&](StringRef Key, const auto &Value, const auto &Usual) {
    std::string Text = write(Value);
    if (Key == "policy" || Text != write(Usual))
      Out += (";" + Key + Text).str();
  });
  return Out;
}

// Each read() takes what follows a field's '=', and says if that is valid.

static bool read(StringRef Text, bool &Flag) {
  Flag = true;
  return Text.empty();
}

static bool read(StringRef Text, uint64_t &Number) {
  return !Text.getAsInteger(10, Number);
}

static bool read(StringRef Text, std::optional<uint64_t> &Number) {
  return read(Text, Number.emplace());
}

static bool read(StringRef Text, std::string &Out) {
  while (!Text.empty()) {
    size_t Plain = Text.find('%');
    Out += Text.take_front(Plain);
    if (Plain == StringRef::npos)
      break;
    StringRef Digits = Text.substr(Plain + 1, 2);
    std::string Byte;
    if (Digits.size() != 2 || !tryGetFromHex(Digits, Byte))
      return false;
    Out += Byte;
    Text = Text.drop_front(Plain + 3);
  }
  return true;
}

static bool read(StringRef Text, Location &Loc) {
  auto [Rest, Column] = Text.rsplit(':');
  auto [File, Line] = Rest.rsplit(':');
  return !File.empty() && read(File, Loc.File) &&
         !Line.getAsInteger(10, Loc.Line) &&
         !Column.getAsInteger(10, Loc.Column);
}

template <typename EnumT> static bool read(StringRef Text, EnumT &Value) {
  ArrayRef<StringLiteral> Names = names(Value);
  const auto *Found = find(Names, Text);
  if (Found == Names.end())
    return false;
  Value = static_cast<EnumT>(Found - Names.begin());
  return true;
}

bool isAllocatorPair(StringRef Text) {
  auto IsIdentifier = [](StringRef Name) {
    return !Name.empty() && !isDigit(Name.front()) &&
           all_of(Name, [](char C) { return isAlnum(C) || C == '_'; });
  };
  auto [Take, Give] = Text.split(',');
  return IsIdentifier(Take) && IsIdentifier(Give) && Take != Give;
}

Expected<Mark> Mark::parse(StringRef Text) {
  SmallVector<StringRef> Fields;
  Text.split(Fields, ';');
  if (Fields.front() != Version)
    return createStringError("unknown format version '" + Fields.front() +
                             "'; this release reads '" + Version + "'");

  Mark M;
  StringSet<> Seen;
  for (StringRef Field : drop_begin(Fields)) {
    StringRef Key, Value;
    std::tie(Key, Value) = Field.split('=');
    if (!Seen.insert(Key).second)
      return createStringError("field '" + Key + "' is given twice");
    bool Known = false, Valid = false;
    forEachField(M, [&](StringRef Name, auto &Out, const auto &) {
      if (Name != Key)
        return;
      Known = true;
      Valid = read(Value, Out);
    });
    if (!Known)
      return createStringError("unknown field '" + Key + "'");
    if (!Valid)
      return createStringError("invalid value '" + Value + "' for field '" +
                               Key + "'");
  }
  if (!Seen.contains("policy"))
    return createStringError("field 'policy' is missing");
  if (Seen.contains("allocator") && !isAllocatorPair(M.Options.Allocator))
    return createStringError("field 'allocator' is not TAKE,GIVE");
  if (M.Bound > MaxBound)
    return createStringError("field 'bound' is over " + Twine(MaxBound));
  return M;
}

} // namespace must_elide
