/* What libFuzzer calls. It leaves arguments that start with two hyphens alone. */
#include "tests/fuzz/targets.h"

#include <stdlib.h>

int LLVMFuzzerInitialize(const int *count, char ***arguments);
int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t size);

static const fuzz_target *target;

int LLVMFuzzerInitialize(const int *count, char ***arguments)
{
    for (target = fuzz_targets; target->name; target++)
        for (int i = 1; i < *count; i++)
            if (sheaf_same(sheaf_after((*arguments)[i], "--target="), target->name))
                return 0;
    fputs("Usage: fuzzer --target=NAME [libFuzzer's arguments]\n", stderr);
    exit(2);
}

int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t size)
{
    target->run((sheaf_str){(const char *)bytes, size});
    return 0;
}
