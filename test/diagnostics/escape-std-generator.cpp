// A std::generator owns its frame, and a nested one ends with its co_yield.
// RUN: %verify %s
// RUN: %verify %s -fplugin-arg-must_elide-cautious

#include "Inputs/generator.h"

std::generator<int> inner() { co_yield 1; }
std::generator<int> outer() { co_yield std::ranges::elements_of(inner()); }

void assign(std::generator<int> &Out) {
  std::generator<int> Stays = outer();
  Out = outer(); // expected-warning {{-escape]}}
}
