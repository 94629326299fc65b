// The outline of std::generator, for libraries that do not have it yet.

#pragma clang system_header

#include "tasks.h"

namespace std {
namespace ranges {
template <typename Range> struct elements_of {
  Range range;
};
template <typename Range> elements_of(Range &&) -> elements_of<Range &&>;
} // namespace ranges

template <typename T> class generator {
public:
  struct promise_type;
  struct nested : suspend_never {
    generator child;
  };
  struct promise_type : Always {
    generator get_return_object();
    suspend_always initial_suspend();
    suspend_always final_suspend() noexcept;
    suspend_always yield_value(T);
    nested yield_value(ranges::elements_of<generator &&>);
    void return_void();
    void unhandled_exception();
  };
  generator(generator &&);
  generator &operator=(generator);
  ~generator();

private:
  coroutine_handle<promise_type> handle;
};
} // namespace std
