//===- ReadUnits.cpp - Reading the record files of a build ----------------===//

#include "ReadUnits.h"

#include "llvm/ADT/STLExtras.h"
#include "llvm/ADT/StringExtras.h"
#include "llvm/Remarks/RemarkParser.h"
#include "llvm/Support/MemoryBuffer.h"
#include "llvm/Support/Parallel.h"

using namespace llvm;

namespace must_elide::report {

static constexpr StringLiteral PassName = "must-elide";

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

static Expected<Unit> parseRecords(StringRef Contents, remarks::Format Format) {
  Unit Parsed;
  if (Contents.empty())
    return Parsed;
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
    if ((*Record)->PassName != PassName)
      continue;
    if (Error Failure = addRecord(**Record, Format, Parsed))
      return Failure;
  }
}

/// The length of the YAML document that \p Text starts with.
static size_t documentLength(StringRef Text) {
  // A '!' is rare, and one character is found much faster than a string.
  for (size_t Tag = Text.find('!'); Tag != StringRef::npos;
       Tag = Text.find('!', Tag + 1))
    if (Text.take_front(Tag).ends_with("\n--- "))
      return Tag - StringRef("--- ").size();
  return Text.size();
}

/// Whether \p Document is whole, and plainly of another pass. The parser
/// judges anything that is not laid out as LLVM writes it.
static bool isOfOtherPass(StringRef Document) {
  StringRef SecondLine = Document.split('\n').second.split('\n').first;
  if (!Document.starts_with("--- !") || !Document.ends_with("\n...\n") ||
      !SecondLine.consume_front("Pass: "))
    return false;
  StringRef Name = SecondLine.ltrim(' ');
  auto IsPlain = [](char C) { return isAlnum(C) || C == '-' || C == '_'; };
  return !Name.empty() && Name != PassName && all_of(Name, IsPlain);
}

/// Other passes write hundreds of times as much as the plugin does, and parsing
/// YAML is slow.
static std::string withoutOtherPasses(StringRef Text) {
  std::string Kept;
  while (!Text.empty()) {
    StringRef Document = Text.take_front(documentLength(Text));
    if (!isOfOtherPass(Document))
      Kept += Document;
    Text = Text.drop_front(Document.size());
  }
  return Kept;
}

static Expected<Unit> parseUnit(StringRef Contents) {
  // Clang leaves an empty file for a unit with no remarks.
  if (Contents.empty())
    return Unit();
  if (Contents.starts_with("RMRK"))
    return parseRecords(Contents, remarks::Format::Bitstream);
  if (!Contents.contains("--- !"))
    return createStringError("not a file of optimisation records; "
                             "-fsave-optimization-record writes those");
  if (!Contents.rtrim().ends_with("\n..."))
    return createStringError(
        "the last record is cut short; compile this unit again");

  Expected<Unit> Parsed =
      parseRecords(withoutOtherPasses(Contents), remarks::Format::YAML);
  if (Parsed)
    return Parsed;
  // Only the whole file gives the error its true line number.
  consumeError(Parsed.takeError());
  return parseRecords(Contents, remarks::Format::YAML);
}

static Expected<Unit> readUnit(StringRef Path) {
  auto Buffer = MemoryBuffer::getFile(Path);
  if (!Buffer)
    return createFileError(Path, Buffer.getError());
  Expected<Unit> Parsed = parseUnit((*Buffer)->getBuffer());
  if (!Parsed)
    return createFileError(Path, Parsed.takeError());
  return Parsed;
}

Expected<std::vector<Unit>> readUnits(ArrayRef<std::string> Files) {
  std::vector<Unit> Units(Files.size());
  std::vector<std::string> Failures(Files.size());
  parallelFor(0, Files.size(), [&](size_t Index) {
    if (Error Failure = readUnit(Files[Index]).moveInto(Units[Index]))
      Failures[Index] = toString(std::move(Failure));
  });
  for (const std::string &Failure : Failures)
    if (!Failure.empty())
      return createStringError(Twine(Failure));
  return Units;
}

} // namespace must_elide::report
