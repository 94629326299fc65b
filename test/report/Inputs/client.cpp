#include "connection.h"

int client() { return disconnect().run(); }
