#include "base/utf8.h"
#include "cli/index.h"
#include "cli/list.h"

#define FACET_NAMES                                                                                \
    "set, source, type, creator, subject, publisher, language, year, rights, call-number, contributor or owner"

#define BOLD "\033[1m"
#define NORMAL "\033[m"

enum {
    PAGE_OF_HITS = 20,
    USUAL_FACET_LIMIT = 20
};

typedef struct {
    cli *c;
    sheaf_query query;
    sheaf_fields filters;
    sheaf_index *index;
    sheaf_hub hub;
    sheaf_results results;
    sheaf_output output;
    bool is_json, is_terminal;
} searching;

static sheaf_status read_facet(cli *c, const char *option, sheaf_str name, sheaf_field *field)
{
    *field = sheaf_field_named(sheaf_str_trim(name));
    return sheaf_field_is_facet(*field)
               ? SHEAF_OK
               : sheaf_fail(&c->error, SHEAF_USAGE, "--%s takes " FACET_NAMES "; not \"%.*s\"",
                            option, SHEAF_STR_ARGS(name));
}

static sheaf_status read_filter(searching *s, const char *text)
{
    sheaf_str value = sheaf_str_of(text);
    sheaf_str name;
    sheaf_field field;
    sheaf_str_split(&value, "=", &name);
    size_t count = s->filters.values.count;
    sheaf_status status = read_facet(s->c, "filter", name, &field);
    if (!status)
        sheaf_fields_add(&s->filters, field, value);
    if (!status && s->filters.values.count == count)
        return sheaf_fail(&s->c->error, SHEAF_USAGE, "--filter takes FIELD=VALUE, not \"%s\"",
                          text);
    return status;
}

static sheaf_status read_facets(searching *s, const char *text)
{
    sheaf_status status = SHEAF_OK;
    sheaf_str names = sheaf_str_of(text);
    for (sheaf_str name; !status && sheaf_str_split(&names, ",", &name);) {
        sheaf_field field;
        status = read_facet(s->c, "facet", name, &field);
        s->query.facets |= 1U << field;
    }
    return status;
}

static sheaf_status read_query(searching *s)
{
    cli *c = s->c;
    sheaf_query *query = &s->query;
    sheaf_buf words = {0};
    for (size_t i = 0; i < c->operands.count; i++)
        sheaf_buf_format(&words, "%s%s", i ? " " : "", c->operands.at[i]);
    int64_t page = 0;
    *query = (sheaf_query){.words = sheaf_arena_take(&c->arena, &words),
                           .facet_limit = USUAL_FACET_LIMIT,
                           .wants_snippets = s->is_json || s->is_terminal};
    sheaf_status status = cli_number(c, "page", 1, &page);
    query->limit = page || (s->is_terminal && !s->is_json) ? PAGE_OF_HITS : INT32_MAX;
    if (!status)
        status = cli_number(c, "limit", 0, &query->limit);
    if (!status)
        status = cli_number(c, "facet-limit", 1, &query->facet_limit);
    if (!status)
        status = cli_order(c, "sort", "title creator year", &query->order);
    for (size_t i = 0; !status && i < c->given.count; i++) {
        if (sheaf_equal(c->given.at[i].name, "filter"))
            status = read_filter(s, c->given.at[i].value);
        else if (sheaf_equal(c->given.at[i].name, "facet"))
            status = read_facets(s, c->given.at[i].value);
    }
    query->skip = page ? (page - 1) * query->limit : 0;
    query->filters = s->filters.values.at;
    query->filter_count = s->filters.values.count;
    return status;
}

/* Appends a snippet, with `start` and `end` around each match. */
static void put_snippet(sheaf_buf *out, const char *snippet, const char *start, const char *end)
{
    while (*snippet) {
        size_t size = strcspn(snippet, SHEAF_MATCH_START SHEAF_MATCH_END);
        sheaf_utf8_printable(out, (sheaf_str){snippet, size});
        snippet += size;
        if (*snippet)
            sheaf_buf_put(out, *snippet++ == *SHEAF_MATCH_START ? start : end);
    }
}

static void print_for_reading(sheaf_buf *out, const char *identifier, const char *title,
                              const char *snippet)
{
    const char *bold = cli_may_emphasise() ? BOLD : "";
    const char *normal = *bold ? NORMAL : "";
    sheaf_buf plain = {0};
    put_snippet(&plain, snippet ? snippet : "", "", "");
    bool is_title = snippet && sheaf_same(plain.at, title);
    put_snippet(out, !title ? "(no title)" : is_title ? snippet : title, bold, normal);
    sheaf_buf_put(out, "\n    ");
    sheaf_utf8_printable(out, sheaf_str_of(identifier));
    if (snippet && !is_title) {
        sheaf_buf_put(out, "\n    ");
        put_snippet(out, snippet, bold, normal);
    }
    sheaf_buf_char(out, '\n');
    sheaf_buf_free(&plain);
}

static json_t *row_of(const sheaf_hit *hit, const char *identifier, const sheaf_place *place,
                      const sheaf_fields *fields)
{
    sheaf_buf snippet = {0};
    put_snippet(&snippet, hit->snippet ? hit->snippet : "", "[", "]");
    json_t *row = json_pack("{so so}", "identifier", sheaf_json_text(identifier), "iri",
                            sheaf_json_text(place->aggregation));
    sheaf_fields_to_json(row, fields);
    json_object_set_new(row, "score", json_real(hit->score));
    json_object_set_new(row, "snippet", sheaf_json_text(snippet.at));
    sheaf_buf_free(&snippet);
    return row;
}

static sheaf_status print_hits(searching *s)
{
    static const char *const columns[] = {"identifier", "title", NULL};
    cli_rows rows = {.output = &s->output, .columns = columns, .is_json = s->is_json};
    sheaf_arena arena = {0};
    sheaf_fields fields = {0};
    sheaf_status status = SHEAF_OK;
    for (size_t i = 0; !status && i < s->results.hits.count; i++) {
        const sheaf_hit *hit = &s->results.hits.at[i];
        sheaf_place place;
        sheaf_arena_clear(&arena);
        if (!sheaf_hit_read(&s->hub, hit, &arena, &place, &fields))
            continue;
        const char *identifier = place.item.id
                                     ? sheaf_store_identifier(s->hub.store, &place.item, &arena)
                                     : place.aggregation;
        if (s->is_terminal && !s->is_json)
            print_for_reading(&s->output.pending, identifier,
                              sheaf_fields_first(&fields, SHEAF_FIELD_TITLE), hit->snippet);
        else
            status = cli_rows_add(&rows, row_of(hit, identifier, &place, &fields), &s->c->error);
    }
    cli_rows_end(&rows, "}");
    sheaf_fields_free(&fields);
    sheaf_arena_free(&arena);
    return status;
}

static sheaf_status print_facets(searching *s)
{
    static const char *const columns[] = {"facet", "value", "count", NULL};
    cli_rows rows = cli_rows_begin(s->c, &s->output, columns);
    sheaf_status status = SHEAF_OK;
    for (size_t i = 0; !status && i < s->results.facets.count; i++) {
        const sheaf_facet *facet = &s->results.facets.at[i];
        status = cli_rows_add(&rows,
                              json_pack("{ss so sI}", "facet", sheaf_field_name(facet->field),
                                        "value", sheaf_json_text(facet->value), "count",
                                        (json_int_t)facet->count),
                              &s->c->error);
    }
    cli_rows_end(&rows, "");
    return status;
}

static sheaf_status print_json(searching *s)
{
    json_t *facets = json_object();
    for (sheaf_field field = 0; field < SHEAF_NO_FIELD; field++)
        if (s->query.facets >> field & 1)
            json_object_set_new(facets, sheaf_field_name(field), json_array());
    for (size_t i = 0; i < s->results.facets.count; i++) {
        const sheaf_facet *facet = &s->results.facets.at[i];
        json_array_append_new(json_object_get(facets, sheaf_field_name(facet->field)),
                              json_pack("{so sI}", "value", sheaf_json_text(facet->value), "count",
                                        (json_int_t)facet->count));
    }
    sheaf_buf *out = &s->output.pending;
    sheaf_buf_format(out, "{\"total\":%lld,\"facets\":", (long long)s->results.total);
    sheaf_json_write(out, facets);
    sheaf_buf_put(out, ",\"hits\":");
    return print_hits(s);
}

/* A pipe gets one kind of row. */
static sheaf_status print_results(searching *s)
{
    if (s->is_json)
        return print_json(s);
    if (!s->is_terminal)
        return s->query.facets ? print_facets(s) : print_hits(s);
    sheaf_status status = print_hits(s);
    int64_t total = s->results.total;
    sheaf_buf_format(&s->output.pending, "%s%lld hit%s%s\n%s", s->results.hits.count ? "\n" : "",
                     (long long)total, sheaf_plural(total),
                     (int64_t)s->results.hits.count < total ? "; see --page and --limit for more"
                                                            : "",
                     s->results.facets.count ? "\n" : "");
    return status || !s->results.facets.count ? status : print_facets(s);
}

static sheaf_status search(searching *s)
{
    cli *c = s->c;
    sheaf_place list;
    sheaf_query query = s->query;
    sheaf_hub_load(&s->hub, c->store, NULL);
    sheaf_status status = SHEAF_OK;
    if (cli_value(c, "in")) {
        status = cli_find_list(c, cli_value(c, "in"), false, &s->hub, &list);
        query.in = &list.item;
    }
    if (!status)
        status = sheaf_index_search(s->index, &query, &s->results, &c->error);
    return status ? status : print_results(s);
}

static sheaf_status run(cli *c)
{
    searching s = {
        .c = c, .is_json = cli_value(c, "json") != NULL, .is_terminal = cli_prints_to_terminal(c)};
    sheaf_status status = read_query(&s);
    if (!status)
        status = cli_open_store(c, SHEAF_STORE_READ);
    if (!status)
        status = cli_open_index(c, SHEAF_INDEX_BUILD, SHEAF_INDEX_SEARCH, &s.index);
    if (!status)
        status = cli_open_output(c, &s.output);
    if (!status) {
        sheaf_store_begin_read(c->store);
        status = sheaf_store_end(c->store, search(&s), &c->error);
        status = sheaf_output_close(&s.output, status, &c->error);
    }
    sheaf_results_free(&s.results);
    sheaf_hub_free(&s.hub);
    sheaf_index_close(s.index);
    sheaf_fields_free(&s.filters);
    return status;
}

const cli_command cli_search = {
    .name = "search",
    .operands = "[WORDS...]",
    .most = CLI_ANY,
    .summary = "search items, lists and fetched members",
    .description =
        "Finds what has all of the words, best first. Case and accents do not count. A query\n"
        "may have \"phrases\", prefix*, field:word, AND, OR, NOT and brackets; with no words,\n"
        "everything matches. The first search builds the index. In a pipe, each hit's\n"
        "identifier and title are printed, or with --facet the field, value and count.\n"
        "\n"
        "FIELD in --filter and --facet is set, source, type, creator, subject, publisher,\n"
        "language, year, rights, call-number, contributor or owner.",
    .examples = "sheaf search salt marsh\n"
                "sheaf search '\"tidal flats\" OR title:estuar*' --facet subject\n"
                "sheaf search --filter year=2021 --in reading --sort title --json",
    .options =
        (const cli_option[]){
            {"filter", "FIELD=VALUE", "only hits with this value, or VALUE*" CLI_REPEATS, 0},
            {"facet", "FIELD", "count the hits by this field" CLI_REPEATS, 0},
            {"facet-limit", "N", "count the N commonest values of each (default: 20)", 0},
            {"in", "LIST", "only the members of this list", 0},
            {"sort", "FIELD", "by title, creator or year, and not by relevance", 0},
            CLI_OPTION_REVERSE,
            {"limit", "N", "show at most N hits (default for a page: 20)", 0},
            {"page", "N", "show page N", 0},
            CLI_OPTION_JSON,
            CLI_OPTION_OUTPUT,
            {0},
        },
    .run = run,
};
