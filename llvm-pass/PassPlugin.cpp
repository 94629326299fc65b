//===- PassPlugin.cpp - Entry point for opt and -fpass-plugin -------------===//

#include "llvm-pass/Pipeline.h"
#include "llvm-pass/marks/Reporter.h"
#include "llvm-pass/support/Compat.h"

extern "C" LLVM_ATTRIBUTE_WEAK llvm::PassPluginLibraryInfo
llvmGetPassPluginInfo() {
  return {LLVM_PLUGIN_API_VERSION, must_elide::PassName, MUST_ELIDE_VERSION,
          must_elide::registerPasses};
}
