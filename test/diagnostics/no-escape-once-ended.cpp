// The value of a coroutine that has ended owns no frame, pointers or not.
// RUN: %elide -Werror %s -o %t -fplugin-arg-must_elide-cautious && %t

#include "tasks.h"

#include <vector>

struct Name {
  struct promise_type : CountedFrame, Always {
    Name get_return_object() { return {"self-destroyed"}; }
    std::suspend_never initial_suspend() { return {}; }
    std::suspend_never final_suspend() noexcept { return {}; }
    void return_void() {}
    void unhandled_exception() {}
  };
  const char *Text;
};
Name name() { co_return; }

/// Its promise returns an owner, which ends in the call.
struct Word {
  struct Pending;
  struct promise_type : CountedFrame, Always {
    Pending get_return_object();
    std::suspend_never initial_suspend() { return {}; }
    std::suspend_always final_suspend() noexcept { return {}; }
    void return_value(const char *Result) { Text = Result; }
    void unhandled_exception() {}
    const char *Text;
  };
  struct Pending : UniqueCoroutine<promise_type> {
    using UniqueCoroutine::UniqueCoroutine;
    operator Word() const { return {Handle.promise().Text}; }
  };
  const char *Text;
};
Word::Pending Word::promise_type::get_return_object() {
  return Pending(std::coroutine_handle<promise_type>::from_promise(*this));
}
Word word() { co_return "converted"; }

int main() {
  std::vector<Name> Names;
  std::vector<Word> Words;
  EXPECT_ALLOCATIONS(0, Names.push_back(name()); Words.push_back(word()));
  EXPECT(*Names[0].Text == 's' && *Words[0].Text == 'c');
}
