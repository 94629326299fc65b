//===- Main.cpp - The must-elide-report command ---------------------------===//
//
// must-elide-report: which coroutine calls of a build still allocate, and what
// its large frames are made of.
//
//===----------------------------------------------------------------------===//

#include "FindRecords.h"
#include "Gate.h"
#include "Print.h"
#include "ReadUnits.h"

#include "llvm/ADT/STLExtras.h"
#include "llvm/Support/CommandLine.h"
#include "llvm/Support/InitLLVM.h"
#include "llvm/Support/WithColor.h"

using namespace llvm;
using namespace must_elide::report;

namespace {

enum ExitStatus { Success = 0, StillAllocates = 1, BadInput = 2 };

constexpr StringLiteral ToolName = "must-elide-report";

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
               "Recycled and FrameStack accept the calls that live there")};
  cl::opt<bool> AllCalls{
      "all-calls", cl::cat(Category),
      cl::desc("List and count the calls to types with no policy too")};
  cl::opt<std::string> BaselineFile{
      "baseline", cl::cat(Category), cl::value_desc("file"),
      cl::desc("Exit with status 1 only for an allocation that this earlier "
               "--json lacks, or a frame that has grown")};
  cl::opt<std::string> Growth{
      "margin", cl::init("0"), cl::cat(Category),
      cl::value_desc("bytes|percent%"),
      cl::desc("How much a frame may grow beyond the baseline (default: 0)")};
  cl::opt<bool> FullNames{"full-names", cl::cat(Category),
                          cl::desc("Do not shorten the names of templates")};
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
  if (Opts.Growth.getNumOccurrences() && !Opts.BaselineFile.getNumOccurrences())
    return createStringError("--margin needs --baseline");
  return Error::success();
}

static Expected<Gate> readGate(const Options &Opts) {
  Gate Rules;
  Rules.Allowed.assign(Opts.Allowed.begin(), Opts.Allowed.end());
  if (Error Failure = Rules.validate())
    return Failure;
  if (!Opts.BaselineFile.getNumOccurrences())
    return Rules;
  if (Error Failure = Margin::parse(Opts.Growth).moveInto(Rules.Growth))
    return Failure;
  if (Error Failure = Baseline::read(Opts.BaselineFile).moveInto(Rules.Earlier))
    return Failure;
  if (Opts.AllCalls && !Rules.Earlier->hasAllCalls())
    return createFileError(
        Opts.BaselineFile,
        createStringError("the baseline was written without --all-calls; write "
                          "it again with that option"));
  return Rules;
}

static Expected<Report> readBuild(ArrayRef<std::string> Inputs, bool AllCalls) {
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
        "and give the records of the units that use coroutines");
  return mergeUnits(Units, AllCalls);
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

  Expected<Gate> Rules = readGate(Opts);
  if (!Rules)
    return fail(Rules.takeError());

  Expected<Report> Build = readBuild(Opts.Inputs, Opts.AllCalls);
  if (!Build)
    return fail(Build.takeError());
  TextLimits Limits{Opts.MaxCalls, Opts.MinBytes, Opts.Depth, Opts.FullNames};
  if (Opts.JSON)
    printJSON(*Build, /*Indent=*/2, outs());
  else if (Opts.HTML)
    printHTML(*Build, outs());
  else
    printText(*Build, Limits, outs());

  outs().flush();
  ExitStatus Status = Success;
  if (Opts.FailOnAllocation || Rules->Earlier)
    Rules->check(*Build, Limits, [&](const Twine &Why) {
      WithColor::error(errs(), ToolName) << Why << '\n';
      Status = StillAllocates;
    });
  return Status;
}
