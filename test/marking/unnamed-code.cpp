// Calls obey their policies in functions that no evaluated expression names.
// With `strict`, a call that has no mark is an error even if it never runs.
//
// DEFINE: %{flags} = -fplugin-arg-must_elide-strict
// RUN: %run-levels %s %{flags}
//
// Of a system header, only what is used is searched.
// RUN: %elide %s --system-header-prefix=Inputs/ %{flags} -o %t && %t
//
// A precompiled header hands none of these functions to the plugin.
// RUN: %elide %{flags} -xc++-header %S/Inputs/unnamed_code.h -o %t.pch
// RUN: %elide %{flags} -include-pch %t.pch %s -o %t && %t
// RUN: %elide %{flags} -xc++-header %S/Inputs/unnamed_code.h -o %t.pch \
// RUN:   -fpch-instantiate-templates
// RUN: %elide %{flags} -include-pch %t.pch %s -o %t && %t

#include "Inputs/unnamed_code.h"

void Keyed::key() {}

auto [Outer] = Single();
namespace bound {
auto [Inner] = Single();
} // namespace bound

#define CASE(Call) EXPECT_ALLOCATIONS(0, EXPECT((Call) == 1))

int main() {
  EXPECT(Allocations == 0 && Outer == 1 && bound::Inner == 1);
  CASE(lambdaAsPointer());
  CASE(lambdaWithMacro());
  CASE(genericLambda());
  CASE(lambdaAsReference());
  CASE(defaultTemplateArgument());
  CASE(inParameterObject());
  CASE(inUnion());
  CASE(behindAddress());
  CASE(inSubobject());
  CASE(memberPointer());
  CASE(heldMemberPointer());
  CASE(inPack());
  CASE(chosenForArgument());
  CASE(immediateResult());
  CASE(localConstant());
  CASE(localStatic());
  CASE(variableTemplate());
  CASE(staticMember());
  CASE(initialisers());
  CASE(closureType());
  CASE(virtualOfConstant());
  CASE(implicitMembers());
  CASE(binding());
}
