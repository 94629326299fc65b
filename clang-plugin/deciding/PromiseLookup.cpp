//===- PromiseLookup.cpp - Finding the promise type of a callee -----------===//

#include "clang-plugin/deciding/PromiseLookup.h"
#include "clang-plugin/Compat.h"
#include "clang-plugin/code/Body.h"
#include "clang-plugin/deciding/Trial.h"

using namespace clang;

namespace must_elide {

CXXRecordDecl &promiseOf(const CoroutineBodyStmt &Coroutine) {
  return *Coroutine.getPromiseDecl()->getType()->getAsCXXRecordDecl();
}

static ClassTemplateDecl *coroutineTraits(Sema &S) {
  NamespaceDecl *Std = S.getStdNamespace();
  return Std ? MemberLookup(S, *Std, "coroutine_traits")
                   .getAsSingle<ClassTemplateDecl>()
             : nullptr;
}

/// Spares most calls the instantiation of std::coroutine_traits.
bool PromiseLookup::mayHavePromise(QualType Result) {
  if (!TraitsAreSpecialized) {
    SmallVector<ClassTemplatePartialSpecializationDecl *> Partial;
    ClassTemplateDecl *Traits = coroutineTraits(S);
    if (Traits)
      Traits->getPartialSpecializations(Partial);
    TraitsAreSpecialized =
        Traits && (!Partial.empty() ||
                   any_of(Traits->specializations(), [](const auto *Spec) {
                     return Spec->isExplicitSpecialization();
                   }));
  }
  CXXRecordDecl *Class = Result->getAsCXXRecordDecl();
  return *TraitsAreSpecialized ||
         (Class && Class->hasDefinition() &&
          !MemberLookup(S, *Class->getDefinition(), "promise_type").empty());
}

static bool mayDeclarePolicy(const CXXRecordDecl &Class,
                             llvm::SmallPtrSetImpl<const Decl *> &Seen);

static bool mayDeclarePolicy(ClassTemplateDecl &Template,
                             llvm::SmallPtrSetImpl<const Decl *> &Seen) {
  SmallVector<ClassTemplatePartialSpecializationDecl *> Partial;
  Template.getPartialSpecializations(Partial);
  ClassTemplateDecl *Member = Template.getInstantiatedFromMemberTemplate();
  auto May = [&](const CXXRecordDecl *C) { return mayDeclarePolicy(*C, Seen); };
  return May(Template.getTemplatedDecl()) || any_of(Partial, May) ||
         (Member && mayDeclarePolicy(*Member, Seen));
}

/// Reads the patterns of \p Class and of its bases, and instantiates nothing.
static bool mayDeclarePolicy(const CXXRecordDecl &Class,
                             llvm::SmallPtrSetImpl<const Decl *> &Seen) {
  if (!Seen.insert(&Class).second)
    return false;
  const CXXRecordDecl *Definition = Class.getDefinition();
  if (!Definition) {
    if (const auto *Of = dyn_cast<ClassTemplateSpecializationDecl>(&Class))
      return mayDeclarePolicy(*Of->getSpecializedTemplate(), Seen);
    const CXXRecordDecl *Pattern = Class.getInstantiatedFromMemberClass();
    return Pattern && mayDeclarePolicy(*Pattern, Seen);
  }
  if (!Definition->lookup(&Class.getASTContext().Idents.get("must_elide"))
           .empty())
    return true;
  return any_of(Definition->bases(), [&](const CXXBaseSpecifier &Base) {
    if (const CXXRecordDecl *Known = Base.getType()->getAsCXXRecordDecl())
      return mayDeclarePolicy(*Known, Seen);
    const auto *Named =
        dyn_cast<TemplateSpecializationType>(Base.getType().getCanonicalType());
    auto *Template = dyn_cast_if_present<ClassTemplateDecl>(
        Named ? Named->getTemplateName().getAsTemplateDecl() : nullptr);
    auto May = [&](const ClassTemplateSpecializationDecl *Specialization) {
      return Specialization->isExplicitSpecialization() &&
             mayDeclarePolicy(*Specialization, Seen);
    };
    return !Template || mayDeclarePolicy(*Template, Seen) ||
           any_of(Template->specializations(), May);
  });
}

CXXRecordDecl *PromiseLookup::promiseOf(const CallTarget &Target,
                                        SourceLocation Loc) {
  if (const CoroutineBodyStmt *Coroutine = Target.coroutine())
    return &must_elide::promiseOf(*Coroutine);
  const FunctionProtoType *Type = Target.Type;
  if (!Type || Type->isVariadic() || !mayHavePromise(Type->getReturnType()))
    return nullptr;
  auto [Cached, IsNew] = Promises.try_emplace(
      {Type->getCanonicalTypeInternal().getTypePtr(), Target.Class});
  ClassTemplateDecl *Traits = IsNew ? coroutineTraits(S) : nullptr;
  if (!Traits)
    return Cached->second;

  // [dcl.fct.def.coroutine]: the result, the object, and then the parameters.
  ASTContext &Context = S.Context;
  TemplateArgumentListInfo Arguments(Loc, Loc);
  auto Add = [&](QualType T) {
    Arguments.addArgument(
        {TemplateArgument(T), Context.getTrivialTypeSourceInfo(T, Loc)});
  };
  Add(Type->getReturnType());
  if (Target.Class) {
    QualType Object =
        Context.getQualifiedType(typeOf(*Target.Class), Type->getMethodQuals());
    Add(Type->getRefQualifier() == RQ_RValue
            ? Context.getRValueReferenceType(Object)
            : Context.getLValueReferenceType(Object));
  }
  for_each(Type->getParamTypes(), Add);

  Trial Attempt(S);
  QualType Specialization = specialize(S, *Traits, Loc, Arguments);
  if (Specialization.isNull() || !S.isCompleteType(Loc, Specialization))
    return nullptr;
  auto *Member = MemberLookup(S, *Specialization->getAsCXXRecordDecl(),
                              "promise_type", Loc)
                     .getAsSingle<TypeDecl>();
  if (!Member)
    return nullptr;
  CXXRecordDecl *Promise = typeOf(*Member)->getAsCXXRecordDecl();
  llvm::SmallPtrSet<const Decl *, 8> Seen;
  if (Promise && mayDeclarePolicy(*Promise, Seen))
    S.isCompleteType(Loc, typeOf(*Member));
  return Cached->second = Promise;
}

} // namespace must_elide
