//===- Members.cpp - The members that the library may call ----------------===//

#include "clang-plugin/escapes/Members.h"
#include "clang-plugin/code/Body.h"
#include "clang-plugin/escapes/Path.h"
#include "clang-plugin/escapes/StandardLibrary.h"
#include "clang/AST/ASTContext.h"
#include "clang/AST/DeclTemplate.h"

using namespace clang;

namespace must_elide {

static FunctionList lookUpMembers(const CXXRecordDecl &Class,
                                  DeclarationName Name) {
  FunctionList Found;
  for (const NamedDecl *Member : Class.lookup(Name)) {
    Member = Member->getUnderlyingDecl();
    if (const auto *Template = dyn_cast<FunctionTemplateDecl>(Member))
      append_range(Found, Template->specializations());
    else if (const auto *Function = dyn_cast<FunctionDecl>(Member))
      Found.push_back(Function);
  }
  if (Found.empty() &&
      Name.getNameKind() != DeclarationName::CXXConstructorName)
    for (const CXXBaseSpecifier &Base : Class.bases())
      if (const CXXRecordDecl *Inherited = classOf(Base.getType()))
        append_range(Found, lookUpMembers(*Inherited, Name));
  // The member of a template has no body only if nothing calls it.
  erase_if(Found, [](const FunctionDecl *Function) {
    return isInStandardLibrary(*Function) ||
           (!definitionOf(Function) &&
            (!Function->isUsed() || Function->isTrivial()));
  });
  return Found;
}

FunctionList membersNamed(const CXXRecordDecl &Class, StringRef Name) {
  return lookUpMembers(Class, &Class.getASTContext().Idents.get(Name));
}

FunctionList operatorsOf(const CXXRecordDecl &Class,
                         OverloadedOperatorKind Operator) {
  return lookUpMembers(
      Class,
      Class.getASTContext().DeclarationNames.getCXXOperatorName(Operator));
}

FunctionList constructorsOf(const CXXRecordDecl &Class) {
  ASTContext &Context = Class.getASTContext();
  return lookUpMembers(Class, Context.DeclarationNames.getCXXConstructorName(
                                  Context.getCanonicalType(typeOf(Class))));
}

FunctionList buildersOf(const CXXRecordDecl &Class) {
  FunctionList Found = constructorsOf(Class);
  erase_if(Found, [](const FunctionDecl *Function) {
    return cast<CXXConstructorDecl>(Function)->isCopyOrMoveConstructor();
  });
  return Found;
}

} // namespace must_elide
