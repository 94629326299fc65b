// options: always=boost::cobalt::promise
// That is safe here, as no promise ever waits. See docs/libraries.md.

#include "Chain.h"

#include <boost/cobalt/promise.hpp>
#include <boost/cobalt/run.hpp>
#include <boost/cobalt/task.hpp>

int main() {
  using namespace boost::cobalt;
  countChains("promise", [](long Rounds) {
    return run(repeat<task<long>, promise<long>>(Rounds));
  });
}
