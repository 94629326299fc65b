// The interface between the two files of the virtual workload.

#ifndef BENCHMARKS_VIRTUAL_H
#define BENCHMARKS_VIRTUAL_H

#include "Task.h"

class Stage {
public:
  virtual Task process(RunLoop &Loop, Value Request) const = 0;

protected:
  ~Stage() = default;
};

constexpr Value Stages = 4;

/// The first of the stages, each of which awaits the next.
const Stage &pipeline();

#endif // BENCHMARKS_VIRTUAL_H
