//===- PrintHTML.cpp - The report as a web page ---------------------------===//

#include "Print.h"

using namespace llvm;

namespace must_elide::report {

// PageStart and PageEnd, which CMake puts together from the files in page/.
#include "Page.inc"

/// The page draws itself from the JSON form, which stands in a script element.
/// Only a '<' can end that element or change how it is parsed, and JSON has one
/// only inside a string, where an escape means the same.
void printHTML(const Report &R, raw_ostream &OS) {
  std::string JSON;
  raw_string_ostream Buffer(JSON);
  printJSON(R, /*Indent=*/0, Buffer);

  OS << PageStart;
  for (char C : JSON) {
    if (C == '<')
      OS << "\\u003c";
    else
      OS << C;
  }
  OS << PageEnd;
}

} // namespace must_elide::report
