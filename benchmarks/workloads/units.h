// The coroutines that cross between the two files of the units workload.

#ifndef BENCHMARKS_UNITS_H
#define BENCHMARKS_UNITS_H

#include "Task.h"

Task serve(RunLoop &Loop, Value Request);
Task lookUp(RunLoop &Loop, Value Key);
Task fetch(RunLoop &Loop, Value Row);

#endif // BENCHMARKS_UNITS_H
