#include "questions.h"

template uintptr_t askByCoroutine<0>();
