/* The fuzz targets. Each gives any bytes to one parser, and aborts if that breaks a promise. */
#ifndef SHEAF_TESTS_FUZZ_TARGETS_H
#define SHEAF_TESTS_FUZZ_TARGETS_H

#include "base/input.h"

#define FUZZ_BASE "http://example.org/a/b?c"

/* No NUL follows the bytes. */
typedef void fuzz_function(sheaf_str bytes);

fuzz_function fuzz_arguments, fuzz_token, fuzz_response, fuzz_rdfxml, fuzz_rdfa, fuzz_atom,
    fuzz_jsonld, fuzz_csv, fuzz_robots, fuzz_search, fuzz_sparql;

typedef struct {
    const char *name; /* also of its folder in tests/fuzz/inputs */
    fuzz_function *run;
} fuzz_target;

/* Ends in a NULL name. */
extern const fuzz_target fuzz_targets[];

/* Has each warning put together, and drops it. */
extern const sheaf_reporter fuzz_reporter;

_Noreturn void fuzz_fail(const char *promise, const char *detail);

static inline void fuzz_require(bool holds, const char *promise)
{
    if (!holds)
        fuzz_fail(promise, "it does not hold");
}

/* Both clear the error. The second also accepts a refusal of the input, if that has a message. */
void fuzz_require_ok(sheaf_status status, sheaf_error *error, const char *promise);
void fuzz_require_verdict(sheaf_status status, sheaf_error *error);

void fuzz_require_xml(sheaf_str xml, const char *promise);

static inline sheaf_input fuzz_input(sheaf_str bytes)
{
    return (sheaf_input){.name = "input", .bytes = bytes};
}

#endif
