#include "feed/graph_changes.h"

#include "base/escape.h"
#include "rdf/writer.h"

enum {
    PART_BYTES = 1 << 20,
    MOST_BLANK_BYTES = 8 << 20
};

typedef struct {
    sheaf_buf blank, ground;   /* N-Triples with blank nodes, and without */
    const char *skolem_prefix; /* unless NULL, blank nodes become IRIs (RDF 1.1 Concepts, 3.5) */
    sheaf_mender *mender;
} sorting;

static void put_term(sheaf_buf *out, const sorting *s, sheaf_term term)
{
    if (term.kind == SHEAF_BLANK && s->skolem_prefix)
        sheaf_buf_format(out, "<%s%s>", s->skolem_prefix, term.text.at);
    else
        sheaf_rdf_put_term(out, sheaf_mend_term(s->mender, term));
    sheaf_buf_char(out, ' ');
}

static void sort_statement(void *context, const sheaf_statement *statement)
{
    sorting *s = context;
    bool has_blank =
        statement->subject.kind == SHEAF_BLANK || statement->object.kind == SHEAF_BLANK;
    sheaf_buf *out = has_blank && !s->skolem_prefix ? &s->blank : &s->ground;
    put_term(out, s, statement->subject);
    put_term(out, s, statement->predicate);
    put_term(out, s, statement->object);
    sheaf_buf_put(out, ".\n");
    sheaf_arena_clear(&s->mender->arena);
}

/* Take whole lines from `rest`, up to the one that passes the size of a part. */
static sheaf_str take_part(sheaf_str *rest)
{
    sheaf_str part = *rest;
    if (rest->size > PART_BYTES)
        part.size = PART_BYTES + sheaf_str_find(sheaf_str_from(*rest, PART_BYTES), "\n") + 1;
    *rest = sheaf_str_from(*rest, part.size);
    return part;
}

static sheaf_status send_part(const sheaf_sink *sink, const sheaf_graph_change *change,
                              sheaf_error *error)
{
    sheaf_status status;
    while ((status = sheaf_sink_send(sink, change, error)) == SHEAF_SKIPPED)
        continue;
    return status;
}

sheaf_status sheaf_send_graph(const sheaf_sink *sink, const sheaf_graph_change *about,
                              sheaf_graph_source source, sheaf_error *error)
{
    sheaf_mender mender = {.reporter = sink->reporter, .document = about->graph};
    sorting s = {.mender = &mender};
    sheaf_buf prefix = {0};
    if (source.give)
        source.give(source.context, (sheaf_statement_sink){sort_statement, &s});
    if (source.give && s.blank.size > MOST_BLANK_BYTES) {
        sheaf_warn(sink->reporter,
                   "%s: its blank nodes take more than %d MiB, so they go out as IRIs",
                   about->graph, MOST_BLANK_BYTES >> 20);
        sheaf_buf_put(&prefix, "urn:sheaf:blank:");
        sheaf_escape(&prefix, sheaf_str_of(about->graph), '%', SHEAF_URL_UNRESERVED);
        sheaf_buf_char(&prefix, ':');
        s.skolem_prefix = prefix.at;
        sheaf_buf_clear(&s.blank);
        sheaf_buf_clear(&s.ground);
        source.give(source.context, (sheaf_statement_sink){sort_statement, &s});
    }

    sheaf_graph_change change = *about;
    change.graph = sheaf_mend_term(&mender, sheaf_iri(about->graph)).text.at;
    sheaf_str rest = sheaf_buf_str(&s.ground);
    sheaf_buf_add(&s.blank, take_part(&rest));
    change.action = s.blank.size ? SHEAF_GRAPH_REPLACE : SHEAF_GRAPH_DELETE;
    change.triples = sheaf_buf_str(&s.blank);
    change.has_more = rest.size > 0;
    sheaf_status status = send_part(sink, &change, error);
    while (!status && rest.size) {
        change.action = SHEAF_GRAPH_ADD;
        change.triples = take_part(&rest);
        change.has_more = rest.size > 0;
        status = send_part(sink, &change, error);
    }
    sheaf_arena_free(&mender.arena);
    sheaf_buf_free(&prefix);
    sheaf_buf_free(&s.blank);
    sheaf_buf_free(&s.ground);
    return status;
}
