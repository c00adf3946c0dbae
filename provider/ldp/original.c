/* LDP's non-RDF sources, which keep a record's exact bytes, and their descriptions. */
#include "base/date.h"
#include "hub/record.h"
#include "hub/statements.h"
#include "oai/protocol.h"
#include "pipeline/gate.h"
#include "pipeline/ingest/ingest.h"
#include "provider/ldp/ldp.h"
#include "store/history/changes.h"
#include "store/items/formats.h"
#include "xml/lift.h"

#include <sha2.h>

#define PREMIS "http://www.loc.gov/premis/rdf/v1#"

typedef struct {
    sheaf_stored_record record;
    sheaf_record_facts facts;
} original;

static original read_original(exchange *x)
{
    original o = {.facts.media_type = "application/octet-stream"};
    sheaf_store_record_at(x->hub.store, x->place.item.id, SHEAF_FORMAT_BYTES, SHEAF_STAGE_ORIGINAL,
                          &o.record, &x->arena, &o.facts);
    if (!x->token.is_admin && sheaf_hub_replace_bytes(&x->hub, &x->place.item, &o.record.body))
        o.facts.media_type = "application/xml";
    return o;
}

/*
 * The headers make a browser save the file, whatever its type. If a browser displays it anyway, no
 * script in it can run.
 */
void sheaf_ldp_show_original(const ldp_resource *r)
{
    exchange *x = r->x;
    original o = read_original(x);
    sheaf_exchange_begin(x, 200, o.facts.media_type);
    sheaf_exchange_set_header(x, "Content-Security-Policy", "default-src 'none'; sandbox");
    sheaf_exchange_add_header(x, "Content-Disposition", "attachment");
    sheaf_exchange_add_header(x, "Cross-Origin-Resource-Policy", "same-origin");
    /*
     * The hub's pages have 'self' in their Content-Security-Policy, which would let them load this
     * file as a script or a stylesheet.
     */
    const char *use = sheaf_exchange_request_header(x, "Sec-Fetch-Dest");
    if (*use && !sheaf_among(use, "document empty"))
        sheaf_exchange_refuse(x, 403, "An original cannot be part of a page.");
    else if (!sheaf_exchange_if_same_version(x, x->place.item.seq, ""))
        sheaf_buf_add(&x->response.body, sheaf_buf_str(&o.record.body));
    sheaf_stored_record_free(&o.record);
}

/*
 * Send the statements that the hub manages: the source's type, format, size, checksum, and when and
 * by whom it was stored.
 */
static void state_facts(const ldp_resource *r, const original *o, sheaf_statement_sink sink)
{
    exchange *x = r->x;
    sheaf_term self = sheaf_iri(r->iri);
    sheaf_str bytes = sheaf_buf_str(&o->record.body);
    char digest[SHA256_DIGEST_STRING_LENGTH];
    sheaf_change_set set = sheaf_store_change_set_of(x->hub.store, o->facts.seq, &x->arena);
    sheaf_date_text time = sheaf_date_format(set.time);
    sheaf_emit(sink, self, RDF "type", sheaf_iri(LDP "NonRDFSource"));
    sheaf_emit(sink, self, DCTERMS "format", sheaf_literal(o->facts.media_type, NULL));
    sheaf_emit(sink, self, DCTERMS "extent",
               sheaf_typed(sheaf_arena_format(&x->arena, "%zu", bytes.size), XSD "integer"));
    sheaf_emit(
        sink, self, PREMIS "hasMessageDigest",
        sheaf_iri(sheaf_arena_join(
            &x->arena, "urn:sha-256:", SHA256Data((const uint8_t *)bytes.at, bytes.size, digest))));
    sheaf_emit(sink, self, PROV "generatedAtTime", sheaf_typed(time.text, XSD "dateTime"));
    if (set.actor && x->token.is_admin)
        sheaf_emit(sink, self, "urn:sheaf:storedBy", sheaf_literal(set.actor, NULL));
}

/*
 * The client's statements are stored with the item's minimal record, which is served when the item
 * has no other.
 */
void sheaf_ldp_state_about(const ldp_resource *r, sheaf_statement_sink sink)
{
    exchange *x = r->x;
    original o = read_original(x);
    state_facts(r, &o, sink);
    sheaf_hub_statements_at(&x->hub, x->place.item.id, SHEAF_STAGE_DERIVED, r->iri, sink);
    sheaf_stored_record_free(&o.record);
}

/*
 * Copy the client's statements from `body` to `own`. The statements that the hub manages may be
 * sent back or left out, but not changed (LDP 4.2.4.1 and 4.2.4.3).
 */
static sheaf_status extract_client_statements(const ldp_resource *r, sheaf_graph *body,
                                              sheaf_graph *own, sheaf_error *error)
{
    sheaf_graph facts = {0};
    original o = read_original(r->x);
    state_facts(r, &o, sheaf_graph_sink(&facts));
    sheaf_status status = SHEAF_OK;
    for (size_t i = 0; !status && i < sheaf_graph_size(body); i++) {
        sheaf_statement s = sheaf_graph_statement(body, i);
        sheaf_triple pattern = {sheaf_graph_node(&facts, s.subject),
                                sheaf_graph_node(&facts, s.predicate), 0};
        bool is_managed =
            sheaf_graph_has(&facts, pattern) && !sheaf_term_is(s.predicate, RDF "type");
        pattern.object = sheaf_graph_node(&facts, s.object);
        /* Do not compare the time, since RDF libraries rewrite times in their own ways. */
        if (sheaf_graph_has(&facts, pattern) ||
            (is_managed && sheaf_term_is(s.predicate, PROV "generatedAtTime")))
            continue;
        if (is_managed)
            status =
                sheaf_fail(error, SHEAF_CLASH, "its %s is the hub's to say", s.predicate.text.at);
        sheaf_graph_add(own, &s);
    }
    sheaf_graph_free(&facts);
    sheaf_stored_record_free(&o.record);
    return status;
}

sheaf_status sheaf_ldp_write_about(const ldp_resource *r, sheaf_error *error)
{
    exchange *x = r->x;
    sheaf_graph body = {0};
    sheaf_graph own = {0};
    sheaf_update update;
    sheaf_status status = sheaf_ldp_read_body(r, &body, error);
    if (!status)
        status = extract_client_statements(r, &body, &own, error);
    if (!status)
        status = sheaf_ldp_begin_update(r, &update, error);
    sheaf_described described = {0};
    if (!status) {
        sheaf_record record = sheaf_hub_describe(&x->hub, &own, r->iri, update.key, &described);
        record.stage = SHEAF_STAGE_DERIVED;
        record.is_withdrawn = !sheaf_graph_size(&own);
        update.records = &record;
        update.record_count = 1;
        status = sheaf_gate_put(x->hub.store, &update, NULL, NULL, error);
    }
    sheaf_described_free(&described);
    sheaf_graph_free(&body);
    sheaf_graph_free(&own);
    return status;
}

typedef struct {
    exchange *x;
    sheaf_record record; /* its format is 0 unless the bytes are a record that OAI-PMH can serve */
} lifting;

/*
 * Take the body's root element as a record. A format that is new to the store is named after the
 * root element, if that name is free.
 */
static sheaf_status take_root(void *context, const sheaf_lifted *root, sheaf_error *error)
{
    lifting *l = context;
    sheaf_store *store = l->x->hub.store;
    const char *prefix = sheaf_store_prefix_for(store, root->ns);
    if (!prefix && *root->ns && sheaf_oai_is_prefix(root->name) &&
        !sheaf_store_format_named(store, root->name) && !sheaf_oai_format_named(root->name))
        prefix = root->name;
    if (!prefix || sheaf_oai_prefix_writes(prefix) == SHEAF_WRITES_MAP)
        return SHEAF_OK;
    l->record.body = (sheaf_str){sheaf_arena_copy(&l->x->arena, root->xml), root->xml.size};
    return sheaf_ingest_format(store, prefix,
                               &(sheaf_oai_record){.ns = root->ns, .schema = root->schema},
                               &l->record.format, error);
}

static bool is_valid_media_type(const char *type)
{
    enum {
        MOST_BYTES = 200
    };
    return strlen(type) <= MOST_BYTES && strchr(type, '/') &&
           sheaf_made_of(type, SHEAF_ALNUM "!#$&^_.+-/;=\" :,*'");
}

sheaf_status sheaf_ldp_write_original(const ldp_resource *r, sheaf_error *error)
{
    exchange *x = r->x;
    const char *type =
        *x->request->content_type ? x->request->content_type : "application/octet-stream";
    if (!is_valid_media_type(type))
        return sheaf_exchange_refuse(x, 415, "The Content-Type is no media type.");
    sheaf_update update;
    sheaf_status status = sheaf_ldp_begin_update(r, &update, error);
    /* XML that is not well-formed is still stored, but only as bytes. */
    lifting l = {.x = x};
    if (!status && strcasestr(type, "xml") &&
        sheaf_xml_lift(&(sheaf_input){.name = "the body", .bytes = x->request->body},
                       (sheaf_lifter){false, take_root, &l}, error))
        l.record.format = 0;
    SHEAF_VEC(sheaf_record) records = {0};
    sheaf_ids formats = sheaf_store_formats(x->hub.store);
    for (size_t i = 0; i < formats.count; i++)
        if (formats.at[i] != l.record.format &&
            sheaf_store_has_original(x->hub.store, x->place.item.id, formats.at[i]))
            sheaf_vec_push(&records, (sheaf_record){.format = formats.at[i],
                                                    .is_withdrawn = true,
                                                    .keeps_stand_in = true});
    if (l.record.format)
        sheaf_vec_push(&records, l.record);
    sheaf_vec_push(
        &records,
        (sheaf_record){.format = SHEAF_FORMAT_BYTES, .media_type = type, .body = x->request->body});
    update.records = records.at;
    update.record_count = records.count;
    if (!status)
        status = sheaf_gate_put(x->hub.store, &update, NULL, NULL, error);
    sheaf_vec_free(&records);
    return status;
}
