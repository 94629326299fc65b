//===- Members.cpp - The members that the library may call ----------------===//

#include "clang-plugin/escapes/Members.h"
#include "clang-plugin/code/Body.h"
#include "clang-plugin/escapes/Path.h"
#include "clang-plugin/escapes/StandardLibrary.h"
#include "clang/AST/ASTContext.h"
#include "clang/AST/DeclTemplate.h"

using namespace clang;

namespace must_elide {

static void addFunctions(const NamedDecl &Named, FunctionList &Found) {
  const NamedDecl *D = Named.getUnderlyingDecl();
  if (const auto *Template = dyn_cast<FunctionTemplateDecl>(D))
    append_range(Found, Template->specializations());
  else if (const auto *Function = dyn_cast<FunctionDecl>(D))
    Found.push_back(Function);
}

static FunctionList lookUpMembers(const CXXRecordDecl &Class,
                                  DeclarationName Name) {
  FunctionList Found;
  for (const NamedDecl *Member : Class.lookup(Name))
    addFunctions(*Member, Found);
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

FunctionList hooksOf(const CXXRecordDecl &Class) {
  ASTContext &Context = Class.getASTContext();
  SmallVector<DeclarationName, 16> Names;
  for (OverloadedOperatorKind Operator :
       {OO_Arrow, OO_EqualEqual, OO_ExclaimEqual, OO_Greater, OO_GreaterEqual,
        OO_Less, OO_LessEqual, OO_LessLess, OO_Minus, OO_MinusEqual,
        OO_MinusMinus, OO_Plus, OO_PlusEqual, OO_PlusPlus, OO_Spaceship,
        OO_Star, OO_Subscript})
    Names.push_back(Context.DeclarationNames.getCXXOperatorName(Operator));
  for (StringRef Name : {"begin", "data", "empty", "end", "size", "swap"})
    Names.push_back(&Context.Idents.get(Name));

  // The namespace also has the friends that are defined in the class.
  const DeclContext *Namespace = Class.getEnclosingNamespaceContext();
  FunctionList Found;
  for (DeclarationName Name : Names) {
    append_range(Found, lookUpMembers(Class, Name));
    for (const NamedDecl *Named : Namespace->lookup(Name))
      addFunctions(*Named, Found);
  }
  for (const NamedDecl *Conversion : Class.getVisibleConversionFunctions())
    addFunctions(*Conversion, Found);
  erase_if(Found, [](const FunctionDecl *Function) {
    return !Function->isUsed() || isInStandardLibrary(*Function);
  });
  return Found;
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
