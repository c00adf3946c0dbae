/* The verbs that answer in pages: ListSets, ListIdentifiers and ListRecords. */
#include "oai/envelope.h"
#include "provider/oai/oai.h"
#include "provider/oai/resumption_token.h"
#include "store/items/formats.h"

static bool refuse(oai_call *call, const char *code, const char *message)
{
    sheaf_oai_write_error(&call->xml, code, message);
    return false;
}

/* Return what a resumption token is bound to: this verb and this store. */
static const char *token_context(const oai_call *call)
{
    return sheaf_arena_join(&call->x->arena, call->verb, sheaf_store_id(call->store));
}

static bool read_resumption_token(oai_call *call, sheaf_resumption_token *token)
{
    if (!sheaf_resumption_token_read(token, token_context(call), call->token, &call->x->arena))
        return refuse(call, "badResumptionToken",
                      "This repository gave out no such token for this verb.");
    /*
     * After a backup is restored, the resumption token's position in the change log may refer to
     * different changes.
     */
    if (token->head > sheaf_store_head(call->store) ||
        token->stamp != sheaf_store_datestamp(call->store, token->head))
        return refuse(call, "badResumptionToken",
                      "The repository has gone back to a state from before this token.");
    return true;
}

static bool has_sets(oai_call *call)
{
    return sheaf_store_sets(call->store, 0, "", 1).count ||
           refuse(call, "noSetHierarchy", "This repository has no sets.");
}

static void begin_page(oai_call *call)
{
    sheaf_xml_open(&call->xml, call->verb);
    sheaf_xml_text(&call->xml, "\n");
}

/*
 * Write the page's resumption token. A list of one page has none, and the last page of a longer
 * list has an empty one (OAI-PMH 3.5).
 */
static void end_page(oai_call *call, sheaf_resumption_token *token, int64_t sent, bool has_more)
{
    if (!has_more && !call->token)
        return;
    int64_t head = sheaf_store_head(call->store);
    if (!has_more)
        token->size = token->cursor + sent;
    else if (token->head != head)
        token->size = 0;
    sheaf_xml_open(&call->xml, "resumptionToken");
    if (token->size)
        sheaf_xml_set_number(&call->xml, "completeListSize", token->size);
    sheaf_xml_set_number(&call->xml, "cursor", token->cursor);
    token->cursor += sent;
    token->head = head;
    token->stamp = sheaf_store_datestamp(call->store, head);
    if (has_more)
        sheaf_xml_text(&call->xml,
                       sheaf_resumption_token_write(token, token_context(call), &call->x->arena));
    sheaf_xml_close_line(&call->xml);
}

static bool write_set(oai_call *call, const sheaf_set *set, int64_t sent)
{
    size_t start = call->xml.out->size;
    sheaf_xml_open(&call->xml, "set");
    sheaf_xml_leaf(&call->xml, "setSpec", set->spec);
    sheaf_xml_leaf(&call->xml, "setName", set->name);
    sheaf_xml_close_line(&call->xml);
    return sheaf_entry_keep(call->xml.out, start, sent);
}

/* Answer ListSets (OAI-PMH 4.6). */
void sheaf_verb_list_sets(oai_call *call)
{
    sheaf_resumption_token token = {0};
    if (call->token ? !read_resumption_token(call, &token) : !has_sets(call))
        return;
    const sheaf_set *last = call->token ? sheaf_store_set(call->store, token.after) : NULL;
    int64_t page_size = call->x->hub.page_size;
    sheaf_ids sets = sheaf_store_sets(call->store, 0, last ? last->spec : "", page_size + 1);
    if (call->token && (!last || !sets.count)) {
        refuse(call, "badResumptionToken", "This token leads to no set.");
        return;
    }
    begin_page(call);
    int64_t sent = 0;
    while (sent < sheaf_min(page_size, (int64_t)sets.count) &&
           write_set(call, sheaf_hub_set(&call->x->hub, sets.at[sent]), sent))
        token.after = sets.at[sent++];
    end_page(call, &token, sent, (size_t)sent < sets.count);
}

/* Return the size of the complete list if it is known without counting, or else 0. */
static int64_t known_list_size(const oai_call *call, const sheaf_resumption_token *token)
{
    int64_t rare_format = sheaf_format_is_for_every_item(token->format) ? 0 : token->format;
    if (call->has_from || call->has_until || (rare_format && token->set))
        return 0;
    return sheaf_store_counts(call->store, token->set    ? token->set
                                           : rare_format ? rare_format
                                                         : SHEAF_HUB)
        .items;
}

/*
 * Turn a list's first request into an equivalent resumption token. If the request is refused, write
 * the error and return false.
 */
static bool start_list(oai_call *call, sheaf_resumption_token *token)
{
    const sheaf_format *format = sheaf_store_format_named(call->store, call->prefix);
    if (format && !*format->ns) /* it has no record that can be served */
        format = NULL;
    if (!format)
        refuse(call, "cannotDisseminateFormat",
               "This repository has no such format; see ListMetadataFormats.");
    if ((call->set && !has_sets(call)) || !format)
        return false;
    const sheaf_set *set = call->set ? sheaf_store_set_with_spec(call->store, call->set) : NULL;
    if (call->set && !set)
        return refuse(call, "noRecordsMatch", "This repository has no such set; see ListSets.");
    *token = (sheaf_resumption_token){.format = format->id,
                                      .set = set ? set->id : 0,
                                      .with_leavers = set && call->has_from,
                                      .head = sheaf_store_head(call->store)};
    token->size = known_list_size(call, token);
    if (call->has_from)
        token->after = sheaf_store_seq_at(call->store, call->from.first - 1);
    if (call->has_until)
        token->until = sheaf_max(call->until.last, 1);
    return true;
}

/* Answer ListIdentifiers or ListRecords (OAI-PMH 4.3 and 4.5). */
void sheaf_verb_list_items(oai_call *call)
{
    sheaf_resumption_token token;
    if (call->token ? !read_resumption_token(call, &token) : !start_list(call, &token))
        return;
    entries page = {
        .hub = &call->x->hub,
        .xml = &call->xml,
        .format = token.format,
        .only_headers = sheaf_equal(call->verb, "ListIdentifiers"),
        .walk = {.scopes = {token.format, token.set},
                 .with_leavers = token.with_leavers,
                 .after = token.after,
                 .last = token.until ? sheaf_store_seq_at(call->store, token.until) : INT64_MAX}};
    /*
     * If all the remaining items have left the list since the last page, send the one that was due
     * next anyway, so that the list can end without an error. OAI-PMH 3.5.1 allows this.
     */
    if (sheaf_entries_start(&page, token.next)) {
        begin_page(call);
        sheaf_entries_write(&page, &call->x->helper);
        token.after = page.after;
        token.next = page.next.id;
        end_page(call, &token, page.sent, token.next != 0);
    } else {
        refuse(call, "noRecordsMatch", "No record matches these arguments.");
    }
    sheaf_entries_free(&page);
}
