/* Searches and SPARQL queries, run against the sample. */
#include "index/search/search.h"
#include "sparql/results.h"
#include "tests/fuzz/sample.h"
#include "tests/fuzz/targets.h"

enum {
    MOST_RESULT_BYTES = 8 << 10
};

static const sheaf_sparql_limits limits = {.seconds = 0.1, .bytes = 16 << 20};

/* The first line has the words. Each further one may be a filter, as FIELD=VALUE. */
void fuzz_search(sheaf_str bytes)
{
    fuzz_sample *sample = fuzz_open_sample();
    sheaf_fields filters = {0};
    sheaf_search_results results = {0};
    sheaf_str words = {0};
    sheaf_str_split(&bytes, "\n", &words);
    for (sheaf_str line, name; sheaf_str_split(&bytes, "\n", &line);)
        if (sheaf_str_split(&line, "=", &name) && sheaf_field_is_facet(sheaf_field_named(name)))
            sheaf_fields_add(&filters, sheaf_field_named(name), line);
    sheaf_search_query query = {.words = sheaf_arena_copy(&results.arena, words),
                                .filters = filters.values.at,
                                .filter_count = filters.values.count,
                                .order.field = SHEAF_NO_FIELD,
                                .limit = 2,
                                .wants_snippets = true};
    sheaf_error error = {0};
    sheaf_store_begin_read(sample->store);
    sheaf_status status = sheaf_index_search(sample->index, &query, &results, &error);
    fuzz_require_ok(sheaf_store_end(sample->store, status, &error), &error,
                    "no search is an error");
    sheaf_search_results_free(&results);
    sheaf_fields_free(&filters);
}

/* `choice` picks the syntax. */
static sheaf_status write_result(sheaf_sparql_form form, sheaf_sparql_run *run, size_t choice,
                                 sheaf_error *error)
{
    const sheaf_result_syntax *syntax = sheaf_result_syntaxes(form);
    size_t count = 1;
    while (syntax[count].name)
        count++;
    syntax += choice % count;
    sheaf_buf text = {0};
    sheaf_result_writer writer;
    sheaf_results_begin(&writer, syntax, form, run, &text);
    sheaf_status status = sheaf_results_continue(&writer, MOST_RESULT_BYTES, error);
    if (status == SHEAF_END && sheaf_equal(syntax->name, "xml"))
        fuzz_require_xml(sheaf_buf_str(&text), "a result is well-formed");
    sheaf_result_writer_free(&writer);
    sheaf_buf_free(&text);
    return status == SHEAF_END ? SHEAF_OK : status;
}

/* Any complaint of SQLite's is reported as a query that is too large. Only these are that. */
static void check_complaint(const char *message)
{
    const char *complaint = message ? strstr(message, "for SQLite: ") : NULL;
    if (complaint && !strstr(complaint, " too ") && !strstr(complaint, "at most") &&
        !strstr(complaint, "stack overflow"))
        fuzz_fail("a query compiles to sound SQL", message);
}

void fuzz_sparql(sheaf_str bytes)
{
    sheaf_input input = fuzz_input(bytes);
    sheaf_sparql *query;
    sheaf_error error = {0};
    fuzz_require_verdict(
        sheaf_sparql_parse(&input, "http://example.org/", &fuzz_reporter, &query, &error), &error);
    if (!query)
        return;
    fuzz_sample *sample = fuzz_open_sample();
    sheaf_sparql_run *run;
    sheaf_store_begin_read(sample->store);
    sheaf_status status = sheaf_store_end(
        sample->store, sheaf_sparql_start(query, sample->index, &sample->hub, limits, &run, &error),
        &error);
    if (!status)
        status = write_result(sheaf_sparql_form_of(query), run, bytes.size, &error);
    check_complaint(error.message);
    fuzz_require_verdict(status, &error);
    sheaf_sparql_run_free(run);
    sheaf_sparql_free(query);
}
