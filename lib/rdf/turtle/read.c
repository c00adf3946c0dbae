/* Reading Turtle, N-Triples and N-Quads with serd. */
#include "base/limits.h"
#include "base/utf8.h"
#include "rdf/expansion_limit.h"
#include "rdf/turtle/source.h"
#include "rdf/vocab.h"

#include <serd/serd.h>

typedef struct {
    const sheaf_reading *reading;
    sheaf_error *error;
    sheaf_status status;
    SerdEnv *prefixes;
    sheaf_buf base;
    sheaf_arena arena; /* one statement's strings */
    int depth;
    turtle_source source;
} reader;

static sheaf_str text_of(const SerdNode *node)
{
    return (sheaf_str){(const char *)node->buf, node->n_bytes};
}

static SerdStatus outcome(const reader *r)
{
    return r->status ? SERD_ERR_BAD_SYNTAX : SERD_SUCCESS;
}

static const char *iri_of(reader *r, const SerdNode *node)
{
    sheaf_str reference = text_of(node);
    if (node->type == SERD_CURIE && !r->status) {
        SerdChunk ns;
        SerdChunk name;
        if (serd_env_expand(r->prefixes, node, &ns, &name) == SERD_SUCCESS)
            reference = sheaf_str_of(sheaf_arena_format(&r->arena, "%.*s%.*s", (int)ns.len, ns.buf,
                                                        (int)name.len, name.buf));
        else
            r->status = sheaf_fail(r->error, SHEAF_BAD_INPUT, "the prefix of %s is not declared",
                                   reference.at);
    }
    const char *iri = "";
    if (!r->status)
        r->status =
            sheaf_reading_resolve(r->reading, &r->arena, r->base.at, reference, &iri, r->error);
    return iri;
}

static sheaf_term node_of(reader *r, const SerdNode *node)
{
    if (!node || !node->buf)
        return (sheaf_term){0};
    if (node->type == SERD_BLANK)
        return sheaf_reading_named_blank(r->reading, &r->arena, text_of(node));
    return sheaf_iri(iri_of(r, node));
}

static sheaf_term literal_of(reader *r, const SerdNode *text, const SerdNode *datatype,
                             const SerdNode *language)
{
    sheaf_term literal = {.kind = SHEAF_LITERAL, .text = text_of(text)};
    if (datatype && datatype->buf)
        literal.datatype = iri_of(r, datatype);
    else if (language && language->buf)
        literal.language = sheaf_reading_language(r->reading, &r->arena, text_of(language).at);
    if (!r->status && !sheaf_utf8_is_valid(literal.text))
        r->status = sheaf_fail(r->error, SHEAF_BAD_INPUT, "a literal is not valid UTF-8");
    return literal;
}

static SerdStatus on_base(void *context, const SerdNode *iri)
{
    reader *r = context;
    sheaf_buf_set(&r->base, sheaf_str_of(iri_of(r, iri)));
    return outcome(r);
}

static SerdStatus on_prefix(void *context, const SerdNode *name, const SerdNode *iri)
{
    reader *r = context;
    const char *ns = iri_of(r, iri);
    return r->status
               ? outcome(r)
               : serd_env_set_prefix_from_strings(r->prefixes, name->buf, (const uint8_t *)ns);
}

/*
 * Limit the nesting of brackets. serd recurses without a limit, but emits a statement before it
 * enters each bracket.
 */
static void follow_nesting(reader *r, SerdStatementFlags flags, const sheaf_statement *statement)
{
    r->depth += !!(flags & (SERD_ANON_S_BEGIN | SERD_LIST_S_BEGIN));
    if (sheaf_term_is(statement->object, RDF "nil"))
        r->depth -= r->depth && sheaf_term_is(statement->predicate, RDF "rest");
    else
        r->depth += !!(flags & (SERD_ANON_O_BEGIN | SERD_LIST_O_BEGIN));
    if (r->depth > SHEAF_MAX_NESTING && !r->status)
        r->status = sheaf_fail(r->error, SHEAF_LIMIT, "brackets nest deeper than the limit of %d",
                               SHEAF_MAX_NESTING);
}

static SerdStatus on_bracket_end(void *context, const SerdNode *node)
{
    (void)node;
    reader *r = context;
    r->depth -= r->depth > 0;
    return outcome(r);
}

static SerdStatus on_statement(void *context, SerdStatementFlags flags, const SerdNode *graph,
                               const SerdNode *subject, const SerdNode *predicate,
                               const SerdNode *object, const SerdNode *datatype,
                               const SerdNode *language)
{
    reader *r = context;
    sheaf_arena_clear(&r->arena);
    sheaf_statement statement;
    statement.subject = node_of(r, subject);
    statement.predicate = node_of(r, predicate);
    statement.object = object->type == SERD_LITERAL ? literal_of(r, object, datatype, language)
                                                    : node_of(r, object);
    statement.graph = node_of(r, graph);
    follow_nesting(r, flags, &statement);
    if (!r->status)
        r->status = rdf_spend(r->reading, 0);
    if (!r->status)
        r->reading->sink.take(r->reading->sink.context, &statement);
    return outcome(r);
}

static SerdStatus on_error(void *context, const SerdError *problem)
{
    reader *r = context;
    if (r->status)
        return SERD_SUCCESS;
    sheaf_buf message = {0};
#pragma GCC diagnostic push
#pragma GCC diagnostic ignored "-Wformat-nonliteral" /* serd supplies format and arguments */
    sheaf_buf_vformat(&message, problem->fmt, *problem->args);
#pragma GCC diagnostic pop
    r->status = sheaf_fail(r->error, SHEAF_BAD_INPUT, "%.*s",
                           SHEAF_STR_ARGS(sheaf_str_trim(sheaf_buf_str(&message))));
    sheaf_buf_free(&message);
    return SERD_SUCCESS;
}

/*
 * serd gives no line number with a statement. Feeding it a byte at a time stops it from reading far
 * ahead, so the input's line stays accurate.
 */
static size_t read_byte(void *byte, size_t size, size_t count, void *context)
{
    (void)size, (void)count;
    reader *r = context;
    if (r->status)
        return 0;
    bool has_byte = sheaf_turtle_source_next(&r->source, byte);
    r->status = r->source.status;
    return has_byte;
}

static int read_failed(void *context)
{
    return ((reader *)context)->status != SHEAF_OK;
}

static sheaf_status read_as(SerdSyntax syntax, const sheaf_reading *reading, sheaf_error *error)
{
    reader r = {.reading = reading, .error = error, .prefixes = serd_env_new(NULL)};
    r.source =
        (turtle_source){.reading = reading, .error = error, .is_line_based = syntax != SERD_TURTLE};
    SerdReader *serd =
        serd_reader_new(syntax, &r, NULL, on_base, on_prefix, on_statement, on_bracket_end);
    if (!serd || !r.prefixes)
        sheaf_out_of_memory();
    serd_reader_set_strict(serd, true);
    serd_reader_set_error_sink(serd, on_error, &r);
    if (reading->base)
        sheaf_buf_put(&r.base, reading->base);
    sheaf_input_rewind(reading->input);
    reading->input->line = 1;

    SerdStatus result = serd_reader_read_source(serd, read_byte, read_failed, &r,
                                                (const uint8_t *)reading->input->name, 1);
    /* serd stops without an error at a byte that cannot start a statement. */
    bool stopped_early = !r.source.has_ended;
    if (!r.status && (result > SERD_FAILURE || stopped_early))
        r.status = sheaf_fail(error, SHEAF_BAD_INPUT, "invalid syntax");
    serd_reader_free(serd);
    serd_env_free(r.prefixes);
    sheaf_turtle_source_free(&r.source);
    sheaf_buf_free(&r.base);
    sheaf_arena_free(&r.arena);
    return sheaf_input_locate_error(reading->input, r.status, error);
}

static sheaf_status read_turtle(const sheaf_reading *reading, sheaf_error *error)
{
    return read_as(SERD_TURTLE, reading, error);
}

static sheaf_status read_ntriples(const sheaf_reading *reading, sheaf_error *error)
{
    return read_as(SERD_NTRIPLES, reading, error);
}

static sheaf_status read_nquads(const sheaf_reading *reading, sheaf_error *error)
{
    return read_as(SERD_NQUADS, reading, error);
}

sheaf_status sheaf_read_turtle(const sheaf_reading *reading, sheaf_error *error)
{
    return sheaf_rdf_read_within_expansion_limit(read_turtle, reading, error);
}

sheaf_status sheaf_read_ntriples(const sheaf_reading *reading, sheaf_error *error)
{
    return sheaf_rdf_read_within_expansion_limit(read_ntriples, reading, error);
}

sheaf_status sheaf_read_nquads(const sheaf_reading *reading, sheaf_error *error)
{
    return sheaf_rdf_read_within_expansion_limit(read_nquads, reading, error);
}
