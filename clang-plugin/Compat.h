//===- Compat.h - Differences between the supported Clang versions --------===//

#ifndef MUST_ELIDE_CLANG_PLUGIN_COMPAT_H
#define MUST_ELIDE_CLANG_PLUGIN_COMPAT_H

#include "clang/Basic/Version.h"
#include "clang/Sema/Sema.h"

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

} // namespace must_elide

#endif // MUST_ELIDE_CLANG_PLUGIN_COMPAT_H
