// What the rest of the runtime uses of probes.c.
#pragma once
#include <stdint.h>

// Once for each thread that makes calls.
void prepare_probes(void);

// The call is about to do what cannot be seen. `what` completes "the ring …", and must outlive the call.
void reach_unseen(const char *what, uintptr_t caller);
