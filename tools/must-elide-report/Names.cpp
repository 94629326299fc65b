//===- Names.cpp - Shortening the names of templates ----------------------===//

#include "Names.h"

#include "llvm/ADT/STLExtras.h"
#include "llvm/ADT/SmallVector.h"

using namespace llvm;

namespace must_elide::report {

/// The length of the operator's name, or of the arrow, that \p Rest starts
/// with. These have brackets that pair with no other.
static size_t lengthOfOperator(StringRef Rest) {
  if (Rest.starts_with("->"))
    return 2;
  for (StringRef Name :
       {"operator()", "operator<=>", "operator<<=", "operator>>=", "operator<<",
        "operator>>", "operator<=", "operator>=", "operator<", "operator>"})
    if (Rest.starts_with(Name))
      return Name.size();
  return 0;
}

/// For each character of \p Name, how many pairs of brackets lie around it. A
/// `>` after a space is a comparison. The demangler leaves some `(` unclosed.
static SmallVector<size_t> depthsOf(StringRef Name) {
  SmallVector<size_t> Depths;
  std::string Open;
  while (Depths.size() != Name.size()) {
    size_t At = Depths.size(), Length = lengthOfOperator(Name.substr(At));
    char C = Length ? ' ' : Name[At];
    bool Compares = Name.take_front(At).ends_with(" ") && !Open.empty() &&
                    Open.back() == '(';
    if (C == ')' || (C == '>' && !Compares))
      Open.resize(std::min(Open.size(), Open.rfind(C == ')' ? '(' : '<')));
    Depths.append(std::max<size_t>(Length, 1), Open.size());
    if (C == '<' || C == '(')
      Open += C;
  }
  return Depths;
}

/// Whether the parentheses that \p Rest starts with are a part of a name.
static bool startsName(StringRef Rest) {
  return Rest.starts_with("(lambda") || Rest.starts_with("(anonymous");
}

/// The demangled name of a function template starts with its return type.
static StringRef withoutReturnType(StringRef Name) {
  size_t Start = 0;
  for (auto [At, Depth] : enumerate(depthsOf(Name))) {
    StringRef Rest = Name.drop_front(At);
    if (Depth)
      continue;
    if (Rest.starts_with(" "))
      Start = At + 1;
    else if (Rest.starts_with("operator") ||
             (Rest.starts_with("(") && !startsName(Rest) &&
              !Name.take_front(At).rtrim().ends_with("decltype")))
      return Name.drop_front(Start);
  }
  return Name;
}

/// Empties the brackets that lie in \p Levels others. Unless \p Parameters,
/// spares the outermost parentheses.
static std::string prune(StringRef Name, size_t Levels, bool Parameters) {
  SmallVector<size_t> Depths = depthsOf(Name);
  std::string Short;
  for (size_t At = 0; At != Name.size();) {
    size_t Depth = Depths[At];
    bool IsSpared = Depth < Levels || startsName(Name.substr(At)) ||
                    (Name[At] == '(' && !Depth && !Parameters);
    Short += Name[At++];
    if (IsSpared || At == Name.size() || Depths[At] <= Depth)
      continue;
    Short += "…";
    while (At != Name.size() && Depths[At] > Depth)
      ++At;
  }
  return Short;
}

std::string shorten(StringRef Name) {
  constexpr size_t Width = 60;
  if (Name.size() > Width)
    Name = withoutReturnType(Name);
  std::string Short = Name.str();
  for (auto [Levels, Parameters] : {std::pair(1, false), {0, false}, {0, true}})
    if (Short.size() > Width)
      Short = prune(Name, Levels, Parameters);
  return Short;
}

} // namespace must_elide::report
