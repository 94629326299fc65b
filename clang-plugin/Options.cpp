//===- Options.cpp - The plugin's command-line options --------------------===//

#include "clang-plugin/Options.h"
#include "clang-plugin/Libraries.h"
#include "llvm/ADT/STLExtras.h"
#include "llvm/ADT/StringExtras.h"
#include "llvm/Support/Format.h"
#include "llvm/Support/raw_ostream.h"

using namespace llvm;

namespace must_elide {

namespace {
struct Option {
  StringLiteral Name;
  /// What follows the '='; empty for a flag.
  StringLiteral Value;
  StringLiteral Help;
  /// Returns whether the value is valid. Null for `library`, which stands for
  /// other options.
  bool (*Apply)(Options &, StringRef);

  std::string usage() const {
    return Value.empty() ? Name.str() : (Name + "=" + Value).str();
  }

  /// What a valid value looks like, where its placeholder does not say.
  StringRef hint() const {
    if (Value == "NAME" && Apply)
      return " with a qualified name and no template arguments";
    if (Value == "TAKE,GIVE")
      return " with the names of two extern \"C\" functions";
    return Value == "N" ? " with a number of steps, from 0 up" : "";
  }
};
} // namespace

static bool set(bool &Flag) { return Flag = true; }

static bool setNumber(uint64_t &Number, StringRef Text) {
  return !Text.getAsInteger(10, Number);
}

static bool setMode(FrameStackMode &Mode, StringRef Text) {
  static constexpr StringLiteral Names[] = {"auto", "all", "off"};
  const auto *Found = find(Names, Text);
  Mode = static_cast<FrameStackMode>(Found - std::begin(Names));
  return Found != std::end(Names);
}

std::string NameOption::str() const {
  static constexpr StringLiteral Kinds[] = {
      "always", "never", "awaited", "awaited-arguments", "skip", "recycle"};
  return (Kinds[Kind] + "=" + Name).str();
}

template <NameOption::KindT Kind>
static bool addName(Options &O, StringRef Name) {
  Name.consume_front("::");
  SmallVector<StringRef> Parts;
  Name.split(Parts, "::");
  O.Names.push_back({Kind, Name.str()});
  return all_of(Parts, [](StringRef Part) {
    return Part.starts_with("operator") ||
           (!Part.empty() && Part.find_first_of("<>(),:= ") == StringRef::npos);
  });
}

static constexpr Option AllOptions[] = {
    {"strict", "", "make the plugin's warnings errors",
     [](Options &O, StringRef) { return set(O.ForPass.Strict); }},
    {"check", "", "check frame lifetimes at run time",
     [](Options &O, StringRef) { return set(O.ForPass.Check); }},
    {"cautious", "", "elide only what is proved not to escape",
     [](Options &O, StringRef) { return set(O.Cautious); }},
    {"max-frame", "BYTES", "largest frame that 'always' places (1048576)",
     [](Options &O, StringRef V) { return setNumber(O.ForPass.MaxFrame, V); }},
    {"library", "NAME", "the tested options for a library; see below", nullptr},
    {"always", "NAME", "coroutines that return this class are 'always'",
     addName<NameOption::Always>},
    {"never", "NAME", "coroutines that return this class are 'never'",
     addName<NameOption::Never>},
    {"awaited", "NAME", "treat this class or class template as marked",
     addName<NameOption::Awaited>},
    {"awaited-arguments", "NAME",
     "treat the parameters of these functions as marked",
     addName<NameOption::AwaitedArguments>},
    {"awaited-limit", "BYTES",
     "largest frame that the awaited rule places (4096)",
     [](Options &O, StringRef V) {
       return setNumber(O.ForPass.AwaitedLimit, V);
     }},
    {"frame-stack", "auto|all|off",
     "which awaited calls use the frame stack (auto)",
     [](Options &O, StringRef V) { return setMode(O.FrameStack, V); }},
    {"recycle", "", "reuse the memory of frames that have no slot",
     [](Options &O, StringRef) { return set(O.ForPass.Recycle); }},
    {"recycle", "NAME", "also for this class, despite its own operator new",
     [](Options &O, StringRef V) {
       return set(O.ForPass.Recycle) && addName<NameOption::Recycle>(O, V);
     }},
    {"recycle-limit", "BYTES", "most memory that a thread keeps (262144)",
     [](Options &O, StringRef V) {
       return setNumber(O.ForPass.RecycleLimit, V);
     }},
    {"allocator", "TAKE,GIVE", "where segments and recycled blocks come from",
     [](Options &O, StringRef V) {
       O.ForPass.Allocator = V;
       return isAllocatorPair(V);
     }},
    {"no-fuse", "", "do not merge elided coroutines into their callers",
     [](Options &O, StringRef) { return set(O.ForPass.NoFuse); }},
    {"bisect", "N", "print the unit's steps, and carry out only the first N",
     [](Options &O, StringRef V) {
       return setNumber(O.ForPass.Bisect.emplace(), V);
     }},
    {"skip", "NAME", "leave the calls in these functions to stock Clang",
     addName<NameOption::Skip>},
    {"verify", "", "check the IR after each stage of the pass",
     [](Options &O, StringRef) { return set(O.ForPass.Verify); }},
    {"help", "", "print this help",
     [](Options &O, StringRef) { return set(O.Help); }},
    {"version", "", "print the plugin's version",
     [](Options &O, StringRef) { return set(O.Version); }},
};

static Error badOption(const Twine &Why) {
  auto Usages =
      map_range(AllOptions, [](const Option &O) { return O.usage(); });
  return createStringError(Why + "; the options are " +
                           join(to_vector(Usages), ", "));
}

static Error applyOption(Options &Parsed, StringRef Arg,
                         ArrayRef<std::string> Later);

/// The frame stack is off under `recycle`, so to ask for it is to override
/// that.
static bool overridesRecycling(StringRef Arg) {
  return Arg == "frame-stack=auto" || Arg == "frame-stack=all";
}

static Error applyLibrary(Options &Parsed, StringRef Name,
                          ArrayRef<std::string> Later) {
  ArrayRef<Library> Known = knownLibraries();
  const Library *Found =
      find_if(Known, [&](const Library &L) { return L.Name == Name; });
  if (Found == Known.end()) {
    auto Names = map_range(Known, [](const Library &L) { return L.Name; });
    return createStringError(
        "unknown library in must-elide option 'library=" + Name +
        "'; the libraries are " + join(to_vector(Names), ", "));
  }
  size_t Before = Parsed.Names.size();
  bool Recycles = none_of(Later, overridesRecycling);
  for (StringRef Arg : Found->Options)
    if (Recycles || !Arg.starts_with("recycle"))
      if (Error Bad = applyOption(Parsed, Arg, Later))
        return Bad;
  for (NameOption &Added : drop_begin(Parsed.Names, Before))
    Added.Library = Found->Name;
  return Error::success();
}

static Error applyOption(Options &Parsed, StringRef Arg,
                         ArrayRef<std::string> Later) {
  StringRef Name, Value;
  std::tie(Name, Value) = Arg.split('=');
  const Option *Found =
      find_if(AllOptions, [&](const Option &O) { return O.Name == Name; });
  // An option that has a form with a value too lists that next.
  if (Arg.contains('=') && std::end(AllOptions) - Found > 1 &&
      Found[1].Name == Name)
    ++Found;
  if (Found == std::end(AllOptions))
    return badOption("unknown must-elide option '" + Arg + "'");
  if (Found->Value.empty() == Arg.contains('=') ||
      (Found->Apply && !Found->Apply(Parsed, Value)))
    return badOption("malformed must-elide option '" + Arg + "': expected '" +
                     Found->usage() + "'" + Found->hint());
  return Found->Apply ? Error::success() : applyLibrary(Parsed, Value, Later);
}

Expected<Options> Options::parse(ArrayRef<std::string> Args) {
  Options Parsed;
  for (auto [Index, Arg] : enumerate(Args))
    if (Error Bad = applyOption(Parsed, Arg, Args.drop_front(Index + 1)))
      return Bad;
  return Parsed;
}

void Options::printHelp(raw_ostream &OS) {
  constexpr unsigned UsageWidth = 26;
  OS << "must-elide options, each written -fplugin-arg-must_elide-OPTION:\n";
  for (const Option &O : AllOptions)
    OS << "  " << left_justify(O.usage(), UsageWidth) << O.Help << "\n";
  OS << "\nlibraries, the versions tested, and the options that each stands "
        "for:\n";
  for (const Library &L : knownLibraries()) {
    OS << "  library=" << L.Name << " (" << L.Versions << ")\n";
    for (StringRef Arg : L.Options)
      OS << "    " << Arg << "\n";
  }
}

} // namespace must_elide
