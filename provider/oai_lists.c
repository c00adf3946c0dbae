/* The verbs that answer in pages: ListSets, ListIdentifiers and ListRecords. */
#include "hub/record.h"
#include "oai/envelope.h"
#include "provider/oai.h"
#include "provider/token.h"

/* A page ends with the record that takes it past this, whatever page-size says. */
enum {
    PAGE_BYTES = 8 << 20
};

static bool refuse(oai_call *call, const char *code, const char *message)
{
    sheaf_oai_write_error(&call->xml, code, message);
    return false;
}

static bool read_token(oai_call *call, sheaf_token *token)
{
    return sheaf_token_read(token, call->verb, call->token, &call->x->arena) ||
           refuse(call, "badResumptionToken",
                  "This repository gave out no such token for this verb.");
}

static bool has_sets(oai_call *call)
{
    return sheaf_store_sets(call->store, 0, "", 1).count ||
           refuse(call, "noSetHierarchy", "This repository has no sets.");
}

/* 3.5: a list of one page has no token, and the last page of any other has an empty one. */
static void end_page(oai_call *call, sheaf_token *token, int64_t sent, bool has_more)
{
    if (!has_more && !call->token)
        return;
    sheaf_xml_open(&call->xml, "resumptionToken");
    if (token->size && token->head == sheaf_store_head(call->store))
        sheaf_xml_set_number(&call->xml, "completeListSize", token->size);
    sheaf_xml_set_number(&call->xml, "cursor", token->cursor);
    token->cursor += sent;
    if (has_more)
        sheaf_xml_text(&call->xml, sheaf_token_write(token, call->verb, &call->x->arena));
    sheaf_xml_close_line(&call->xml);
}

/* 4.6 */
void oai_list_sets(oai_call *call)
{
    sheaf_token token = {0};
    if (call->token ? !read_token(call, &token) : !has_sets(call))
        return;
    const sheaf_set *set = call->token ? sheaf_store_set(call->store, token.after) : NULL;
    int64_t page_size = call->x->hub.page_size;
    sheaf_ids sets = sheaf_store_sets(call->store, 0, set ? set->spec : "", page_size + 1);
    if (call->token && (!set || !sets.count)) {
        refuse(call, "badResumptionToken", "This token is from another store.");
        return;
    }
    sheaf_xml_open(&call->xml, "ListSets");
    int64_t sent = 0;
    for (; sent < page_size && (size_t)sent < sets.count &&
           (set = sheaf_store_set(call->store, sets.at[sent]));
         sent++) {
        sheaf_xml_open(&call->xml, "set");
        sheaf_xml_leaf(&call->xml, "setSpec", set->spec);
        sheaf_xml_leaf(&call->xml, "setName", set->name);
        sheaf_xml_close_line(&call->xml);
        token.after = set->id;
    }
    end_page(call, &token, sent, (size_t)sent < sets.count);
}

/* The size of a list, where it is known without counting; else 0. */
static int64_t size_of(const oai_call *call, const sheaf_token *token)
{
    int64_t rare_format = token->format > SHEAF_FORMAT_ORE ? token->format : 0;
    if (call->has_from || call->has_until || (rare_format && token->set))
        return 0;
    return sheaf_store_counts(call->store, token->set    ? token->set
                                           : rare_format ? rare_format
                                                         : SHEAF_HUB)
        .items;
}

/* Turns a list's first request into the token that would ask for it. */
static bool start_list(oai_call *call, sheaf_token *token)
{
    const sheaf_format *format = sheaf_store_format_named(call->store, call->prefix);
    if (!format)
        return refuse(call, "cannotDisseminateFormat",
                      "This repository has no such format; see ListMetadataFormats.");
    if (call->set && !has_sets(call))
        return false;
    const sheaf_set *set = call->set ? sheaf_store_set_with_spec(call->store, call->set) : NULL;
    if (call->set && !set)
        return refuse(call, "noRecordsMatch", "This repository has no such set; see ListSets.");
    *token = (sheaf_token){
        .format = format->id, .set = set ? set->id : 0, .head = sheaf_store_head(call->store)};
    token->size = size_of(call, token);
    if (call->has_from)
        token->after = sheaf_store_seq_at(call->store, call->from.first - 1);
    if (call->has_until)
        token->until = call->until.last > 0 ? call->until.last : 1;
    return true;
}

static void write_item(oai_call *call, const sheaf_item *item, int64_t format,
                       sheaf_stored_record *record)
{
    const sheaf_hub *hub = &call->x->hub;
    if (sheaf_equal(call->verb, "ListIdentifiers")) {
        sheaf_hub_write_header(hub, item, !sheaf_hub_has_record(hub, item, format), &call->xml);
        sheaf_xml_text(&call->xml, "\n");
    } else {
        bool is_live = sheaf_hub_record(hub, item, format, SHEAF_AS_SERVED, record);
        sheaf_hub_write_record(hub, item, is_live ? record : NULL, &call->xml);
    }
}

/* 4.3 and 4.5 */
void oai_list_items(oai_call *call)
{
    sheaf_token token;
    if (call->token ? !read_token(call, &token) : !start_list(call, &token))
        return;
    sheaf_item_walk walk = {.scopes = {token.format, token.set},
                            .after = token.after,
                            .last = token.until ? sheaf_store_seq_at(call->store, token.until)
                                                : INT64_MAX};
    sheaf_arena arena = {0};
    sheaf_stored_record record = {0};
    sheaf_item item;
    bool has_more = sheaf_store_next_item(call->store, &walk, &arena, &item);
    if (has_more) {
        sheaf_xml_open(&call->xml, call->verb);
        sheaf_xml_text(&call->xml, "\n");
    }
    int64_t sent = 0;
    for (; has_more && sent < call->x->hub.page_size && call->xml.out->size < PAGE_BYTES; sent++) {
        write_item(call, &item, token.format, &record);
        token.after = item.seq;
        sheaf_arena_clear(&arena);
        has_more = sheaf_store_next_item(call->store, &walk, &arena, &item);
    }
    if (sent)
        end_page(call, &token, sent, has_more);
    else
        refuse(call, "noRecordsMatch", "No record matches these arguments.");
    sheaf_stored_record_free(&record);
    sheaf_arena_free(&arena);
}
