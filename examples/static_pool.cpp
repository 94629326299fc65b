// Firmware with no heap and a small stack keeps its frames in a static pool.
//
// An optimiser may move a frame to the stack, past the pool's accounting and
// the stack's budget. `never` rules that out: every build takes the same blocks
// from the pool and runs out at the same call.

#include <must_elide.hpp>

#include <coroutine>
#include <cstddef>
#include <cstdio>
#include <cstdlib>

class FramePool {
public:
  void *allocate(std::size_t Bytes) {
    for (Block &Candidate : Blocks)
      if (!Candidate.InUse && Bytes <= sizeof Candidate.Storage) {
        Candidate.InUse = true;
        return Candidate.Storage;
      }
    return nullptr;
  }

  void release(void *Frame) { static_cast<Block *>(Frame)->InUse = false; }

  int blocksInUse() const {
    int Count = 0;
    for (const Block &Candidate : Blocks)
      Count += Candidate.InUse;
    return Count;
  }

private:
  struct Block {
    alignas(std::max_align_t) std::byte Storage[128];
    bool InUse;
  };
  Block Blocks[2] = {};
};

static constinit FramePool Pool;

/// A state machine that the main loop advances. It is empty if the pool was.
class Routine {
public:
  struct promise_type {
    static constexpr std::coro_elision must_elide() {
      return std::coro_elision::never;
    }

    static void *operator new(std::size_t Bytes) noexcept {
      return Pool.allocate(Bytes);
    }
    static void operator delete(void *Frame) { Pool.release(Frame); }
    static Routine get_return_object_on_allocation_failure() {
      return Routine(nullptr);
    }

    Routine get_return_object() {
      return Routine(std::coroutine_handle<promise_type>::from_promise(*this));
    }
    std::suspend_always initial_suspend() noexcept { return {}; }
    std::suspend_always final_suspend() noexcept { return {}; }
    void return_void() {}
    void unhandled_exception() { std::abort(); }
  };

  Routine(const Routine &) = delete;
  ~Routine() {
    if (Handle)
      Handle.destroy();
  }

  bool started() const { return static_cast<bool>(Handle); }

  void tick() const {
    if (Handle && !Handle.done())
      Handle.resume();
  }

private:
  explicit Routine(std::coroutine_handle<> Handle) : Handle(Handle) {}

  std::coroutine_handle<> Handle;
};

static Routine blink(const char *Led) {
  for (bool On = true;; On = !On) {
    std::printf("%s %s\n", Led, On ? "on" : "off");
    co_await std::suspend_always();
  }
}

int main() {
  {
    Routine Red = blink("red");
    Routine Green = blink("green");
    Routine Blue = blink("blue");
    std::printf("blocks in use: %d\n", Pool.blocksInUse());
    std::printf("blue %s\n", Blue.started() ? "started" : "found no block");

    for (int Tick = 0; Tick < 2; ++Tick) {
      Red.tick();
      Green.tick();
      Blue.tick();
    }
  }
  std::printf("blocks in use: %d\n", Pool.blocksInUse());
}
