// What every file of the server says before it includes Asio.

#ifndef KEY_VALUE_SERVER_ASIO_CONFIG_H
#define KEY_VALUE_SERVER_ASIO_CONFIG_H

// Asio 1.22 does not detect Clang's coroutines.
#define ASIO_HAS_CO_AWAIT 1
#define ASIO_HAS_STD_COROUTINE 1
// Asio then takes all its memory from operator new, where it is counted.
#define ASIO_DISABLE_STD_ALIGNED_ALLOC 1

// Asio 1.22 uses std::exchange, and does not include it.
#include <utility>

#endif // KEY_VALUE_SERVER_ASIO_CONFIG_H
