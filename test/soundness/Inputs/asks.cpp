#include "questions.h"

template uintptr_t askByCoroutine<0>();
template uintptr_t askByCoroutine<1>();
template uintptr_t askByCoroutine<2>();
template uintptr_t askByCoroutine<3>();
