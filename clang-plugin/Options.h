//===- Options.h - The plugin's command-line options ----------------------===//

#ifndef MUST_ELIDE_CLANG_PLUGIN_OPTIONS_H
#define MUST_ELIDE_CLANG_PLUGIN_OPTIONS_H

#include "llvm-pass/marks/Mark.h"
#include "llvm/ADT/ArrayRef.h"
#include <vector>

namespace must_elide {

/// An option that takes a NAME.
struct NameOption {
  enum KindT : uint8_t {
    Always,
    Never,
    Awaited,
    AwaitedArguments,
    Skip,
    Recycle
  };
  KindT Kind;
  /// Qualified, with no leading "::".
  std::string Name;
  /// The `library=` that stands for this option. Empty if the user wrote it.
  llvm::StringRef Library = "";

  /// Whether the option applies to functions as well as to classes.
  static bool takesFunctions(KindT Kind) {
    return Kind == AwaitedArguments || Kind == Skip;
  }

  /// The option as it is written.
  std::string str() const;
};

/// Which awaited calls use the frame stack.
enum class FrameStackMode : uint8_t { Auto, All, Off };

struct Options {
  /// The options that concern the pass, which every mark carries.
  MarkOptions ForPass;
  std::vector<NameOption> Names;
  FrameStackMode FrameStack = FrameStackMode::Auto;
  bool Cautious = false;
  bool Help = false;
  bool Version = false;

  /// \p Args are what follows each `-fplugin-arg-must_elide-`.
  static llvm::Expected<Options> parse(llvm::ArrayRef<std::string> Args);
  static void printHelp(llvm::raw_ostream &OS);
};

} // namespace must_elide

#endif // MUST_ELIDE_CLANG_PLUGIN_OPTIONS_H
