//===- ModuleWriter.h - Writing a module's interface before marking -------===//
//
// A job that compiles a module may also write its interface. Clang does that
// just before it generates code, with no chance to mark in between. So the
// plugin runs the same writer itself, before it decides or marks anything, and
// the interface holds what it would without the plugin.
//
//===----------------------------------------------------------------------===//

#ifndef MUST_ELIDE_CLANG_PLUGIN_MODULEWRITER_H
#define MUST_ELIDE_CLANG_PLUGIN_MODULEWRITER_H

#include "clang/AST/ASTConsumer.h"
#include "llvm/Support/SaveAndRestore.h"
#include <memory>

namespace clang {
class CompilerInstance;
} // namespace clang

namespace must_elide {

/// Null unless the job writes an interface beside its code.
std::unique_ptr<clang::ASTConsumer>
createModuleWriter(clang::CompilerInstance &Compiler);

/// Writes the interface, and while it lives keeps all writers from doing so.
class ModuleWrittenEarly {
public:
  ModuleWrittenEarly(clang::ASTConsumer &Writer,
                     clang::CompilerInstance &Compiler);

private:
  llvm::SaveAndRestore<bool> WritersStandDown;
};

} // namespace must_elide

#endif // MUST_ELIDE_CLANG_PLUGIN_MODULEWRITER_H
