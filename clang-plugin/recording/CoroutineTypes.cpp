//===- CoroutineTypes.cpp - The types that coroutines return --------------===//

#include "clang-plugin/recording/CoroutineTypes.h"
#include "clang-plugin/deciding/NameLookup.h"
#include "clang-plugin/deciding/PromiseLookup.h"
#include "clang/AST/ASTContext.h"

using namespace clang;

namespace must_elide {

std::string CoroutineTypes::add(QualType Result, const CXXRecordDecl &Promise) {
  const CXXRecordDecl *Class = Result->getAsCXXRecordDecl();
  std::string Name =
      Class ? optionName(*Class) : Result.getCanonicalType().getAsString();
  Facts &Known = Types[Name];
  Known.Class = Class;
  Known.HasOwnAllocator |= hasOwnAllocator(Promise);
  if (Class)
    Included[Class] = true;
  return Name;
}

bool CoroutineTypes::includes(QualType Result) {
  const CXXRecordDecl *Class = Result->getAsCXXRecordDecl();
  if (!Class)
    return false;
  auto [Known, IsNew] = Included.try_emplace(Class);
  if (IsNew)
    Known->second =
        Types.count(optionName(*Class)) ||
        mayDeclare(*Class, &Class->getASTContext().Idents.get("promise_type"));
  return Known->second;
}

void CoroutineTypes::record(std::vector<Record> &Into) const {
  for (const auto &[Name, Type] : Types) {
    Record &Facts = Into.emplace_back("Type");
    Facts.text("Name", Name)
        .flag("Class", Type.Class)
        .flag("OwnAllocator", Type.HasOwnAllocator);
  }
}

} // namespace must_elide
