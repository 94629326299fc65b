// Fusion keeps the behaviour of parents that move between threads.
// RUN: %run-levels %s -pthread

#include "tasks.h"

#include <pthread.h>
#include <semaphore.h>

using T = Task<Always>;

pthread_t resumeOnThread(std::coroutine_handle<> Handle) {
  auto Resume = [](void *Frame) -> void * {
    std::coroutine_handle<>::from_address(Frame).resume();
    return nullptr;
  };
  pthread_t Thread;
  EXPECT(pthread_create(&Thread, nullptr, Resume, Handle.address()) == 0);
  return Thread;
}

// What a child learns of its thread must not move past a later suspension.
thread_local int PerThread;
T locate(int *&Address) {
  Address = &PerThread;
  co_return 0;
}
Task<Never> hops(const int *Expected) {
  int *Address = nullptr;
  co_await locate(Address);
  co_await std::suspend_always();
  co_return Address == Expected;
}

// Another thread steals the parent while the child runs, and joins by blocking.
std::coroutine_handle<> Stolen;
pthread_t Thief;
sem_t ParentRan, ChildDone;
struct Fork : std::suspend_always {
  std::coroutine_handle<> await_suspend(std::coroutine_handle<> Parent) const {
    Stolen = Parent;
    return Child;
  }
  std::coroutine_handle<> Child;
};
T forked() {
  Thief = resumeOnThread(Stolen);
  sem_wait(&ParentRan);
  co_return 1;
}
Task<Never> forks(int &Starts) {
  EXPECT(++Starts == 1);
  T Child = forked();
  co_await Fork{{}, Child.Handle};
  sem_post(&ParentRan);
  sem_wait(&ChildDone);
  co_return Child.Handle.promise().Value;
}

int main() {
  auto Hopper = hops(&PerThread);
  Hopper.Handle.resume();
  pthread_join(resumeOnThread(Hopper.Handle), nullptr);
  EXPECT(Hopper.Handle.promise().Value == 1);

  sem_init(&ParentRan, 0, 0);
  sem_init(&ChildDone, 0, 0);
  int Starts = 0;
  auto Parent = forks(Starts);
  Parent.Handle.resume();
  sem_post(&ChildDone);
  pthread_join(Thief, nullptr);
  EXPECT(Parent.Handle.promise().Value == 1);
}
