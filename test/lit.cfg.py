"""The test suite's configuration. test/README.md describes what it defines."""

import importlib
import os
import platform
import shlex
import shutil
import subprocess
import sys

import lit.formats

# lit runs this file with both names defined.
config = globals()["config"]
lit_config = globals()["lit_config"]

if not hasattr(config, "llvm_major"):
    lit_config.fatal("run the tests through bin/lit-test in a build folder")

config.name = f"must-elide-{config.llvm_major}"
config.test_format = lit.formats.ShTest()
config.suffixes = [".cpp", ".ll", ".test"]
config.excludes = ["Inputs"]
config.test_source_root = os.path.dirname(__file__)
config.environment["PATH"] = os.pathsep.join(
    [config.llvm_tools, config.environment["PATH"]])
config.environment["CMAKE_GENERATOR"] = config.generator

source_root = os.path.dirname(config.test_source_root)
inputs = os.path.join(config.test_source_root, "Inputs")
levels = lit_config.params.get("levels", "O0,Og,O1,O2,O3,Os,Oz")

clang = os.path.join(config.llvm_tools, "clang++")
other_clang = "clang++-19" if config.llvm_major == "22" else "clang++-22"
clangxx = [clang, "-std=c++20", "-fverify-intermediate-code",
           "-I", os.path.join(source_root, "include"), "-I", inputs]
elide = [*clangxx, f"-fplugin={config.plugin}"]

# A name comes before any other that it begins with.
substitutions = {
    "%run-levels": [sys.executable, os.path.join(inputs, "run_levels.py"),
                    f"--levels={levels}", "--output=%t", *elide, "-Werror"],
    "%clangxx": clangxx,
    "%clang-path": [clang],
    "%other-clang": [other_clang],
    "%elide": elide,
    "%opt": ["opt", f"-load-pass-plugin={config.pass_library}"],
    "%plugin": [config.plugin],
    "%pass": [config.pass_library],
    "%report": [config.report],
    "%python": [sys.executable],
    "%llvm_major": [config.llvm_major],
    "%llvm_dir": [config.llvm_dir],
    "%cmake": [config.cmake],
    "%cpack": [config.cpack],
    "%root": [source_root],
    "%build": [config.build_root],
}
for name, words in substitutions.items():
    config.substitutions.append((name, shlex.join(words)))


def links(source: str, *flags: str) -> bool:
    """Whether the Clang under test builds this program."""
    command = [clang, "-std=c++20", *flags, "-xc++", "-", "-o", os.devnull]
    return subprocess.run(command, input=source + "\nint main() {}",
                          text=True, capture_output=True).returncode == 0


def has_runtime(name: str) -> bool:
    """Whether a compiler-rt library is installed."""
    builtins = subprocess.run(
        [clang, "--rtlib=compiler-rt", "-print-libgcc-file-name"],
        text=True, capture_output=True).stdout.strip()
    return os.path.exists(builtins.replace(".builtins", f".{name}"))


def has_program(name: str) -> bool:
    return shutil.which(name, path=config.environment["PATH"]) is not None


features = {
    f"llvm-{config.llvm_major}": True,
    "compiler-rt": has_runtime("asan"),
    "gold-plugin": links("", "-flto", "-fuse-ld=bfd"),
    "libc++": links("#include <version>", "-stdlib=libc++"),
    "lld": os.path.exists(os.path.join(config.llvm_tools, "ld.lld")),
    "other-clang": has_program(other_clang),
    "x86-64": platform.machine() == "x86_64",
}
for program in ("ccache", "chromium", "dpkg-deb", "g++", "gdb", "git", "meson",
                "pkg-config", "qemu-system-arm"):
    features[program] = has_program(program)
sys.path.append(source_root)
targets = importlib.import_module("tools.differential.targets").TARGETS
for name, target in targets.items():
    features[f"cross-{name}"] = target.installed
config.available_features.update(
    name for name, available in features.items() if available)
