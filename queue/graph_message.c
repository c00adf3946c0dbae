#include "queue/graph_message.h"

#include "base/date.h"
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

static void put_field(sheaf_buf *json, const char *name, sheaf_str value)
{
    sheaf_buf_format(json, ",\"%s\":", name);
    sheaf_rdf_put_string(json, value);
}

static void send_part(const sheaf_graph_post *post, const sheaf_graph_news *news,
                      const char *action, sheaf_str triples, bool has_more)
{
    sheaf_buf json = {0};
    sheaf_date_text datestamp = sheaf_date_format(news->datestamp);
    sheaf_buf_format(&json, "{\"seq\":%lld", (long long)news->seq);
    put_field(&json, "store", sheaf_str_of(post->store_id));
    put_field(&json, "datestamp", sheaf_str_of(datestamp.text));
    put_field(&json, "kind", sheaf_str_of(news->kind));
    if (news->identifier)
        put_field(&json, "identifier", sheaf_str_of(news->identifier));
    put_field(&json, "graph", sheaf_str_of(news->graph));
    put_field(&json, "action", sheaf_str_of(action));
    if (triples.size)
        put_field(&json, "triples", triples);
    sheaf_buf_put(&json, has_more ? ",\"more\":true}" : ",\"more\":false}");
    sheaf_broker_post(post->broker, post->epoch,
                      &(sheaf_letter){.exchange = post->exchange,
                                      .media_type = "application/json",
                                      .body = sheaf_buf_str(&json)});
    sheaf_buf_free(&json);
}

/* Whole lines, up to the one that passes the size of a part. */
static sheaf_str take_part(sheaf_str *rest)
{
    sheaf_str part = *rest;
    if (rest->size > PART_BYTES)
        part.size = PART_BYTES + sheaf_str_find(sheaf_str_from(*rest, PART_BYTES), "\n") + 1;
    *rest = sheaf_str_from(*rest, part.size);
    return part;
}

void sheaf_graph_post_send(const sheaf_graph_post *post, const sheaf_graph_news *news,
                           void (*state)(void *context, sheaf_statement_sink sink), void *context)
{
    sheaf_mender mender = {.reporter = post->reporter, .document = news->graph};
    sorting s = {.mender = &mender};
    sheaf_buf prefix = {0};
    if (state)
        state(context, (sheaf_statement_sink){sort_statement, &s});
    if (state && s.blank.size > MOST_BLANK_BYTES) {
        sheaf_warn(post->reporter,
                   "%s: its blank nodes take more than %d MiB, so they go out as IRIs", news->graph,
                   MOST_BLANK_BYTES >> 20);
        sheaf_buf_put(&prefix, "urn:sheaf:blank:");
        sheaf_escape(&prefix, sheaf_str_of(news->graph), '%', SHEAF_URL_UNRESERVED);
        sheaf_buf_char(&prefix, ':');
        s.skolem_prefix = prefix.at;
        sheaf_buf_clear(&s.blank);
        sheaf_buf_clear(&s.ground);
        state(context, (sheaf_statement_sink){sort_statement, &s});
    }

    sheaf_graph_news mended = *news;
    mended.graph = sheaf_mend_term(&mender, sheaf_iri(news->graph)).text.at;
    sheaf_str rest = sheaf_buf_str(&s.ground);
    sheaf_buf_add(&s.blank, take_part(&rest));
    send_part(post, &mended, s.blank.size ? "replace" : "delete", sheaf_buf_str(&s.blank),
              rest.size);
    while (rest.size) {
        sheaf_str part = take_part(&rest);
        send_part(post, &mended, "add", part, rest.size);
    }
    sheaf_arena_free(&mender.arena);
    sheaf_buf_free(&prefix);
    sheaf_buf_free(&s.blank);
    sheaf_buf_free(&s.ground);
}
