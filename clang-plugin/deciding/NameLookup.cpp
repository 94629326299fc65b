//===- NameLookup.cpp - What a qualified name in an option means ----------===//

#include "clang-plugin/deciding/NameLookup.h"
#include "clang-plugin/code/Body.h"
#include "clang/AST/ASTContext.h"
#include "clang/AST/DeclLookups.h"
#include "clang/AST/DeclTemplate.h"
#include "llvm/ADT/MapVector.h"

using namespace clang;

namespace must_elide {

std::string simpleName(const NamedDecl &D) {
  if (const auto *Constructor = dyn_cast<CXXConstructorDecl>(&D))
    return Constructor->getParent()->getNameAsString();
  return D.getNameAsString();
}

std::string optionName(const NamedDecl &D) {
  std::string Name = simpleName(D);
  for (const DeclContext *In = D.getDeclContext(); In; In = In->getParent()) {
    const auto *Namespace = dyn_cast<NamespaceDecl>(In);
    if (const auto *Scope = dyn_cast<NamedDecl>(In);
        Scope && !(Namespace && (Namespace->isInline() ||
                                 Namespace->isAnonymousNamespace())))
      Name.insert(0, simpleName(*Scope) + "::");
  }
  return Name;
}

/// The class that the canonical \p Type is or, if it is dependent, the pattern
/// of its template. A specialisation that nothing has instantiated has no
/// members, so its pattern stands in for it too.
static const CXXRecordDecl *classOrPattern(QualType Type) {
  if (const auto *Dependent = dyn_cast<TemplateSpecializationType>(Type)) {
    const auto *Template = dyn_cast_if_present<ClassTemplateDecl>(
        Dependent->getTemplateName().getAsTemplateDecl());
    return Template ? Template->getTemplatedDecl() : nullptr;
  }
  const CXXRecordDecl *Class = Type->getAsCXXRecordDecl();
  if (const auto *Of =
          dyn_cast_if_present<ClassTemplateSpecializationDecl>(Class);
      Of && !Of->hasDefinition())
    return Of->getSpecializedTemplate()->getTemplatedDecl();
  return Class;
}

static NamedEntity entityOfType(QualType Written) {
  QualType Type = Written.getCanonicalType().getUnqualifiedType();
  // In a template, `using type = member_class;` holds for every instantiation.
  bool IsPattern = Type->isDependentType() && Type->getAsCXXRecordDecl();
  return {classOrPattern(Type), IsPattern ? QualType() : Type};
}

NamedEntity entityOf(const NamedDecl &Found) {
  const NamedDecl *D = Found.getUnderlyingDecl();
  if (const auto *Template = dyn_cast<TemplateDecl>(D))
    D = Template->getTemplatedDecl();
  const auto *Alias = dyn_cast_if_present<TypedefNameDecl>(D);
  return Alias ? entityOfType(Alias->getUnderlyingType()) : NamedEntity{D, {}};
}

bool isHiddenFriend(const NamedDecl &D) {
  return D.getFriendObjectKind() == Decl::FOK_Undeclared &&
         none_of(D.redecls(), [](const Decl *Other) {
           return Other->getFriendObjectKind() == Decl::FOK_None;
         });
}

/// The scopes of a lookup, each with the specialisations that it stands for.
using ScopeList = llvm::SmallMapVector<const DeclContext *, QualType, 4>;

/// Adds the scopes that a lookup goes on to if \p Scope has no match.
static void addNextScopes(const DeclContext &Scope, ScopeList &Next) {
  const auto *Class = dyn_cast<CXXRecordDecl>(&Scope);
  if (!Class) {
    for (const UsingDirectiveDecl *Using : Scope.using_directives())
      Next.try_emplace(Using->getNominatedNamespace()->getPrimaryContext());
  } else if (Class->hasDefinition()) {
    for (const CXXBaseSpecifier &Base : Class->bases())
      if (auto [From, Only] = entityOfType(Base.getType()); From)
        Next.try_emplace(cast<DeclContext>(From)->getPrimaryContext(), Only);
  }
}

/// The declarations in \p Scope itself that are called \p Name.
static SmallVector<const NamedDecl *> membersCalled(const DeclContext &Scope,
                                                    StringRef Name) {
  SmallVector<const NamedDecl *> Members;
  const auto *Class = dyn_cast<CXXRecordDecl>(&Scope);
  // Operators and constructors have no identifier to look up.
  if (Name.starts_with("operator") || (Class && Class->getName() == Name)) {
    for (DeclContext::lookup_result Overloads : Scope.lookups())
      for (const NamedDecl *Member : Overloads)
        if (const NamedDecl *D = entityOf(*Member).Declaration;
            isa_and_present<FunctionDecl>(D) && simpleName(*D) == Name)
          Members.push_back(Member);
  }
  if (Members.empty())
    append_range(Members,
                 Scope.lookup(&Scope.getParentASTContext().Idents.get(Name)));
  return Members;
}

/// Adds the members of \p Scope that are called \p Name to \p Found.
static void lookUpMember(const DeclContext &Scope, QualType Only,
                         StringRef Name, SmallVectorImpl<NamedEntity> &Found) {
  ScopeList Scopes;
  Scopes.try_emplace(&Scope, Only);
  for (size_t Next = 0; Next != Scopes.size(); ++Next) {
    auto [In, InOnly] = Scopes.begin()[static_cast<ptrdiff_t>(Next)];
    SmallVector<const NamedDecl *> Members = membersCalled(*In, Name);
    for (const NamedDecl *Member : Members) {
      NamedEntity &Entity = Found.emplace_back(entityOf(*Member));
      if (!Entity.Only.isNull() || !Entity.Declaration)
        continue;
      // What is inherited from Base<A> says nothing of Base<B>.
      const DeclContext *Home = Entity.Declaration->getDeclContext();
      if (Home->Equals(In))
        Entity.Only = InOnly;
      else if (const auto *Base = dyn_cast<CXXRecordDecl>(Home);
               Base && isa<UsingShadowDecl>(Member) &&
               !Base->isDependentContext())
        Entity.Only = typeOf(*Base);
    }
    if (all_of(Members, [](const NamedDecl *D) { return isHiddenFriend(*D); }))
      addNextScopes(*In, Scopes);
  }
}

SmallVector<NamedEntity, 1> lookUpName(const TranslationUnitDecl &Unit,
                                       StringRef Name) {
  SmallVector<StringRef> Parts;
  Name.split(Parts, "::");
  SmallVector<NamedEntity, 1> Found;
  lookUpMember(Unit, {}, Parts.front(), Found);
  for (StringRef Part : drop_begin(Parts))
    for (NamedEntity Outer : std::exchange(Found, {}))
      if (isa_and_present<NamespaceDecl, CXXRecordDecl>(Outer.Declaration))
        lookUpMember(*cast<DeclContext>(Outer.Declaration)->getPrimaryContext(),
                     Outer.Only, Part, Found);
  return Found;
}

SmallVector<NamedEntity, 1> callOperatorsOf(NamedEntity Named) {
  if (const auto *Object = dyn_cast_if_present<VarDecl>(Named.Declaration))
    Named = entityOfType(Object->getType().getNonReferenceType());
  SmallVector<NamedEntity, 1> Found;
  if (const auto *Class = dyn_cast_if_present<CXXRecordDecl>(Named.Declaration))
    lookUpMember(*Class->getPrimaryContext(), Named.Only, "operator()", Found);
  return Found;
}

static SmallVector<TemplateArgument> flatten(ArrayRef<TemplateArgument> Args) {
  SmallVector<TemplateArgument> Flat;
  for (const TemplateArgument &Arg : Args) {
    if (Arg.getKind() == TemplateArgument::Pack)
      append_range(Flat, Arg.pack_elements());
    else
      Flat.push_back(Arg);
  }
  return Flat;
}

/// An argument that is computed from the alias's parameters fits anything.
static bool fitsArgument(const TemplateArgument &Actual,
                         const TemplateArgument &Pattern) {
  if (!Pattern.isDependent())
    return Actual.structurallyEquals(Pattern);
  if (Pattern.getKind() != TemplateArgument::Type ||
      !isa<TemplateSpecializationType>(Pattern.getAsType()) ||
      !classOrPattern(Pattern.getAsType()))
    return true;
  const CXXRecordDecl *Class = Actual.getKind() == TemplateArgument::Type
                                   ? Actual.getAsType()->getAsCXXRecordDecl()
                                   : nullptr;
  return Class && isSpecializationOf(*Class, Pattern.getAsType());
}

bool isSpecializationOf(const CXXRecordDecl &Class, QualType Only) {
  const auto *Dependent = dyn_cast<TemplateSpecializationType>(Only);
  if (!Dependent)
    return Class.getASTContext().hasSameType(typeOf(Class), Only);
  const auto *Of = dyn_cast<ClassTemplateSpecializationDecl>(&Class);
  if (!Of ||
      !declaresSameEntity(Of->getSpecializedTemplate(),
                          Dependent->getTemplateName().getAsTemplateDecl()))
    return false;

  SmallVector<TemplateArgument> Actual =
      flatten(Of->getTemplateArgs().asArray());
  SmallVector<TemplateArgument> Patterns =
      flatten(Dependent->template_arguments());
  for (auto [Index, Pattern] : enumerate(Patterns)) {
    if (Pattern.isPackExpansion())
      return true;
    if (Index == Actual.size() || !fitsArgument(Actual[Index], Pattern))
      return false;
  }
  return Actual.size() == Patterns.size();
}

} // namespace must_elide
