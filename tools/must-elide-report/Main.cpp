//===- Main.cpp - The must-elide-report command ---------------------------===//
//
// must-elide-report: which coroutine calls of a build still allocate, and what
// its large frames are made of.
//
//===----------------------------------------------------------------------===//

#include "Causes.h"
#include "FindRecords.h"
#include "Print.h"
#include "ReadUnits.h"

#include "llvm/ADT/STLExtras.h"
#include "llvm/ADT/StringExtras.h"
#include "llvm/Support/CommandLine.h"
#include "llvm/Support/InitLLVM.h"
#include "llvm/Support/WithColor.h"

using namespace llvm;
using namespace must_elide::report;

namespace {

enum ExitStatus { Success = 0, StillAllocates = 1, BadInput = 2 };

constexpr StringLiteral ToolName = "must-elide-report";

/// The word in --allow that accepts recycled calls, whatever their cause.
constexpr StringLiteral AnyRecycled = "Recycled";

struct Options {
  cl::OptionCategory Category{"Report options"};
  cl::list<std::string> Inputs{cl::Positional, cl::OneOrMore, cl::cat(Category),
                               cl::desc("<record file or build folder>...")};
  cl::opt<bool> JSON{"json", cl::cat(Category),
                     cl::desc("Print the whole report as JSON")};
  cl::opt<bool> HTML{"html", cl::cat(Category),
                     cl::desc("Print the whole report as one web page")};
  cl::opt<bool> FailOnAllocation{
      "fail-on-allocation", cl::cat(Category),
      cl::desc("Exit with status 1 where any call still allocates")};
  cl::list<std::string> Allowed{
      "allow", cl::CommaSeparated, cl::cat(Category),
      cl::value_desc("cause,..."),
      cl::desc("Causes that --fail-on-allocation accepts, such as Never; "
               "Recycled accepts every recycled call")};
  cl::opt<unsigned> MaxCalls{
      "max-calls", cl::init(10), cl::cat(Category), cl::value_desc("calls"),
      cl::desc("Calls to list for one cause; 0 lists all (default: 10)")};
  cl::opt<uint64_t> MinBytes{
      "min-bytes", cl::init(256), cl::cat(Category), cl::value_desc("bytes"),
      cl::desc("The smallest frame to draw (default: 256)")};
  cl::opt<unsigned> Depth{
      "depth", cl::init(8), cl::cat(Category), cl::value_desc("levels"),
      cl::desc("Levels of nested frames in one tree (default: 8)")};
};

} // namespace

static Error validate(const Options &Opts) {
  if (Opts.JSON && Opts.HTML)
    return createStringError("give only one of --json and --html");
  if (Opts.Depth < 1 || Opts.Depth > 1000)
    return createStringError("--depth must be from 1 to 1000");
  for (const std::string &Cause : Opts.Allowed)
    if (Cause != AnyRecycled && !is_contained(knownCauses(), Cause))
      return createStringError("unknown cause '" + Cause +
                               "' in --allow; the causes are " +
                               join(knownCauses(), ", ") + "; " + AnyRecycled +
                               " accepts every recycled call");
  return Error::success();
}

static bool isAllowed(const AllocatingCall &Call, const Options &Opts) {
  return is_contained(Opts.Allowed, Call.Cause) ||
         (Call.LivesIn == Fallback::Recycled &&
          is_contained(Opts.Allowed, AnyRecycled));
}

static Expected<Report> readBuild(ArrayRef<std::string> Inputs) {
  Expected<std::vector<std::string>> Files = findRecordFiles(Inputs);
  if (!Files)
    return Files.takeError();
  std::vector<Unit> Units;
  if (Error Failure = readUnits(*Files).moveInto(Units))
    return Failure;
  // An empty report would let a build that lost the plugin pass the gate.
  if (all_of(Units, [](const Unit &U) { return U.empty(); }))
    return createStringError(
        "no record comes from must-elide; build with -fplugin=MustElide-N.so, "
        "and give a coroutine type a policy or a mark");
  return mergeUnits(Units);
}

static ExitStatus fail(Error Failure) {
  WithColor::error(errs(), ToolName) << toString(std::move(Failure)) << '\n';
  return BadInput;
}

int main(int Argc, char **Argv) {
  InitLLVM Init(Argc, Argv);
  Options Opts;
  cl::HideUnrelatedOptions(Opts.Category);
  cl::SetVersionPrinter(
      [](raw_ostream &OS) { OS << ToolName << " " MUST_ELIDE_VERSION "\n"; });
  if (!cl::ParseCommandLineOptions(
          Argc, Argv,
          "Reads the files that -fsave-optimization-record writes, and shows "
          "which\ncoroutine calls still allocate and what each large frame is "
          "made of.\n",
          &errs()))
    return BadInput;
  if (Error Failure = validate(Opts))
    return fail(std::move(Failure));

  Expected<Report> Build = readBuild(Opts.Inputs);
  if (!Build)
    return fail(Build.takeError());
  if (Opts.JSON)
    printJSON(*Build, /*Indent=*/2, outs());
  else if (Opts.HTML)
    printHTML(*Build, outs());
  else
    printText(*Build, {Opts.MaxCalls, Opts.MinBytes, Opts.Depth}, outs());

  size_t Refused = count_if(Build->Allocating, [&](const AllocatingCall &Call) {
    return !isAllowed(Call, Opts);
  });
  if (!Opts.FailOnAllocation || !Refused)
    return Success;
  outs().flush();
  WithColor::error(errs(), ToolName)
      << Refused
      << (Refused == 1 ? " call still allocates\n" : " calls still allocate\n");
  return StillAllocates;
}
