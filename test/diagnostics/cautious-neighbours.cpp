// An owner can be reached from the address of another member, or of a base.
// RUN: %verify %s -fplugin-arg-must_elide-cautious
// RUN: %clangxx %s -o %t && %t

#include "Inputs/dangling.h"

#include <cstddef>
#include <cstdint>
#include <cstring>
#include <functional>
#include <memory>
#include <tuple>
#include <vector>

struct Link {
  void enqueue();
  Link &self() { return *this; }
  Link *Next = nullptr;
};
struct Job {
  int &count() { return Count; }
  Link Node;
  int Count = 0;
  T Body;
};

Link *Queue;
void Link::enqueue() { Queue = this; }
static void steal(Link *Node) { keep(reinterpret_cast<Job *>(Node)->Body); }
static void stealByCount(int &Count) {
  char *Start = reinterpret_cast<char *>(&Count) - offsetof(Job, Count);
  keep(reinterpret_cast<Job *>(Start)->Body);
}

void firstMember() {
  Job J = {.Body = leaf()}; // expected-warning {{-escape]}}
  steal(&J.Node);
}

void byOffset() {
  Job J = {.Body = leaf()}; // expected-warning {{-escape]}}
  stealByCount(J.Count);
}

void storedAddress() {
  Job J = {.Body = leaf()}; // expected-warning {{-escape]}}
  J.Node.self().enqueue();
  steal(Queue);
}

void fromAccessor() {
  Job J = {.Body = leaf()}; // expected-warning {{-escape]}}
  stealByCount(J.count());
}

void fromBinding() {
  Job J = {.Body = leaf()}; // expected-warning {{-escape]}}
  auto &[Node, Count, Body] = J;
  stealByCount(Count);
}

void inContainer() {
  Job J = {.Body = leaf()}; // expected-warning {{-escape]}}
  std::vector<std::reference_wrapper<Link>> Nodes;
  Nodes.emplace_back(J.Node);
  steal(&Nodes[0].get());
}

void throughCallback() {
  Job J = {.Body = leaf()}; // expected-warning {{-escape]}}
  std::invoke([](Link &Node) { steal(&Node); }, J.Node);
}

void throughMemberPointer() {
  Job J = {.Body = leaf()}; // expected-warning {{-escape]}}
  keep(std::invoke(&Job::Body, J));
}

void inPair() {
  std::pair<int, T> Both(0, leaf()); // expected-warning {{-escape]}}
  keep(reinterpret_cast<std::pair<int, T> &>(std::get<0>(Both)).second);
}

void asBytes() {
  T Task = leaf(); // expected-warning {{-escape]}}
  static char Bytes[sizeof(T)];
  std::memcpy(Bytes, static_cast<void *>(&Task), sizeof(T));
  std::memset(static_cast<void *>(&Task), 0, sizeof(T));
}

struct Runnable {
  T Body;
};
struct Both : Link, Runnable {};
void otherBase() {
  Both Made;
  Made.Body = leaf(); // expected-warning {{-escape]}}
  Made.enqueue();
  keep(static_cast<Both *>(Queue)->Body);
}

struct Registered : Link {
  Registered() { enqueue(); }
};
struct WithMember {
  Registered Node;
  T Body;
};
void fromConstructorOfMember() {
  WithMember Made = {{}, leaf()}; // expected-warning {{-escape]}}
  keep(reinterpret_cast<WithMember *>(Queue)->Body);
}

struct WithBase : Registered {
  T Body;
};
void fromConstructorInLibrary() {
  std::vector<WithBase> Made(1);
  Made[0].Body = leaf(); // expected-warning {{-escape]}}
  keep(static_cast<WithBase *>(Queue)->Body);
}

struct WithThis {
  T Body;
  WithThis *Self = this;
};
void fromInitialiser() {
  WithThis Made = {leaf()}; // expected-warning {{-escape]}}
  keep(Made.Self->Body);
}

void storedFromNeighbour() {
  static Job Outer;
  Link Local;
  Link *Node = &Local;
  Node = &Outer.Node;
  reinterpret_cast<Job *>(Node)->Body = leaf(); // expected-warning {{-escape]}}
}

union Punned {
  T *Task;
  std::uintptr_t Bits;
};
void throughUnion() {
  T Task = leaf(); // expected-warning {{-escape]}}
  Punned Address = {&Task};
  keep(*reinterpret_cast<T *>(Address.Bits));
}

int main() {
  expectEachDangles({firstMember, byOffset, storedAddress, fromAccessor,
                     fromBinding, inContainer, throughCallback,
                     throughMemberPointer, inPair, asBytes, otherBase,
                     fromConstructorOfMember, fromConstructorInLibrary,
                     fromInitialiser, storedFromNeighbour, throughUnion});
}
