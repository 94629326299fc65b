//===- ModuleWriter.cpp - Writing a module's interface before marking -----===//

#include "clang-plugin/ModuleWriter.h"
#include "clang-plugin/Compat.h"

using namespace clang;

namespace must_elide {

std::unique_ptr<ASTConsumer> createModuleWriter(CompilerInstance &Compiler) {
  const FrontendOptions &Job = Compiler.getFrontendOpts();
  if (!Job.GenReducedBMI || Job.ModuleOutputPath.empty() ||
      Job.ProgramAction == frontend::ParseSyntaxOnly)
    return nullptr;
  return createReducedBMIGenerator(Compiler);
}

// Once parsing is over, only the writers read this flag.
ModuleWrittenEarly::ModuleWrittenEarly(ASTConsumer &Writer,
                                       CompilerInstance &Compiler)
    : WritersStandDown(Compiler.HadFatalFailure) {
  Writer.HandleTranslationUnit(Compiler.getASTContext());
  Compiler.HadFatalFailure = true;
}

} // namespace must_elide
