//===- Names.cpp - Shortening the names of templates ----------------------===//

#include "Names.h"

#include "llvm/ADT/SmallVector.h"
#include "llvm/ADT/StringExtras.h"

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

/// Empties the brackets that lie in \p Levels others. Unless \p Parameters,
/// spares the outermost parentheses. Gives nothing if brackets do not pair.
static std::optional<std::string> prune(StringRef Name, size_t Levels,
                                        bool Parameters) {
  std::string Short;
  SmallVector<char> Closers;
  std::optional<size_t> HiddenFrom;
  while (!Name.empty()) {
    StringRef Token =
        Name.take_front(std::max<size_t>(lengthOfOperator(Name), 1));
    bool IsName = Name.starts_with("(lambda") || Name.starts_with("(anonymous");
    Name = Name.drop_front(Token.size());
    if (Token == ">" || Token == ")") {
      if (Closers.empty() || Closers.pop_back_val() != Token.front())
        return std::nullopt;
      if (HiddenFrom == Closers.size())
        HiddenFrom.reset();
    }
    if (!HiddenFrom)
      Short += Token;
    if (Token != "<" && Token != "(")
      continue;
    Closers.push_back(Token == "<" ? '>' : ')');
    bool IsSpared = IsName || Name.starts_with(StringRef(&Closers.back(), 1)) ||
                    (Token == "(" && Closers.size() == 1 && !Parameters);
    if (!HiddenFrom && Closers.size() > Levels && !IsSpared) {
      HiddenFrom = Closers.size() - 1;
      Short += "…";
    }
  }
  return Closers.empty() ? std::optional(Short) : std::nullopt;
}

/// The demangled name of a function template starts with its return type.
static StringRef withoutReturnType(StringRef Name) {
  size_t Start = 0, Depth = 0;
  for (size_t At = 0; At != Name.size(); ++At) {
    StringRef Before = Name.take_front(At), Rest = Name.drop_front(At);
    bool StartsParameters = Rest.starts_with("(") &&
                            !Rest.starts_with("(anonymous") &&
                            !Before.rtrim().ends_with("decltype");
    if (!Depth && (StartsParameters || Rest.starts_with("operator")))
      return Name.drop_front(Start);
    if (size_t Length = lengthOfOperator(Rest))
      At += Length - 1;
    else if (Rest.front() == '<' || Rest.front() == '(')
      ++Depth;
    else if (Depth && (Rest.front() == '>' || Rest.front() == ')'))
      --Depth;
    else if (!Depth && Rest.front() == ' ')
      Start = At + 1;
  }
  return Name;
}

std::string shorten(StringRef Name) {
  constexpr size_t Width = 60;
  if (Name.size() > Width)
    Name = withoutReturnType(Name);
  std::string Short = Name.str();
  for (auto [Levels, Parameters] : {std::pair(1, false), {0, false}, {0, true}})
    if (Short.size() > Width)
      Short = prune(Name, Levels, Parameters).value_or(Short);
  return Short;
}

} // namespace must_elide::report
