/* A small hub with both indexes, for the targets that answer from a store. */
#ifndef SHEAF_TESTS_FUZZ_SAMPLE_H
#define SHEAF_TESTS_FUZZ_SAMPLE_H

#include "hub/hub.h"
#include "index/index.h"
#include "provider/provider.h"

typedef struct {
    sheaf_store *store;
    sheaf_index *index;
    sheaf_hub hub;
    sheaf_provider *provider;
} fuzz_sample;

/* The first call makes it in $TMPDIR. It is removed at exit, and nothing may write to it. */
fuzz_sample *fuzz_open_sample(void) __attribute__((returns_nonnull));

#endif
