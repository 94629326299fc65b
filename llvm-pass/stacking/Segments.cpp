//===- Segments.cpp - The memory of the frame stack -----------------------===//

#include "llvm-pass/stacking/Segments.h"
#include "llvm-pass/stacking/Descriptor.h"
#include "llvm-pass/support/Compat.h"
#include "llvm-pass/support/Emit.h"
#include "llvm-pass/support/Functions.h"
#include "llvm/IR/EHPersonalities.h"
#include "llvm/IR/Module.h"
#include "llvm/Support/MD5.h"

using namespace llvm;

namespace must_elide {

static constexpr uint64_t LargestSegment = 1 << 20;
static constexpr uint64_t SmallSegment = 4 << 10;
/// The most that a first segment has beyond its frame.
static constexpr uint64_t FirstReserve = 512;

Segments::Segments(Module &M, const Allocator &Heap)
    : M(M), Heap(Heap), Context(M.getContext()),
      Pointer(PointerType::getUnqual(Context)),
      Size(M.getDataLayout().getIntPtrType(Context)),
      Poisons(usesAddressSanitizer(M)) {}

bool Segments::isSupported(const Module &M) {
  Triple Target = targetOf(M);
  auto UsesFunclets = [](const Function &F) {
    return F.hasPersonalityFn() &&
           isScopedEHPersonality(classifyEHPersonality(F.getPersonalityFn()));
  };
  return !Target.isWindowsMSVCEnvironment() && !Target.isArch16Bit() &&
         !Target.isNVPTX() && !Target.isAMDGPU() && !Target.isSPIRV() &&
         none_of(M, UsesFunclets);
}

uint32_t Segments::signature() const {
  uint32_t Usual = SignatureV1 | ForStackFlag | (Poisons ? PoisonsFlag : 0);
  if (Heap.isGlobal())
    return Usual;
  // This changes some of bits 2 to 23.
  constexpr uint32_t Choices = (1 << 22) - 1;
  return Usual ^ (1 + MD5Hash(Heap.identity()) % Choices) << 2;
}

static Constant *findLandingPadPersonality(Module &M) {
  for (Function &F : M)
    if (F.hasPersonalityFn() &&
        classifyEHPersonality(F.getPersonalityFn()) == EHPersonality::GNU_CXX)
      return F.getPersonalityFn();
  return nullptr;
}

// Catching is preferred to the nothrow form, which a sanitizer does not pass on
// to the program's own operator new.
Value *Segments::allocate(IRBuilderBase &Builder, Value &Bytes, bool Quietly,
                          BasicBlock &Failed) {
  if (!Quietly)
    return Heap.take(Builder, Bytes, Quietly);
  Function &F = *Failed.getParent();
  auto *Allocated = BasicBlock::Create(Context, "allocated", &F);
  Value *Memory = nullptr;
  if (Constant *Personality = findLandingPadPersonality(M);
      Personality && Heap.isGlobal()) {
    F.setPersonalityFn(Personality);
    auto *Caught = BasicBlock::Create(Context, "caught", &F);
    Memory =
        Builder.CreateInvoke(Heap.operatorNew(), Allocated, Caught, &Bytes);
    Builder.SetInsertPoint(Caught);
    LandingPadInst *Pad = Builder.CreateLandingPad(
        StructType::get(Pointer, Builder.getInt32Ty()), 1);
    Pad->addClause(ConstantPointerNull::get(Pointer));
    Builder.CreateCall(
        M.getOrInsertFunction("__cxa_begin_catch", Pointer, Pointer),
        Builder.CreateExtractValue(Pad, 0));
    Builder.CreateCall(
        M.getOrInsertFunction("__cxa_end_catch", Builder.getVoidTy()));
    Builder.CreateBr(&Failed);
  } else {
    Memory = Heap.take(Builder, Bytes, Quietly);
    Builder.CreateCondBr(Builder.CreateIsNull(Memory), &Failed, Allocated);
  }
  Builder.SetInsertPoint(Allocated);
  return Memory;
}

void Segments::defineGrow(Function &F, bool Quietly) {
  assert(isSupported(M) && "operator new may have another symbol");
  F.addFnAttr(Attribute::NoInline);
  if (Quietly)
    F.setDoesNotThrow();
  Value &Link = *F.getArg(0), &Bytes = *F.getArg(1);
  IRBuilder<> Builder(BasicBlock::Create(Context, "", &F));
  auto *Failed = BasicBlock::Create(Context, "failed", &F);
  ReturnInst::Create(Context, Builder.getFalse(), Failed);
  auto Number = [&](uint64_t N) { return ConstantInt::get(Size, N); };
  auto Advice = [&](Value *Advised) {
    return Room{Builder.CreateIntToPtr(Advised, Pointer),
                ConstantPointerNull::get(Pointer)};
  };
  auto Max = [&](Value *Left, Value *Right) {
    return Builder.CreateBinaryIntrinsic(Intrinsic::umax, Left, Right);
  };
  auto AtMost = [&](Value *Wanted, uint64_t Limit) {
    return Builder.CreateBinaryIntrinsic(Intrinsic::umin, Wanted,
                                         Number(Limit));
  };

  // If the link names a segment, that is too small, and nothing lives in it or
  // beyond. One that is as large as all of those holds whatever they have held,
  // so the calls that have been made will not allocate again.
  Room Old = Room::load(Builder, Link);
  BasicBlock *Replacing = nullptr;
  Value *Released = nullptr;
  emitIf(Builder, Builder.CreateIsNotNull(Old.End), [&] {
    Released = AtMost(release(Builder, Link), LargestSegment);
    Advice(Number(0)).store(Builder, Link);
    Replacing = Builder.GetInsertBlock();
  });
  PHINode *Wanted = Builder.CreatePHI(Size, 2);
  Wanted->addIncoming(Released, Replacing);
  Builder.SetInsertPoint(F.getEntryBlock().getTerminator());
  // A link that holds no size is the first. If the callee will use the room
  // behind its frame, that segment gets space for three more such frames.
  Value *Advised = Builder.CreatePtrToInt(Old.Top, Size);
  Value *Reserve = Builder.CreateSelect(
      F.getArg(2), Builder.CreateMul(AtMost(&Bytes, FirstReserve), Number(3)),
      Number(0));
  Value *First = Builder.CreateAdd(&Bytes, AtMost(Reserve, FirstReserve));
  Value *ForRecursion = Builder.CreateSelect(
      F.getArg(3), AtMost(Builder.CreateMul(Advised, Number(3)), SmallSegment),
      Advised);
  Wanted->addIncoming(Builder.CreateSelect(Builder.CreateIsNull(Advised), First,
                                           Max(Advised, ForRecursion)),
                      &F.getEntryBlock());
  Builder.SetInsertPoint(Wanted->getParent());

  // Adding the link cannot wrap, as a frame has less than NeverFits.
  uint64_t Granule = stackAlignment(M).value();
  Value *Usable = Max(Max(&Bytes, Number(Granule)), Wanted);
  Value *Memory = allocate(Builder, *Builder.CreateAdd(Usable, Number(Granule)),
                           Quietly, *Failed);
  Room New{Memory, Builder.CreateInBoundsPtrAdd(Memory, Usable)};
  New.store(Builder, Link);
  Value *Last = AtMost(Usable, LargestSegment);
  Value *Larger = Builder.CreateAnd(
      Builder.CreateAdd(Builder.CreateAdd(Last, Number(Granule - 1)),
                        Builder.CreateLShr(Last, 1)),
      ConstantInt::getSigned(Size, -int64_t(Granule)));
  Advice(AtMost(Larger, LargestSegment)).store(Builder, *New.End);
  Builder.CreateStore(ConstantPointerNull::get(Pointer),
                      secondWord(Builder, *Memory));
  poison(Builder, *Memory, *Usable);
  Builder.CreateRet(Builder.getTrue());
}

Function &Segments::grow(bool Quietly) {
  return getOrDefineHelper(
      M, Quietly ? "grow.quietly" : "grow", Type::getInt1Ty(Context),
      {Pointer, Size, Type::getInt1Ty(Context), Type::getInt1Ty(Context)},
      [&](Function &F) { defineGrow(F, Quietly); });
}

void Segments::defineRelease(Function &F) {
  F.addFnAttr(Attribute::NoInline);
  F.setDoesNotThrow();
  IRBuilder<> Builder(BasicBlock::Create(Context, "", &F));
  BasicBlock *Start = Builder.GetInsertBlock();
  auto *Loop = BasicBlock::Create(Context, "loop", &F);
  Room First = Room::load(Builder, *F.getArg(0));
  Builder.CreateBr(Loop);
  Builder.SetInsertPoint(Loop);
  PHINode *Top = Builder.CreatePHI(Pointer, 2),
          *End = Builder.CreatePHI(Pointer, 2),
          *Total = Builder.CreatePHI(Size, 2);
  auto GoOn = [&](Room Next, Value *Sum, BasicBlock *From) {
    Top->addIncoming(Next.Top, From);
    End->addIncoming(Next.End, From);
    Total->addIncoming(Sum, From);
  };
  GoOn(First, ConstantInt::get(Size, 0), Start);
  emitIf(Builder, Builder.CreateIsNotNull(End), [&] {
    Value *Bytes = Room{Top, End}.bytes(Builder);
    GoOn(Room::load(Builder, *End), Builder.CreateAdd(Total, Bytes),
         Builder.GetInsertBlock());
    unpoison(Builder, *Top, *Bytes);
    Heap.give(Builder, *Top,
              *Builder.CreateAdd(
                  Bytes, ConstantInt::get(Size, stackAlignment(M).value())));
    Builder.CreateBr(Loop);
  });
  Builder.CreateRet(Total);
}

Value *Segments::release(IRBuilderBase &Builder, Value &Link) {
  return Builder.CreateCall(
      &getOrDefineHelper(M, "release", Size, Pointer,
                         [&](Function &F) { defineRelease(F); }),
      &Link);
}

/// Defines a function of a room, whose body \p Emit gives.
static Value *callOnRoom(IRBuilderBase &Builder, StringRef Name, Type *Result,
                         Room Free,
                         function_ref<void(IRBuilderBase &, Room)> Emit) {
  Type *Pointer = Builder.getPtrTy();
  Function &Helper = getOrDefineHelper(
      *Builder.GetInsertBlock()->getModule(), Name, Result, {Pointer, Pointer},
      [&](Function &F) {
        F.setDoesNotThrow();
        IRBuilder<> Body(BasicBlock::Create(F.getContext(), "", &F));
        Emit(Body, {F.getArg(0), F.getArg(1)});
      });
  return Builder.CreateCall(&Helper, {Free.Top, Free.End});
}

/// The first frame taken from \p Free lies at its top or, if it did not fit, at
/// the start of the next segment. Runs \p Emit on both of those rooms.
static void forEachStart(IRBuilderBase &Builder, Room Free,
                         function_ref<void(Room)> Emit) {
  emitIf(Builder, Builder.CreateIsNotNull(Free.End), [&] {
    emitIf(Builder, Builder.CreateICmpNE(Free.Top, Free.End),
           [&] { Emit(Free); });
    Room Next = Room::load(Builder, *Free.End);
    emitIf(Builder, Builder.CreateIsNotNull(Next.End), [&] { Emit(Next); });
  });
}

// The start of a segment needs no clearing: it is new, or has held frames only,
// and each clears its second word as it is destroyed.
void Segments::clearFirstFrame(IRBuilderBase &Builder, Room Free) {
  callOnRoom(Builder, "clear", Builder.getVoidTy(), Free,
             [&](IRBuilderBase &Body, Room Given) {
               emitIf(Body, Body.CreateICmpULT(Given.Top, Given.End), [&] {
                 Body.CreateStore(ConstantPointerNull::get(Pointer),
                                  secondWord(Body, *Given.Top));
               });
               Body.CreateRetVoid();
             });
}

Value *Segments::hasLiveFrame(IRBuilderBase &Builder, Room Free) {
  return callOnRoom(Builder, "live", Builder.getInt1Ty(), Free,
                    [&](IRBuilderBase &Body, Room Given) {
                      forEachStart(Body, Given, [&](Room At) {
                        Value *Destroy =
                            Body.CreateLoad(Pointer, secondWord(Body, *At.Top));
                        emitIf(Body, Body.CreateIsNotNull(Destroy),
                               [&] { Body.CreateRet(Body.getTrue()); });
                      });
                      Body.CreateRet(Body.getFalse());
                    });
}

// All free memory is poisoned, so the frames end where the poison starts.
void Segments::poisonFrames(IRBuilderBase &Builder, Room Free) {
  assert(Poisons && "the program may not have AddressSanitizer's library");
  callOnRoom(Builder, "poison", Builder.getVoidTy(), Free,
             [&](IRBuilderBase &Body, Room Given) {
               forEachStart(Body, Given, [&](Room At) {
                 Value *First = Body.CreateCall(
                     M.getOrInsertFunction("__asan_region_is_poisoned", Pointer,
                                           Pointer, Size),
                     {At.Top, At.bytes(Body)});
                 At.End =
                     Body.CreateSelect(Body.CreateIsNull(First), At.End, First);
                 poison(Body, *At.Top, *At.bytes(Body));
               });
               Body.CreateRetVoid();
             });
}

void Segments::poison(IRBuilderBase &Builder, Value &From, Value &Bytes) {
  if (Poisons)
    emitPoison(Builder, From, Bytes);
}

void Segments::unpoison(IRBuilderBase &Builder, Value &From, Value &Bytes) {
  if (Poisons)
    emitUnpoison(Builder, From, Bytes);
}

} // namespace must_elide
