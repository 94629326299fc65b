//===- Checks.h - What a proof asks of each step --------------------------===//
//
// The rules in Rules.h say where a frame may go, and say nothing of a step that
// they do not know. A proof therefore checks each step against a list of those
// that the rules cover in full. Any other is a doubt.
//
// Only a trace whose goal is a proof calls these functions.
//
//===----------------------------------------------------------------------===//

#ifndef MUST_ELIDE_CLANG_PLUGIN_ESCAPES_CHECKS_H
#define MUST_ELIDE_CLANG_PLUGIN_ESCAPES_CHECKS_H

#include "clang-plugin/escapes/Rules.h"

namespace must_elide {

// StepChecks.cpp: the expressions and statements that the rules cover.

/// Checks what is done with \p N. Returns whether the rules should follow that.
bool checkUse(Trace &T, Node &N, Fact F);
/// Checks the \p Target of a store. Returns whether the rules should search it.
bool checkTarget(Trace &T, const clang::Expr &Target, Fact F, Node &At);
/// Doubts a variable that can be reached other than by the uses of its name.
void checkVariable(Trace &T, const clang::ValueDecl *Variable, const Node &At);
/// Whether \p S does nothing with the value of an expression that it holds.
bool discardsValue(const Node &S);

// AddressChecks.cpp: the address of a neighbour.

/// \p N is a neighbour, or a pointer to one.
void checkAddress(Trace &T, Node &N);
/// Takes the first step of an Entry::Address.
void enterAddress(Trace &T);
/// \p At gives \p Definition a neighbour in \p Parameter, or for null as its
/// object. Returns whether the result may be one too.
bool checkAddressIn(Trace &T, const clang::FunctionDecl &Definition,
                    const clang::ParmVarDecl *Parameter, Node &At);

// ClassChecks.cpp: the special members, which run where no rule looks.

/// Checks a \p Class at which \p To starts, or for null that of a neighbour.
void checkClass(Trace &T, const clang::CXXRecordDecl &Class, const Path *To,
                Node &At);
/// Doubts an \p I that may empty \p Given, if only the destructor of something
/// around that destroys the coroutine.
void checkInnerPart(Trace &T, const Invocation &I, const clang::Expr &Given,
                    Fact F);
/// Whether an assignment to a part of \p Type may give its source the frame.
bool swapsOnAssignment(Trace &T, clang::QualType Type, const Path *To);

// LibraryChecks.cpp: the calls to the library that the rules cover.

void checkLibraryCall(Trace &T, const Invocation &I, const clang::Expr &Given,
                      Fact F);
/// Checks a call whose result points to the target of the store \p F.
void checkLibraryResult(Trace &T, const Invocation &I, Fact F, Node &At);
/// Checks a \p Parameter of a callback of \p I, for which \p To has no room.
void checkOtherParameter(Trace &T, const Invocation &I,
                         const clang::FunctionDecl &Callback,
                         const clang::ParmVarDecl &Parameter, const Path *To);

} // namespace must_elide

#endif // MUST_ELIDE_CLANG_PLUGIN_ESCAPES_CHECKS_H
