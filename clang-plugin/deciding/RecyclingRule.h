//===- RecyclingRule.h - Which frames are recycled ------------------------===//

#ifndef MUST_ELIDE_CLANG_PLUGIN_DECIDING_RECYCLINGRULE_H
#define MUST_ELIDE_CLANG_PLUGIN_DECIDING_RECYCLINGRULE_H

#include "clang-plugin/Diagnoser.h"
#include "clang-plugin/deciding/AwaitedRule.h"

namespace must_elide {

/// Whether the heap frames of the coroutines that return \p Result, and have
/// \p Promise, are recycled under \p Opts.
bool isRecycled(clang::QualType Result, const clang::CXXRecordDecl &Promise,
                const Options &Opts, const OptionNames &Names,
                AwaitedRule &Awaited);

/// Whether the source says that \p Call seldom runs: by `[[unlikely]]` or
/// `[[likely]]`, `__builtin_expect`, or `[[gnu::cold]]` on the callee. Clang
/// puts none of the first three in unoptimised IR.
bool isMarkedCold(const Node &Call, const clang::ASTContext &Context);

/// Reports a function of `allocator=` that the unit declares, but not as the
/// pass will call it. A unit need not declare them.
void checkAllocator(const Options &Opts, clang::ASTContext &Context,
                    Diagnoser &Diagnose);

} // namespace must_elide

#endif // MUST_ELIDE_CLANG_PLUGIN_DECIDING_RECYCLINGRULE_H
