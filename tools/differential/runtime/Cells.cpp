// The unit of accessors that only the linker can inline.

#undef LINKED_ACCESSORS
#include "Cells.h"

template struct Access<short>;
template struct Access<int>;
template struct Access<float>;
template struct Access<long>;
template struct Access<long long>;
template struct Access<double>;
template struct Access<Pointer>;
