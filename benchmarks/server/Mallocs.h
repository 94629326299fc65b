// What the whole process has taken from the C library's allocator.

#ifndef BENCHMARKS_SERVER_MALLOCS_H
#define BENCHMARKS_SERVER_MALLOCS_H

/// The calls of malloc and its relatives so far.
long mallocCalls();

/// The usable bytes of all blocks that are not yet freed.
long mallocBytes();

#endif // BENCHMARKS_SERVER_MALLOCS_H
