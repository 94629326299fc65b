// Arrays of several types, and their accessors. A cell of any type holds a
// number below 256, so a trace is the same on every target.

#ifndef DIFFERENTIAL_CELLS_H
#define DIFFERENTIAL_CELLS_H

using Pointer = const char *;

inline constexpr char PointedTo[256] = {};

template <class Cell> Cell encode(unsigned Value) noexcept {
  if constexpr (__is_same(Cell, Pointer))
    return PointedTo + Value % 256;
  else
    return static_cast<Cell>(Value % 256);
}

template <class Cell> unsigned decode(Cell Held) noexcept {
  if constexpr (__is_same(Cell, Pointer))
    return Held - PointedTo;
  else
    return static_cast<int>(Held);
}

/// Under LTO these are defined in Cells.cpp alone. The plugin's pass then sees
/// calls where the linker will see typed loads and stores.
template <class Cell> struct Access {
  [[gnu::pure]] static unsigned get(const Cell *Cells, unsigned At) noexcept;
  static void put(Cell *Cells, unsigned At, unsigned Value) noexcept;
  /// Both in one call.
  static unsigned putAndGet(Cell *Cells, unsigned To, unsigned Value,
                            unsigned From) noexcept;
};

#ifndef LINKED_ACCESSORS
template <class Cell>
unsigned Access<Cell>::get(const Cell *Cells, unsigned At) noexcept {
  return decode(Cells[At]);
}

template <class Cell>
void Access<Cell>::put(Cell *Cells, unsigned At, unsigned Value) noexcept {
  Cells[At] = encode<Cell>(Value);
}

template <class Cell>
unsigned Access<Cell>::putAndGet(Cell *Cells, unsigned To, unsigned Value,
                                 unsigned From) noexcept {
  put(Cells, To, Value);
  return get(Cells, From);
}
#endif

#endif // DIFFERENTIAL_CELLS_H
