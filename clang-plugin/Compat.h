//===- Compat.h - Differences between the supported Clang versions --------===//

#ifndef MUST_ELIDE_CLANG_PLUGIN_COMPAT_H
#define MUST_ELIDE_CLANG_PLUGIN_COMPAT_H

#include "clang/Basic/Version.h"
#include "clang/Frontend/CompilerInstance.h"
#include "clang/Sema/Sema.h"
#include "clang/Serialization/ASTWriter.h"

namespace must_elide {

inline clang::QualType specialize(clang::Sema &S,
                                  clang::ClassTemplateDecl &Template,
                                  clang::SourceLocation Loc,
                                  clang::TemplateArgumentListInfo &Args) {
#if CLANG_VERSION_MAJOR >= 22
  return S.CheckTemplateIdType(clang::ElaboratedTypeKeyword::None,
                               clang::TemplateName(&Template), Loc, Args,
                               /*Scope=*/nullptr,
                               /*ForNestedNameSpecifier=*/false);
#else
  return S.CheckTemplateIdType(clang::TemplateName(&Template), Loc, Args);
#endif
}

/// The argument of CXXNewExpr::Create that says what else the allocation
/// function is passed.
inline auto implicitArguments(const clang::CXXNewExpr &New) {
#if CLANG_VERSION_MAJOR >= 21
  return New.implicitAllocationParameters();
#else
  return New.passAlignment();
#endif
}

/// The bindings of \p Whole, with those of a pack in its place.
inline auto bindingsOf(const clang::DecompositionDecl &Whole) {
#if CLANG_VERSION_MAJOR >= 21
  return Whole.flat_bindings();
#else
  return Whole.bindings();
#endif
}

inline std::unique_ptr<clang::ASTConsumer>
createReducedBMIGenerator(clang::CompilerInstance &Compiler) {
  return std::make_unique<clang::ReducedBMIGenerator>(
      Compiler.getPreprocessor(), Compiler.getModuleCache(),
      Compiler.getFrontendOpts().ModuleOutputPath
#if CLANG_VERSION_MAJOR >= 22
      ,
      Compiler.getCodeGenOpts()
#endif
  );
}

} // namespace must_elide

#endif // MUST_ELIDE_CLANG_PLUGIN_COMPAT_H
