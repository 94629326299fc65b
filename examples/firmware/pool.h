// A fixed number of tasks, each with storage for its frame. The build fails if
// a frame does not fit.

#ifndef FIRMWARE_POOL_H
#define FIRMWARE_POOL_H

#include "task.h"

template <unsigned Count, size_t Bytes> class TaskPool {
public:
  /// Starts the task that \p Make returns, unless all are running.
  template <typename Function> bool spawn(Function Make) {
    for (Entry &Free : Entries) {
      if (Free.Work.isRunning())
        continue;
      // A task that has finished still has its frame, until it is destroyed.
      Free.Work = {};
      Free.Work = MUST_ELIDE_IN(Free.Storage, Make());
      Free.Work.start();
      return true;
    }
    return false;
  }

  bool isIdle() const {
    for (const Entry &Each : Entries)
      if (Each.Work.isRunning())
        return false;
    return true;
  }

private:
  struct Entry {
    must_elide_storage<Bytes> Storage;
    Task Work;
  };
  Entry Entries[Count];
};

#endif // FIRMWARE_POOL_H
