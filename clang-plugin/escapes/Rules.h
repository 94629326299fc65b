//===- Rules.h - The steps of a trace -------------------------------------===//

#ifndef MUST_ELIDE_CLANG_PLUGIN_ESCAPES_RULES_H
#define MUST_ELIDE_CLANG_PLUGIN_ESCAPES_RULES_H

#include "clang-plugin/escapes/Members.h"
#include "clang-plugin/escapes/Trace.h"

namespace must_elide {

/// A call or a construction.
struct Invocation {
  explicit Invocation(Node &Call);

  /// The object, if there is one, and the arguments.
  llvm::SmallVector<const clang::Expr *> operands() const;
  /// The type of \p Operand, or of what it points to if it is the object.
  clang::QualType typeOf(const clang::Expr &Operand) const;

  Node &Call;
  const clang::Expr &Result;
  /// Null for a call through a pointer.
  const clang::FunctionDecl *Function = nullptr;
  /// Null unless it is known which body runs.
  const clang::FunctionDecl *Definition = nullptr;
  const clang::Expr *Object = nullptr;
  llvm::ArrayRef<const clang::Expr *> Arguments;
};

// EntryRules.cpp: where a trace starts.

void enter(Trace &T);
/// The entry for a \p Definition that is given \p F in \p Parameter, or for
/// null in its object.
Entry entryOf(Trace &T, const clang::FunctionDecl &Definition,
              const clang::ParmVarDecl *Parameter, Fact F);
/// Follows \p Var, to which \p At has given \p F.
void followVariable(Trace &T, const clang::VarDecl &Var, Fact F, Node &At);
/// The member of the closure that \p In runs in, for a variable or for `this`.
const clang::FieldDecl *captureOf(const Body &In, const clang::ValueDecl *Var);

// ValueRules.cpp: forwards, from an expression to what uses it.

void followValue(Trace &T, Node &N, Fact F);
/// Follows \p N, which is a copy of a value of which \p F holds.
void followCopy(Trace &T, Node &N, Fact F);
/// What holds of a copy. Nothing does for a copy of a kept handle.
std::optional<Fact> copyOf(Trace &T, clang::QualType Type, Fact F);
/// \p I assigns \p Source, or else null, to its object, of which \p F holds.
void followAssignmentTo(Trace &T, const Invocation &I,
                        const clang::Expr *Source, Fact F);

/// The call that \p Access names a member function for, if there is one.
Node *callOfMember(Node &Access);
/// Whether \p E, like `nullptr` and `{}`, is made from nothing.
bool isEmptyValue(const clang::Stmt &E);
/// Whether \p New goes at once to a smart pointer that will delete it.
bool isGivenToSmartPointer(const Node &New);

// StoreRules.cpp: backwards, from the target of a store to what holds it.

void storeInto(Trace &T, const clang::Expr &Target, Fact F, Node &At);
/// \p Var is null for `this`.
void storeInVariable(Trace &T, const clang::VarDecl *Var, Fact F, Node &At);
/// The fact for storing a \p Type that has the path \p To.
Fact storing(Trace &T, clang::QualType Type, const Path *To);
/// Whether a \p Type is not itself the target of the store \p F.
bool pointsToTarget(Trace &T, clang::QualType Type, Fact F);
/// Reports that the store \p F reaches \p Place, which outlives the slot.
void storeOutside(Trace &T, Fact F, Node &At, const llvm::Twine &Place,
                  const llvm::Twine &Advice = "");

// CallRules.cpp: through calls.

bool isCopyOrMove(const clang::FunctionDecl *Function);
/// The explicit object parameter of \p Function, if it has one.
const clang::ParmVarDecl *
objectParameterOf(const clang::FunctionDecl &Function);
void followIntoCall(Trace &T, Node &Operand, Node &Call, Fact F);
void followIntoUnseen(Trace &T, const Invocation &I, Node &Operand, Fact F);
void storeThroughCall(Trace &T, const Invocation &I, Fact F, Node &At);
/// Takes over the findings and flags of \p Callee, which \p At leads to.
void absorb(Trace &T, const Summary &Callee, Node &At,
            const clang::FunctionDecl &Function);
/// \p At leaves an owner with \p Runner, which runs on by itself.
void abandon(Trace &T, Risk R, Node &At, const llvm::Twine &Runner,
             const llvm::Twine &Advice);

// FrameRules.cpp: into the frame of another coroutine.

/// \p At puts an owner in the frame of \p Coroutine. Returns whether that frame
/// lives on with the object that the coroutine returns.
bool leaveWithCoroutine(Trace &T, const clang::FunctionDecl &Coroutine,
                        Node &At);
/// The coroutine that \p I calls has an owner in its frame, so what owns that
/// frame owns both. It was given \p To in \p Parameter, or for null in its
/// object.
void followIntoFrame(Trace &T, const Invocation &I,
                     const clang::ParmVarDecl *Parameter, const Path *To);

// LibraryRules.cpp: through calls to the standard library.

void followIntoLibrary(Trace &T, const Invocation &I, Node &Operand, Fact F);
/// Returns false if the arguments do not show where the result points.
bool storeThroughLibrary(Trace &T, const Invocation &I, Fact F, Node &At);

// CallbackRules.cpp: through the user's code that the library calls.

/// The function that \p E names or takes the address of, if any.
const clang::FunctionDecl *namedFunction(const clang::Expr &E);
void followIntoCallbacks(Trace &T, const Invocation &I, Fact F);
/// What holds of the user's classes in \p Target, were \p I to build them from
/// an argument of type \p From, of which \p F holds.
llvm::SmallVector<const Path *, 1> constructFrom(Trace &T, const Invocation &I,
                                                 clang::QualType Target,
                                                 clang::QualType From, Fact F);
/// The paths of the boxes in \p Target, were they to hold a \p From.
llvm::SmallVector<const Path *, 1> boxesFor(Trace &T, clang::QualType Target,
                                            clang::QualType From,
                                            const Path *To);
/// Looks for the target of \p F in what \p I builds the path's class from.
void storeThroughConstructors(Trace &T, const Invocation &I, Fact F, Node &At);

// OwnerRules.cpp: who is to destroy the coroutine.

/// Follows the object that \p Call, to a coroutine or a forwarder, returns.
void followReturnedObject(Trace &T, Node &Call);
/// Whether the end of a \p Type destroys the coroutine at \p To. A destructor
/// that cannot be seen counts as \p Unseen.
Certainty endDestroys(Trace &T, clang::QualType Type, const Path *To,
                      Certainty Unseen);
/// \p At has built a \p Type, whose destructor may look after a bare handle.
Fact adopt(Trace &T, clang::QualType Type, Fact F, Node &At);
/// Follows \p N, whose handle no destructor looks after, to its destruction.
void followUnkept(Trace &T, Node &N, Fact F);
/// \p At overwrites a kept handle, so any copy of it may be the new owner.
void followEarlierCopies(Trace &T, Node &At, bool Clears);
/// Follows the destructors of an owner. Returns their stores into other
/// objects, as facts about the owner.
llvm::SmallVector<Fact, 1> followDestructors(Trace &T, clang::QualType Type,
                                             Fact F, Node &At);

} // namespace must_elide

#endif // MUST_ELIDE_CLANG_PLUGIN_ESCAPES_RULES_H
