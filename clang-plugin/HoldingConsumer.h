//===- HoldingConsumer.h - Holding declarations back ----------------------===//
//
// Whether a call needs a mark can depend on code that comes after it: a later
// definition, or a template that is instantiated at the end of the unit. But
// Clang generates code for most functions as soon as it has parsed them. So the
// plugin stands between the two. From the first sign of a policy it holds back
// all that the parser hands on; at the end it marks the calls, and hands on
// everything in the original order. A unit with no such sign is not held at
// all, and compiles exactly as without the plugin.
//
//===----------------------------------------------------------------------===//

#ifndef MUST_ELIDE_CLANG_PLUGIN_HOLDINGCONSUMER_H
#define MUST_ELIDE_CLANG_PLUGIN_HOLDINGCONSUMER_H

#include "clang-plugin/Diagnoser.h"
#include "clang-plugin/Options.h"

namespace clang {
class ASTConsumer;
class CompilerInstance;
class IdentifierTable;
} // namespace clang

namespace must_elide {

/// A consumer that, once Clang has assembled all consumers, puts the plugin in
/// front of them.
std::unique_ptr<clang::ASTConsumer>
createConsumer(clang::CompilerInstance &Compiler, Options Opts,
               std::shared_ptr<Diagnoser> Diagnose);

/// Gives the unit that has \p Identifiers the sign of a policy.
void noteUseOfPlugin(clang::IdentifierTable &Identifiers);

} // namespace must_elide

#endif // MUST_ELIDE_CLANG_PLUGIN_HOLDINGCONSUMER_H
