//===- Trace.cpp - Following a frame from one entry -----------------------===//

#include "clang-plugin/escapes/Trace.h"
#include "clang-plugin/escapes/Checks.h"
#include "clang-plugin/escapes/ControlFlow.h"
#include "clang-plugin/escapes/StandardLibrary.h"
#include "clang/Basic/Stack.h"

using namespace clang;

namespace must_elide {

SourceLocation locationOf(const Node &N) {
  const auto *E = dyn_cast<Expr>(N.S);
  return E ? E->getExprLoc() : N.S->getBeginLoc();
}

Trace::Trace(Tracer &Shared, const Entry &From)
    : Shared(Shared), Ways(Shared.Ways), From(From), In(*From.In) {
  enqueue({Step::Enter});
}

void Trace::enqueue(const Step &S) {
  if (Seen.insert({S.Kind, S.At, S.Target, S.F.key()}).second)
    Worklist.push_back(S);
}

void Trace::follow(Node &N, Fact F) {
  assert(F.To && isa<Expr>(N.S) && "only a value can lead to a frame");
  Followed.insert(&N);
  enqueue({Step::Follow, &N, nullptr, F});
}

void Trace::store(const Expr &Target, Fact F, Node &At) {
  assert(F.To && F.isStore() && "the fact describes no store");
  Found.Moves |= F.IsOwner;
  enqueue({Step::Store, &At, &Target, F});
}

void Trace::overwrite(Node &N, bool Clears) {
  enqueue({Clears ? Step::Clear : Step::Overwrite, &N});
}

bool Trace::isProof() const { return Shared.Aim == Goal::Proof; }

void Trace::followAddress(Node &N) {
  if (isProof())
    enqueue({Step::Address, &N});
}

void Trace::checkClassLater(const CXXRecordDecl &Class, const Path *To,
                            Node &At) {
  if (To)
    To = Ways.withNesting(To, 0);
  if (!isInStandardLibrary(Class) && Classes.insert({&Class, To}).second)
    Shared.Deferred.push_back(
        {this, {Step::CheckClass, &At, nullptr, {To}, &Class}});
}

void Trace::report(Risk R, const Finding *F) {
  // Not the first one found: that would depend on what was traced before.
  if (F && (!Found[R] || F->Loc < Found[R]->Loc))
    Found[R] = F;
}

void Trace::report(Risk R, const Node &At, const Twine &Note,
                   const Twine &Advice, Hold How) {
  SourceLocation Loc = locationOf(At);
  if (!Found[R] || Loc < Found[R]->Loc)
    Found[R] = &Shared.Findings.emplace_back(
        Finding{Loc, Note.str(), Advice.str(), How});
}

void Trace::addResult(Fact F) {
  if (!is_contained(Found.Results, F))
    Found.Results.push_back(F);
}

void Trace::addStore(const ParmVarDecl *Through, Fact F) {
  if (!is_contained(Found.Stores, std::pair(Through, F)))
    Found.Stores.emplace_back(Through, F);
}

void Trace::destroys(Node &At, Certainty How) {
  Found.Destroys = std::max(Found.Destroys, std::min(How, Certainty::Maybe));
  if (How != Certainty::Surely)
    return;
  Destructions.push_back(&At);
  disposes(At);
}

void Trace::merge(const Summary &Inner, Node &At) {
  for (Risk R : AllRisks)
    report(R, Inner[R]);
  for (Fact Result : Inner.Results)
    addResult(Result);
  for (auto [Through, F] : Inner.Stores)
    addStore(Through, F);
  destroys(At, Inner.Destroys);
  if (Inner.Disposes)
    disposes(At);
  if (Inner.HandsBack)
    handsBack(At);
  Found.Clears |= Inner.Clears;
  Found.Moves |= Inner.Moves;
  Found.Loses |= Inner.Loses;
  Found.ReturnsAddress |= Inner.ReturnsAddress;
}

Summary Trace::ask(const Entry &Other) {
  Trace &Asked = Shared.traceFrom(Other);
  Asked.Askers.emplace_back(this, Current);
  return Asked.Found;
}

void Trace::take(const Step &S) {
  switch (S.Kind) {
  case Step::Enter:
    return enter(*this);
  case Step::Follow:
    if (!isProof() || checkUse(*this, *S.At, S.F))
      followValue(*this, *S.At, S.F);
    return;
  case Step::Store:
    if (!isProof() || checkTarget(*this, *S.Target, S.F, *S.At))
      storeInto(*this, *S.Target, S.F, *S.At);
    return;
  case Step::Overwrite:
  case Step::Clear:
    return followEarlierCopies(*this, *S.At, S.Kind == Step::Clear);
  case Step::Address:
    return checkAddress(*this, *S.At);
  case Step::CheckClass:
    return checkClass(*this, *S.Class, S.F.To, *S.At);
  }
}

void Trace::run() {
  assert(!IsRunning && "a running trace takes its new steps itself");
  IsRunning = true;
  for (; !Worklist.empty(); Worklist.pop_front())
    take(Current = Worklist.front());
  IsRunning = false;

  auto IsSure = [&](const Node *N) {
    return isSurelyReached(*this, *N) &&
           none_of(Replacements, [&](const Node *Earlier) {
             return fullExpressionOf(*Earlier).Index <
                    fullExpressionOf(*N).Index;
           });
  };
  if (any_of(Destructions, IsSure))
    Found.Destroys = Certainty::Surely;
  Found.Disposes |= any_of(Disposals, IsSure);
  Found.HandsBack |= any_of(Returns, IsSure);

  assert(Found.size() >= SizeTold && "a summary has shrunk");
  if (std::exchange(SizeTold, Found.size()) == Found.size())
    return;
  for (const auto &[Asker, Again] : std::exchange(Askers, {})) {
    Asker->Worklist.push_back(Again);
    if (!Asker->IsRunning)
      Shared.Stale.push_back(Asker);
  }
}

Trace &Tracer::traceFrom(const Entry &From) {
  Lifetime Slot = From.Slot.value_or(Lifetime());
  std::unique_ptr<Trace> &T =
      Traces[{From.Kind, From.In, From.Start, From.Variable, From.Given.key(),
              Slot.In, Slot.Since, From.Nesting}];
  if (!T) {
    T = std::make_unique<Trace>(*this, From);
    runWithSufficientStackSpace([] {}, [&] { T->run(); });
  }
  return *T;
}

const Summary &Tracer::summarize(const Entry &From) {
  Trace &T = traceFrom(From);
  while (!Stale.empty() || !Deferred.empty()) {
    if (Stale.empty()) {
      auto [Waiter, Step] = Deferred.front();
      Deferred.pop_front();
      Waiter->Worklist.push_back(Step);
      Stale.push_back(Waiter);
    }
    if (Trace &Next = *Stale.front(); !Next.Worklist.empty())
      Next.run();
    Stale.pop_front();
  }
  assert(T.Worklist.empty() && "the summary is not final");
  return T.Found;
}

} // namespace must_elide
