// The ways in which task types differ.

#ifndef DIFFERENTIAL_STYLE_H
#define DIFFERENTIAL_STYLE_H

/// What awaiting a task does. Those marked "rarely" otherwise transfer.
enum class StartStyle {
  Transfer, ///< Returns the child's handle.
  Checked,  ///< The same, unless the child is done. It can be awaited twice.
  Eager,    ///< Nothing: the child has run since it was called.
  Nested,   ///< Resumes the child inside await_suspend.
  Queue,    ///< Leaves the child to the loop.
  Skip,     ///< Rarely returns the parent's handle, and the child never runs.
  Thread,   ///< Rarely hands the child to a thread.
  Destroy,  ///< Rarely destroys the parent.
};

/// What a task does at its final suspension.
enum class FinishStyle {
  Transfer, ///< Returns the parent's handle.
  Checked,  ///< The same, after testing that there is a parent.
  Nested,   ///< Resumes the parent inside await_suspend.
  Queue,    ///< Leaves the parent to the loop.
  Vanish,   ///< Destroys itself, then transfers.
  Atomic,   ///< Transfers if an atomic exchange says that a parent waits.
  Thread,   ///< Hands the parent to a thread.
  Join,     ///< Unblocks the parent, which co_return gave to a thread.
  Destroy,  ///< Rarely destroys the parent.
};

struct Style {
  StartStyle Start;
  FinishStyle Finish;
  bool Contextual = false;  ///< The promise has a Context.
  bool Linked = false;      ///< That context points to the parent's.
  bool Inspects = false;    ///< Awaiters and run() look at suspended frames.
  bool ThreadLocal = false; ///< The promise and awaiters use a thread-local.
  bool Vector = false;      ///< The promise holds its result as a vector.
  bool Shielded = false;    ///< See BasicTask::shield().
};

/// How a plain function resumes its tasks.
enum class Driver { Direct, Threads, Measured };

#endif // DIFFERENTIAL_STYLE_H
