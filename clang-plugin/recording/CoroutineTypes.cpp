//===- CoroutineTypes.cpp - The types that coroutines return --------------===//

#include "clang-plugin/recording/CoroutineTypes.h"
#include "clang-plugin/Libraries.h"
#include "clang-plugin/deciding/OptionNames.h"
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

static Options optionsOf(const Library &Known) {
  return llvm::cantFail(Options::parse(("library=" + Known.Name).str()));
}

/// The library whose options name \p Class, or else the one in whose namespace
/// it is. A library's options need not name all its types.
static const Library *libraryOf(const CXXRecordDecl &Class) {
  for (const Library &Known : knownLibraries()) {
    OptionNames Names(optionsOf(Known), *Class.getTranslationUnitDecl());
    for (NameOption::KindT Kind :
         {NameOption::Always, NameOption::Awaited, NameOption::Recycle})
      if (Names.names(Kind, Class))
        return &Known;
  }
  for (const DeclContext *Scope = Class.getDeclContext(); Scope;
       Scope = Scope->getParent())
    if (const auto *Space = dyn_cast<NamespaceDecl>(Scope))
      for (const Library &Known : knownLibraries())
        if (Space->getName() == Known.Name)
          return &Known;
  return nullptr;
}

/// Whether \p Opts have all that \p Known would add, limits aside.
static bool isOn(const Library &Known, const Options &Opts) {
  Options Added = optionsOf(Known);
  return (Opts.ForPass.Recycle || !Added.ForPass.Recycle) &&
         llvm::all_of(Added.Names, [&](const NameOption &Option) {
           return llvm::any_of(Opts.Names, [&](const NameOption &Given) {
             return Given.str() == Option.str();
           });
         });
}

void CoroutineTypes::record(const Options &Opts,
                            std::vector<Record> &Into) const {
  for (const auto &[Name, Type] : Types) {
    Record &Facts = Into.emplace_back("Type");
    Facts.text("Name", Name)
        .flag("Class", Type.Class)
        .flag("OwnAllocator", Type.HasOwnAllocator)
        .text("NotAwaitable", whyClaimIsFalse({NameOption::Awaited, Name}));
    if (const Library *Known = Type.Class ? libraryOf(*Type.Class) : nullptr)
      Facts.text("Library", Known->Name)
          .flag("LibraryIsOn", isOn(*Known, Opts));
  }
}

} // namespace must_elide
