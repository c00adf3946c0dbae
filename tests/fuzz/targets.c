#include "tests/fuzz/targets.h"

#include "xml/parser.h"

#include <stdlib.h>

const fuzz_target fuzz_targets[] = {
    {"arguments", fuzz_arguments}, {"atom", fuzz_atom},     {"csv", fuzz_csv},
    {"jsonld", fuzz_jsonld},       {"rdfa", fuzz_rdfa},     {"rdfxml", fuzz_rdfxml},
    {"response", fuzz_response},   {"robots", fuzz_robots}, {"search", fuzz_search},
    {"sparql", fuzz_sparql},       {"token", fuzz_token},   {0},
};

static void drop(void *context, const char *message)
{
    (void)context, (void)message;
}

const sheaf_reporter fuzz_reporter = {.warn = drop};

void fuzz_fail(const char *promise, const char *detail)
{
    fprintf(stderr, "Broken promise: %s: %s\n", promise, detail);
    abort();
}

void sheaf_out_of_memory(void)
{
    fuzz_fail("memory suffices", "it has run out");
}

void fuzz_require_ok(sheaf_status status, sheaf_error *error, const char *promise)
{
    if (status)
        fuzz_fail(promise, error->message ? error->message : "there is no message");
    sheaf_error_clear(error);
}

void fuzz_require_verdict(sheaf_status status, sheaf_error *error)
{
    bool is_refused = (status == SHEAF_BAD_INPUT || status == SHEAF_LIMIT) && error->message;
    fuzz_require_ok(is_refused ? SHEAF_OK : status, error,
                    "input is read, or refused with a reason");
}

static sheaf_status pass(void *context, const sheaf_xml_element *element, sheaf_error *error)
{
    (void)context, (void)element, (void)error;
    return SHEAF_OK;
}

void fuzz_require_xml(sheaf_str xml, const char *promise)
{
    sheaf_input input = fuzz_input(xml);
    sheaf_error error = {0};
    fuzz_require_ok(sheaf_xml_read(&input, &(sheaf_xml_handler){.start = pass}, NULL, &error),
                    &error, promise);
}
