//===- PromiseLookup.cpp - Finding the promise type of a callee -----------===//

#include "clang-plugin/deciding/PromiseLookup.h"
#include "clang-plugin/Compat.h"
#include "clang-plugin/code/Body.h"
#include "clang-plugin/deciding/Trial.h"

using namespace clang;

namespace must_elide {

CXXRecordDecl &promiseOf(const CoroutineBodyStmt &Coroutine) {
  assert(!Coroutine.hasDependentPromiseType() &&
         "only instantiations are decided");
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

namespace {
/// Reads the patterns of a class and of its bases, and instantiates nothing.
class MemberSearch {
public:
  explicit MemberSearch(DeclarationName Name) : Name(Name) {}

  bool mayBeIn(const CXXRecordDecl &Class);

private:
  bool mayBeIn(ClassTemplateDecl &Template);

  DeclarationName Name;
  llvm::SmallPtrSet<const Decl *, 8> Seen;
};
} // namespace

bool MemberSearch::mayBeIn(ClassTemplateDecl &Template) {
  SmallVector<ClassTemplatePartialSpecializationDecl *> Partial;
  Template.getPartialSpecializations(Partial);
  ClassTemplateDecl *Member = Template.getInstantiatedFromMemberTemplate();
  auto May = [&](const CXXRecordDecl *C) { return mayBeIn(*C); };
  return May(Template.getTemplatedDecl()) || any_of(Partial, May) ||
         (Member && mayBeIn(*Member));
}

bool MemberSearch::mayBeIn(const CXXRecordDecl &Class) {
  if (!Seen.insert(&Class).second)
    return false;
  const CXXRecordDecl *Definition = Class.getDefinition();
  if (!Definition) {
    if (const auto *Of = dyn_cast<ClassTemplateSpecializationDecl>(&Class))
      return mayBeIn(*Of->getSpecializedTemplate());
    const CXXRecordDecl *Pattern = Class.getInstantiatedFromMemberClass();
    return Pattern && mayBeIn(*Pattern);
  }
  if (!Definition->lookup(Name).empty())
    return true;
  return any_of(Definition->bases(), [&](const CXXBaseSpecifier &Base) {
    if (const CXXRecordDecl *Known = Base.getType()->getAsCXXRecordDecl())
      return mayBeIn(*Known);
    const auto *Named =
        dyn_cast<TemplateSpecializationType>(Base.getType().getCanonicalType());
    auto *Template = dyn_cast_if_present<ClassTemplateDecl>(
        Named ? Named->getTemplateName().getAsTemplateDecl() : nullptr);
    auto May = [&](const ClassTemplateSpecializationDecl *Specialization) {
      return Specialization->isExplicitSpecialization() &&
             mayBeIn(*Specialization);
    };
    return !Template || mayBeIn(*Template) ||
           any_of(Template->specializations(), May);
  });
}

bool mayDeclare(const CXXRecordDecl &Class, DeclarationName Name) {
  return MemberSearch(Name).mayBeIn(Class);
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
  if (Promise && mayDeclare(*Promise, &Context.Idents.get("must_elide")))
    S.isCompleteType(Loc, typeOf(*Member));
  return Cached->second = Promise;
}

} // namespace must_elide
