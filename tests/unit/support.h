/* What each test program needs. Each is one file, so the definitions stand here. */
#ifndef SHEAF_TESTS_UNIT_SUPPORT_H
#define SHEAF_TESTS_UNIT_SUPPORT_H

#include "base/memory.h"

#include <setjmp.h>
#include <stdarg.h>
#include <stdint.h>
#include <stdlib.h>
#include <string.h>

#include <cmocka.h>

/* Declares a test that has no use for cmocka's state. */
#define TEST(name) static void name(void **state __attribute__((unused)))

void sheaf_out_of_memory(void)
{
    abort();
}

static inline void assert_contains(const char *text, const char *part)
{
    if (!text || !strstr(text, part))
        fail_msg("\"%s\" is not in \"%s\"", part, text ? text : "(null)");
}

#endif
