/* The query operation of the SPARQL 1.1 Protocol. */
#include "base/iri.h"
#include "hub/settings.h"
#include "provider/accept.h"
#include "provider/web/pages.h"
#include "store/history/changes.h"

enum {
    FIRST_PIECE_BYTES = 1 << 20, /* a failure within this piece can still set the HTTP status */
    PIECE_BYTES = 64 << 10,
    /*
     * How long a request may spend updating the index: when the index holds outdated data, and when
     * it only lacks additions.
     */
    SECONDS_FOR_CHANGES = 10,
    SECONDS_FOR_ADDITIONS = 1
};

void sheaf_query_stream_free(query_stream *stream)
{
    sheaf_result_writer_free(&stream->writer);
    sheaf_sparql_run_free(stream->run);
    sheaf_index_close(stream->index);
    sheaf_sparql_free(stream->query);
    *stream = (query_stream){0};
}

/* Find the query's text in the request. If that fails, answer with a refusal and return false. */
static bool find_query(exchange *x, sheaf_str *text)
{
    bool is_post = sheaf_equal(x->request->method, "POST");
    bool is_direct = is_post && sheaf_exchange_body_is(x, "application/sparql-query");
    bool is_form = is_post && sheaf_exchange_body_is(x, "application/x-www-form-urlencoded");
    const char *query = sheaf_form_get(&x->form, "query");
    *text = is_direct ? x->request->body : sheaf_str_of(query ? query : "");
    if (sheaf_form_get(&x->form, "update") ||
        sheaf_exchange_body_is(x, "application/sparql-update"))
        sheaf_exchange_refuse(x, 400, "SPARQL Update is refused: this endpoint only reads.");
    else if (is_post && !is_direct && !is_form)
        sheaf_exchange_refuse(
            x, 415,
            "Send the query as application/sparql-query, or in a form as application/x-www-form-urlencoded.");
    else if (x->form.is_malformed)
        sheaf_exchange_refuse(
            x, 400, "The request has too many arguments, or one that is not text in UTF-8.");
    else if (sheaf_form_count(&x->form, "query") + is_direct != 1)
        sheaf_exchange_refuse(x, 400, "Give one query, as in /sparql?query=ASK%7B%7D");
    else
        return true;
    return false;
}

/*
 * Choose the syntax of the results, or return NULL if none is acceptable. The argument `as`
 * overrides Accept, for the sake of HTML forms and links.
 */
static const sheaf_result_syntax *negotiate(exchange *x, sheaf_sparql_form form)
{
    const char *name = sheaf_form_get(&x->form, "as");
    const char *accept = *x->request->accept ? x->request->accept : "*/*";
    const sheaf_result_syntax *chosen = NULL;
    int best = 0;
    for (const sheaf_result_syntax *syntax = sheaf_result_syntaxes(form); syntax->name; syntax++) {
        sheaf_str types = sheaf_str_of(syntax->media_types);
        bool is_own = true;
        for (sheaf_str type; sheaf_str_word(&types, &type); is_own = false) {
            const char *media_type = sheaf_arena_copy(&x->arena, type);
            int quality = name && *name ? sheaf_equal(name, syntax->name)
                          : is_own || strcasestr(accept, media_type)
                              ? sheaf_accept_quality(accept, media_type)
                              : 0;
            chosen = quality > best ? syntax : chosen;
            best = quality > best ? quality : best;
        }
    }
    return chosen;
}

static int64_t number_setting(const exchange *x, const char *key)
{
    int64_t number = 0;
    sheaf_str_number(sheaf_str_of(sheaf_setting_value(x->hub.store, key)), &number);
    return number;
}

/* Tell whether these parts of the index hold anything that has since been changed or deleted. */
static bool is_outdated(exchange *x, sheaf_index *index, unsigned parts)
{
    int64_t lag = sheaf_index_lag(index, parts);
    return lag && sheaf_store_has_altered_since(x->hub.store, sheaf_store_head(x->hub.store) - lag);
}

/*
 * Bring the index up to date, within a time limit. It may be behind because a writer was killed
 * before updating it, or is still at work.
 */
static void catch_up(exchange *x, sheaf_index *index, unsigned parts)
{
    if (!sheaf_index_lag(index, parts) || !sheaf_index_is_ready(index, parts))
        return;
    sheaf_error error = {0};
    double seconds = is_outdated(x, index, parts) ? SECONDS_FOR_CHANGES : SECONDS_FOR_ADDITIONS;
    if (sheaf_index_catch_up_for_read(x->hub.store, parts, seconds, &error))
        sheaf_warn(&x->request->log, "the index is behind the store: %s",
                   sheaf_error_text(&error, &x->request->log));
    sheaf_error_clear(&error);
}

sheaf_status sheaf_exchange_open_index(exchange *x, unsigned parts, sheaf_index **index,
                                       sheaf_error *error)
{
    sheaf_status status = sheaf_index_open(x->hub.store, SHEAF_INDEX_READ, NULL, index, error);
    if (status)
        return status;
    if (*index) {
        catch_up(x, *index, parts);
        sheaf_index_begin_read(*index);
    }
    if (!*index || (sheaf_index_parts(*index) & parts) != parts)
        return sheaf_fail(
            error, SHEAF_LIMIT,
            "the hub has no index for this yet; its keeper can build one with `sheaf index`");
    if (!sheaf_index_is_ready(*index, parts))
        return sheaf_fail(
            error, SHEAF_LIMIT,
            "the hub has no index for this yet; unless it is being built, its keeper can finish it with `sheaf index`");
    /*
     * A search can leave out outdated hits, but a query cannot tell which of its results came from
     * outdated statements.
     */
    if (parts & SHEAF_INDEX_QUADS && is_outdated(x, *index, SHEAF_INDEX_QUADS)) {
        x->retry_after = SECONDS_FOR_CHANGES;
        return sheaf_fail(error, SHEAF_LIMIT,
                          "the index has not yet followed the latest changes; try again soon");
    }
    return SHEAF_OK;
}

sheaf_status sheaf_exchange_start_query(exchange *x, sheaf_error *error)
{
    query_stream *q = &x->query;
    sheaf_sparql_limits limits = {(double)number_setting(x, "query-seconds"),
                                  (size_t)number_setting(x, "query-memory") << 20};
    sheaf_status status =
        sheaf_exchange_open_index(x, sheaf_sparql_needs(q->query), &q->index, error);
    return status ? status
                  : sheaf_sparql_start(q->query, q->index, &x->hub, limits, &q->run, error);
}

static sheaf_status write_piece(exchange *x, size_t size, sheaf_error *error)
{
    sheaf_status status = sheaf_results_continue(&x->query.writer, size, error);
    x->response.has_more = !status;
    return status == SHEAF_END ? SHEAF_OK : status;
}

static sheaf_status continue_query(exchange *x, sheaf_error *error)
{
    return write_piece(x, PIECE_BYTES, error);
}

sheaf_status sheaf_exchange_read_query(exchange *x, sheaf_str text, sheaf_error *error)
{
    sheaf_status status =
        sheaf_sparql_parse(&(sheaf_input){.name = "the query", .bytes = text},
                           sheaf_exchange_url(x, "/"), NULL, &x->query.query, error);
    for (const sheaf_argument *argument = x->form.at;
         !status && argument < x->form.at + x->form.count; argument++)
        if (sheaf_among(argument->key, "default-graph-uri named-graph-uri") && *argument->value)
            sheaf_sparql_add_graph(x->query.query, argument->value, *argument->key == 'n');
    return status;
}

static sheaf_status answer(exchange *x, sheaf_str text, sheaf_error *error)
{
    query_stream *q = &x->query;
    if (sheaf_exchange_read_query(x, text, error))
        return SHEAF_BAD_INPUT;
    sheaf_sparql_form form = sheaf_sparql_form_of(q->query);
    const sheaf_result_syntax *syntax = negotiate(x, form);
    if (!syntax)
        return sheaf_exchange_refuse(
            x, 406,
            form <= SHEAF_SPARQL_ASK
                ? "This result can be had as JSON, XML, CSV or TSV."
                : "This result can be had as Turtle, N-Triples, RDF/XML or JSON-LD.");
    sheaf_status status = sheaf_exchange_start_query(x, error);
    if (status)
        return status;
    sheaf_exchange_begin(x, 200,
                         sheaf_arena_format(&x->arena, "%.*s; charset=utf-8",
                                            (int)strcspn(syntax->media_types, " "),
                                            syntax->media_types));
    sheaf_results_begin(&q->writer, syntax, form, q->run, &x->response.body);
    x->more = continue_query;
    return write_piece(x, FIRST_PIECE_BYTES, error);
}

static bool wants_page(const exchange *x)
{
    const char *syntax = sheaf_form_get(&x->form, "as");
    return sheaf_exchange_is_from_browser(x) && !(syntax && *syntax) &&
           !sheaf_exchange_body_is(x, "application/sparql-query");
}

void sheaf_serve_sparql(exchange *x, const char *rest)
{
    (void)rest;
    sheaf_str text;
    sheaf_error error = {0};
    sheaf_status status = SHEAF_OK;
    if (sheaf_exchange_method_is(x, "POST") &&
        sheaf_exchange_body_is(x, "application/x-www-form-urlencoded"))
        sheaf_form_parse(&x->form, x->request->body, &x->arena);
    if (sheaf_exchange_method_is(x, "OPTIONS")) {
        sheaf_exchange_begin(x, 204, MEDIA_TEXT);
        sheaf_exchange_add_header(x, "Access-Control-Allow-Methods", "GET, HEAD, POST");
        sheaf_exchange_add_header(x, "Access-Control-Allow-Headers", "Accept, Content-Type");
    } else if (wants_page(x)) {
        sheaf_serve_sparql_page(x);
    } else if (find_query(x, &text) && (status = answer(x, text, &error))) {
        sheaf_exchange_fail(x, status, &error);
    }
    sheaf_exchange_add_header(x, "Access-Control-Allow-Origin", "*");
    sheaf_exchange_vary(x, "Accept");
    sheaf_error_clear(&error);
}
