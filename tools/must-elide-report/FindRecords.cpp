//===- FindRecords.cpp - Finding the record files of a build --------------===//

#include "FindRecords.h"

#include "llvm/ADT/STLExtras.h"
#include "llvm/Support/FileSystem.h"

#include <set>

using namespace llvm;

namespace must_elide::report {

static Error searchFolder(StringRef Folder, std::vector<std::string> &Files) {
  size_t FoundBefore = Files.size();
  std::error_code Failure;
  std::string Path = Folder.str();
  // Links to folders are not followed, as they can form a cycle.
  for (sys::fs::recursive_directory_iterator
           Entry(Folder, Failure, /*follow_symlinks=*/false),
       End;
       !Failure && Entry != End; Entry.increment(Failure)) {
    Path = Entry->path();
    if (StringRef(Path).ends_with(".opt.yaml") ||
        StringRef(Path).ends_with(".opt.bitstream"))
      Files.push_back(Path);
  }
  if (Failure)
    return createFileError(Path, Failure);
  if (Files.size() == FoundBefore)
    return createFileError(
        Folder, createStringError("no .opt.yaml or .opt.bitstream file in this "
                                  "folder; build with "
                                  "-fsave-optimization-record"));
  return Error::success();
}

Expected<std::vector<std::string>>
findRecordFiles(ArrayRef<std::string> Inputs) {
  std::vector<std::string> Files;
  for (const std::string &Input : Inputs) {
    if (!sys::fs::is_directory(Input))
      Files.push_back(Input);
    else if (Error Failure = searchFolder(Input, Files))
      return Failure;
  }
  sort(Files);

  std::vector<std::string> Distinct;
  std::set<sys::fs::UniqueID> Seen;
  for (std::string &File : Files) {
    sys::fs::UniqueID Identity;
    if (std::error_code Failure = sys::fs::getUniqueID(File, Identity))
      return createFileError(File, Failure);
    if (Seen.insert(Identity).second)
      Distinct.push_back(std::move(File));
  }
  return Distinct;
}

} // namespace must_elide::report
