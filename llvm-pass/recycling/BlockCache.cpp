//===- BlockCache.cpp - The blocks that a thread keeps --------------------===//

#include "llvm-pass/recycling/BlockCache.h"
#include "llvm-pass/marks/Mark.h"
#include "llvm-pass/placing/Boundaries.h"
#include "llvm-pass/support/Compat.h"
#include "llvm-pass/support/Emit.h"
#include "llvm-pass/support/Functions.h"
#include "llvm/IR/MDBuilder.h"
#include "llvm/IR/Module.h"
#include "llvm/Transforms/Utils/ModuleUtils.h"

using namespace llvm;

namespace must_elide {

// Units share the cache, so a change to any of these needs a new name for it.
static constexpr StringLiteral CacheName = "must_elide.cache.v1";
/// Sizes go up in steps of 8 bytes to 128, and then double in every 8 steps.
static constexpr unsigned StepBits = 3;
static constexpr uint64_t ListCount = (LargestBlockBits - 2 * StepBits + 1)
                                      << StepBits;

namespace {
enum CacheField : uint8_t { CacheBudget, CacheState, CacheMissed, CacheLists };
enum CacheStateValue : uint8_t { CacheUnused, CacheOpen, CacheClosed };
} // namespace

/// Writes the body of one function.
class BlockCache::Builder : public IRBuilder<> {
public:
  Builder(BlockCache &Cache, Function &F)
      : IRBuilder(BasicBlock::Create(F.getContext(), "", &F)), F(F),
        Cache(Cache) {}

  Value *number(uint64_t N) { return ConstantInt::get(Cache.Size, N); }

  Value *address(CacheField Field, Value *Index = nullptr) {
    GlobalVariable &Variable = Cache.variable();
    SmallVector<Value *, 3> Path = {getInt32(0), getInt32(Field)};
    if (Index)
      Path.push_back(Index);
    return CreateInBoundsGEP(Variable.getValueType(),
                             CreateThreadLocalAddress(&Variable), Path);
  }
  Value *get(CacheField Field) {
    return CreateLoad(Field == CacheBudget ? Cache.Size : getInt8Ty(),
                      address(Field));
  }
  void set(CacheField Field, Value *To) { CreateStore(To, address(Field)); }

  void ifUnlikely(Value *Condition, function_ref<void()> Then) {
    emitIf(*this, Condition, Then,
           MDBuilder(Context).createUnlikelyBranchWeights());
  }

  SizeClass classOf(Value *Bytes) {
    Value *Last = CreateSub(Bytes, number(1));
    Value *Bits = CreateSub(
        number(Cache.Size->getBitWidth()),
        CreateBinaryIntrinsic(Intrinsic::ctlz,
                              CreateOr(Last, 1U << 2 * StepBits), getTrue()));
    Value *Shift = CreateSub(Bits, number(StepBits + 1));
    Value *Steps = CreateLShr(Last, Shift);
    return {CreateAdd(CreateShl(CreateSub(Shift, number(StepBits)), StepBits),
                      Steps),
            CreateShl(CreateAdd(Steps, number(1)), Shift)};
  }
  SizeClass classAt(Value *Index) {
    Value *Doublings = CreateBinaryIntrinsic(
        Intrinsic::usub_sat, CreateLShr(Index, StepBits), number(1));
    Value *Steps = CreateSub(Index, CreateShl(Doublings, StepBits));
    return {Index, CreateShl(CreateAdd(Steps, number(1)),
                             CreateAdd(Doublings, number(StepBits)))};
  }
  Value *isNeverKept(SizeClass Class) {
    return CreateICmpUGT(
        Class.Bytes,
        number(std::min(Cache.Limit, uint64_t{1} << LargestBlockBits)));
  }

  Value *first(SizeClass Class) {
    return CreateLoad(Cache.Pointer, address(CacheLists, Class.Index));
  }
  /// \p Block is the first of its list.
  void pop(SizeClass Class, Value *Block) {
    CreateStore(CreateLoad(Cache.Pointer, Block),
                address(CacheLists, Class.Index));
    set(CacheBudget, CreateAdd(get(CacheBudget), Class.Bytes));
  }
  /// Returns from the function, unless \p Block is over the budget.
  void pushIfAllowed(SizeClass Class, Value *Block) {
    Value *Budget = get(CacheBudget);
    emitIf(
        *this, CreateICmpUGE(Budget, Class.Bytes),
        [&] {
          set(CacheBudget, CreateSub(Budget, Class.Bytes));
          CreateStore(first(Class), Block);
          CreateStore(Block, address(CacheLists, Class.Index));
          CreateRetVoid();
        },
        MDBuilder(Context).createLikelyBranchWeights());
  }

  /// Where a padded frame has the address of its block.
  Value *wordBefore(Value *Frame) {
    return CreateGEP(Cache.Pointer, Frame, getInt32(-1));
  }

  Function &F;

private:
  BlockCache &Cache;
};

BlockCache::BlockCache(Module &M, const Allocator &Heap, uint64_t Limit,
                       bool Poisons)
    : M(M), Heap(Heap), Poisons(Poisons), Void(Type::getVoidTy(M.getContext())),
      Pointer(PointerType::getUnqual(M.getContext())),
      Size(M.getDataLayout().getIntPtrType(M.getContext())) {
  this->Limit = std::min(Limit, Size->getBitMask());
}

GlobalVariable &BlockCache::variable() {
  // Only code that has AddressSanitizer lifts its poison.
  std::string Name = CacheName.str() + (Poisons ? ".asan" : "");
  if (!Heap.isGlobal())
    Name += "." + Heap.identity();
  if (GlobalVariable *Known = M.getNamedGlobal(Name))
    return *Known;
  Type *Byte = Type::getInt8Ty(M.getContext());
  auto *Type =
      StructType::get(Size, Byte, Byte, ArrayType::get(Pointer, ListCount));
  // It is hidden because a library may have an operator new of its own.
  auto *Cache = new GlobalVariable(M, Type, /*isConstant=*/false,
                                   GlobalValue::LinkOnceODRLinkage,
                                   Constant::getNullValue(Type), Name, nullptr,
                                   GlobalValue::GeneralDynamicTLSModel);
  Cache->setVisibility(GlobalValue::HiddenVisibility);
  Cache->setAlignment(M.getDataLayout().getABITypeAlign(Type));
  if (targetOf(M).supportsCOMDAT())
    Cache->setComdat(M.getOrInsertComdat(Name));
  return *Cache;
}

Function &BlockCache::define(StringRef Name, Type *Result,
                             ArrayRef<Type *> Params,
                             function_ref<void(Builder &)> Emit) {
  return getOrDefineHelper(M, Name, Result, Params, [&](Function &F) {
    if (Result == Void)
      F.setDoesNotThrow();
    Builder B(*this, F);
    Emit(B);
  });
}

Value *BlockCache::allocate(Builder &B, Value &Bytes, OnFailure Failure) {
  Value *Block = Heap.take(B, Bytes, /*Quietly=*/Failure != OnFailure::Throw);
  if (Failure == OnFailure::Trap)
    B.ifUnlikely(B.CreateIsNull(Block), [&] {
      B.CreateIntrinsic(Void, Intrinsic::trap, {});
      B.CreateUnreachable();
    });
  return Block;
}

void BlockCache::release(Builder &B, Value &Block, Value &Bytes) {
  if (Poisons)
    emitUnpoison(B, Block, Bytes);
  Heap.give(B, Block, Bytes);
}

/// `void (size Spared)` empties all lists but one.
Function &BlockCache::drain() {
  return define("drain", Void, Size, [&](Builder &B) {
    keepOutOfLine(B.F);
    auto *Loop = BasicBlock::Create(M.getContext(), "loop", &B.F);
    B.CreateBr(Loop);
    B.SetInsertPoint(Loop);
    PHINode *Index = B.CreatePHI(Size, 3);
    Index->addIncoming(B.number(0), &B.F.getEntryBlock());
    auto RepeatWith = [&](Value *Next) {
      Index->addIncoming(Next, B.GetInsertBlock());
      B.CreateBr(Loop);
    };
    emitIf(B, B.CreateICmpEQ(Index, B.number(ListCount)),
           [&] { B.CreateRetVoid(); });
    SizeClass Class = B.classAt(Index);
    Value *Block = B.first(Class);
    Value *IsOther = B.CreateICmpNE(Index, B.F.getArg(0));
    emitIf(B, B.CreateAnd(B.CreateIsNotNull(Block), IsOther), [&] {
      B.pop(Class, Block);
      release(B, *Block, *Class.Bytes);
      RepeatWith(Index);
    });
    RepeatWith(B.CreateAdd(Index, B.number(1)));
  });
}

/// Runs when the thread ends. It ignores the argument that most targets pass.
Function &BlockCache::close() {
  bool TakesObject = !targetOf(M).isOSWindows();
  return define("close", Void, ArrayRef(&Pointer, TakesObject),
                [&](Builder &B) {
                  B.set(CacheState, B.getInt8(CacheClosed));
                  B.CreateCall(&drain(), B.number(ListCount));
                  B.set(CacheBudget, B.number(0));
                  B.CreateRetVoid();
                });
}

/// Has \p Close run as the destructor of a thread_local would. That also keeps
/// a library loaded for as long as the thread has blocks from it.
static void runAtThreadExit(IRBuilderBase &B, Function &Close) {
  Module &M = *Close.getParent();
  Type *Pointer = B.getPtrTy();
  if (targetOf(M).isWindowsMSVCEnvironment()) {
    B.CreateCall(M.getOrInsertFunction("__tlregdtor", B.getInt32Ty(), Pointer),
                 &Close);
    return;
  }
  auto *Library =
      cast<GlobalValue>(M.getOrInsertGlobal("__dso_handle", B.getInt8Ty()));
  Library->setVisibility(GlobalValue::HiddenVisibility);
  B.CreateCall(M.getOrInsertFunction(targetOf(M).isOSDarwin()
                                         ? "_tlv_atexit"
                                         : "__cxa_thread_atexit",
                                     B.getInt32Ty(), Pointer, Pointer, Pointer),
               {&Close, Constant::getNullValue(Pointer), Library});
}

/// Once dlclose runs the destructors of a library's statics, runAtThreadExit
/// can no longer keep it loaded, and the thread would end by calling unmapped
/// code. What is in llvm.global_dtors runs before those destructors.
void BlockCache::closeBeforeUnloading() {
  if (!targetOf(M).isOSBinFormatELF() || M.getPICLevel() == PICLevel::NotPIC ||
      M.getPIELevel() != PIELevel::Default)
    return;
  define("unload", Void, {}, [&](Builder &B) {
    B.set(CacheState, B.getInt8(CacheClosed));
    B.CreateRetVoid();
    appendToGlobalDtors(M, &B.F, /*Priority=*/65535);
  });
}

/// `ptr (size Bytes)`
Function &BlockCache::refill(OnFailure Failure) {
  closeBeforeUnloading();
  std::string Name = (nameOfTake(Failure) + ".refill").str();
  return define(Name, Pointer, Size, [&](Builder &B) {
    keepOutOfLine(B.F);
    // This comes first, so that any thread_local that the allocator constructs
    // is destroyed after close() has run.
    Value *Block = allocate(B, *B.F.getArg(0), Failure);
    Value *IsFirst = B.CreateICmpEQ(B.get(CacheState), B.getInt8(CacheUnused));
    // The C library may abort if it has no memory to register close().
    B.ifUnlikely(B.CreateAnd(IsFirst, B.CreateIsNotNull(Block)), [&] {
      B.set(CacheState, B.getInt8(CacheOpen));
      B.set(CacheBudget, B.number(Limit));
      runAtThreadExit(B, close());
    });
    B.set(CacheMissed, B.getInt8(1));
    B.CreateRet(Block);
  });
}

/// `void (ptr Block, size Index)`
Function &BlockCache::overflow() {
  return define("overflow", Void, {Pointer, Size}, [&](Builder &B) {
    keepOutOfLine(B.F);
    Value *Block = B.F.getArg(0);
    SizeClass Class = B.classAt(B.F.getArg(1));
    Value *IsOpen = B.CreateICmpEQ(B.get(CacheState), B.getInt8(CacheOpen));
    B.ifUnlikely(B.CreateAnd(IsOpen, B.CreateIsNotNull(B.get(CacheMissed))),
                 [&] {
                   B.set(CacheMissed, B.getInt8(0));
                   B.CreateCall(&drain(), Class.Index);
                   B.pushIfAllowed(Class, Block);
                 });
    release(B, *Block, *Class.Bytes);
    B.CreateRetVoid();
  });
}

StringRef BlockCache::nameOfTake(OnFailure Failure) {
  static constexpr StringLiteral Names[] = {"take", "take.or.null",
                                            "take.or.trap"};
  return Names[static_cast<unsigned>(Failure)];
}

Function &BlockCache::take(OnFailure Failure) {
  return define(nameOfTake(Failure), Pointer, {Size, Size}, [&](Builder &B) {
    Value *FrameBytes = B.F.getArg(0), *Padding = B.F.getArg(1);
    auto ReturnFrameIn = [&](Value *Block) {
      Value *IsPlain = B.CreateIsNull(Padding);
      if (Failure == OnFailure::ReturnNull)
        IsPlain = B.CreateOr(IsPlain, B.CreateIsNull(Block));
      emitIf(B, IsPlain, [&] { B.CreateRet(Block); });
      Value *Past = B.CreateAnd(B.CreatePtrToInt(Block, Size),
                                B.CreateSub(Padding, B.number(1)));
      Value *Frame = B.CreateInBoundsPtrAdd(Block, B.CreateSub(Padding, Past));
      if (Poisons) {
        Value *Before = B.CreateSub(Padding, Past);
        emitUnpoison(B, *Block, *B.CreateAdd(Before, FrameBytes));
      }
      B.CreateStore(Block, B.wordBefore(Frame));
      B.CreateRet(Frame);
    };

    Value *Whole = B.CreateAdd(FrameBytes, Padding);
    auto AllocateExactly = [&] { ReturnFrameIn(allocate(B, *Whole, Failure)); };
    if (!Limit)
      return AllocateExactly();
    SizeClass Class = B.classOf(Whole);
    emitIf(B, B.isNeverKept(Class), AllocateExactly);
    Value *Block = B.first(Class);
    B.ifUnlikely(B.CreateIsNull(Block), [&] {
      ReturnFrameIn(B.CreateCall(&refill(Failure), Class.Bytes));
    });
    B.pop(Class, Block);
    // In its final form, this covers the whole block.
    insertBoundary(B, *Block, 1);
    ReturnFrameIn(Block);
  });
}

Function &BlockCache::give() {
  return define("give", Void, {Pointer, Size, Size}, [&](Builder &B) {
    Value *Frame = B.F.getArg(0), *FrameBytes = B.F.getArg(1),
          *Padding = B.F.getArg(2);
    BasicBlock *Padded = nullptr;
    Value *Start = nullptr;
    emitIf(B, B.CreateIsNotNull(Padding), [&] {
      Start = B.CreateLoad(Pointer, B.wordBefore(Frame));
      Padded = B.GetInsertBlock();
    });
    PHINode *Block = B.CreatePHI(Pointer, 2);
    Block->addIncoming(Frame, &B.F.getEntryBlock());
    Block->addIncoming(Start, Padded);

    Value *Whole = B.CreateAdd(FrameBytes, Padding);
    auto ReleaseExactly = [&] {
      Heap.give(B, *Block, *Whole);
      B.CreateRetVoid();
    };
    if (!Limit)
      return ReleaseExactly();
    SizeClass Class = B.classOf(Whole);
    emitIf(B, B.isNeverKept(Class), ReleaseExactly);
    if (Poisons)
      emitPoison(B, *Frame, *FrameBytes);
    B.pushIfAllowed(Class, Block);
    B.CreateCall(&overflow(), {Block, Class.Index});
    B.CreateRetVoid();
  });
}

} // namespace must_elide
