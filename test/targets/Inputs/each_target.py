"""A lit format that makes one test of a file for each target.

It is a module of its own because lit pickles formats for its workers.
"""

import copy
import shlex
from collections.abc import Iterator

import lit.formats
from lit.LitConfig import LitConfig
from lit.Test import Test, TestSuite
from lit.TestingConfig import SubstituteCaptures, TestingConfig

from tools.differential.targets import TARGETS, Target


def retarget(config: TestingConfig, target: Target) -> TestingConfig:
    """Give a configuration whose compilers build for the target."""
    run_linked = " && ".join(
        rf"%clangxx -fuse-ld={linker} \1 -o %t.{linker} && %qemu %t.{linker}"
        for linker in ("bfd", "lld"))
    result = copy.copy(config)
    result.substitutions = [
        ("%run-linked (.*)", SubstituteCaptures(run_linked)),
        ("%qemu", shlex.join(target.emulator)),
        ("%target-name", target.name),
        ("%clangxx", f"%clangxx {target.flag}"),
        ("%elide", f"%elide {target.flag}"),
        *config.substitutions,
    ]
    result.available_features = {
        *config.available_features, f"target={target.triple}"}
    return result


class TargetTest(Test):
    """The run of one file on one target, with temporary files of its own."""

    def __init__(self, suite: TestSuite, path: tuple[str, ...],
                 config: TestingConfig, target: Target) -> None:
        super().__init__(suite, path, retarget(config, target))
        self.target = target
        self.requires += ["lld", f"cross-{target.name}"]

    def getFullName(self) -> str:
        return f"{super().getFullName()} on {self.target.name}"

    def getExecPath(self) -> str:
        return f"{super().getExecPath()}.{self.target.name}"


class EachTarget(lit.formats.ShTest):
    def getTestsForPath(
        self, suite: TestSuite, path: tuple[str, ...], lit_config: LitConfig,
        config: TestingConfig,
    ) -> Iterator[Test]:
        if any(super().getTestsForPath(suite, path, lit_config, config)):
            for target in TARGETS.values():
                yield TargetTest(suite, path, config, target)
