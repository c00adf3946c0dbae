/* The audit of one list verb: its pages, resumption tokens and headers, and the maps in it. */
#include "base/table.h"
#include "harvester/probe.h"
#include "oai/protocol.h"

static const sheaf_rule answered = {"list", PROTOCOL "4.3, 4.5 and 4.6", true};
static const sheaf_rule paging = {"paging", PROTOCOL "3.5", true};
static const sheaf_rule list_size = {"list-size", PROTOCOL "3.5", false};
static const sheaf_rule same_list = {"same-list", PROTOCOL "4.3 and 4.5", false};
static const sheaf_rule repeat = {"repeat", PROTOCOL "3.5", false};
static const sheaf_rule idempotent = {"idempotency", PROTOCOL "3.5.1", true};
static const sheaf_rule datestamp = {"datestamp", PROTOCOL "3.3.2 and 4.2", true};
static const sheaf_rule whole_record = {"record", PROTOCOL "2.5", true};
static const sheaf_rule set_spec = {"set-spec", PROTOCOL "2.6", true};

typedef struct {
    audit *a;
    const char *verb, *prefix;
    const char *key; /* the name of the field that identifies an entry */
    probe page;
    int64_t pages, entries;
    sheaf_table keys, tokens;
} list_audit;

static void check_datestamp(const audit *a, const char *identifier, const char *text)
{
    sheaf_date_span span;
    if (!sheaf_date_parse(text, &span) || a->by_day != !strchr(text, 'T'))
        sheaf_probe_report(a, &datestamp,
                           "%s has the datestamp \"%s\", which is not in the declared form",
                           identifier, text);
    else if (span.last < a->earliest)
        sheaf_probe_report(a, &datestamp, "%s has the datestamp %s, before earliestDatestamp",
                           identifier, text);
}

/* Check the page's headers or sets, and return how many there are. */
static int64_t check_entries(list_audit *l)
{
    audit *a = l->a;
    const char *key = "";
    bool is_deleted = false;
    int64_t count = 0;
    for (size_t i = 0; i < l->page.fields.count; i++) {
        const probe_field *field = &l->page.fields.at[i];
        bool is_new = true;
        if (sheaf_after(field->name, "header"))
            is_deleted = sheaf_equal(field->text, "deleted");
        if (sheaf_equal(field->name, l->key)) {
            sheaf_table_add(&l->keys, sheaf_str_of(key = field->text), &is_new);
            count++;
        }
        if (!is_new)
            sheaf_probe_report(a, &repeat,
                               "%s comes twice, which is right only if it has just changed", key);
        if (sheaf_equal(field->name, "setSpec") && !sheaf_oai_is_set_spec(field->text))
            sheaf_probe_report(a, &set_spec, "\"%s\" is no legal setSpec", field->text);
        if (!sheaf_equal(field->name, "datestamp"))
            continue;
        check_datestamp(a, key, field->text);
        if (!a->identifier && !is_deleted) {
            a->identifier = sheaf_arena_text(&a->arena, key);
            a->datestamp = sheaf_arena_text(&a->arena, field->text);
        }
    }
    return count;
}

static sheaf_status on_record(void *context, const sheaf_oai_record *record, sheaf_error *error)
{
    (void)error;
    const list_audit *l = context;
    if (record->fault)
        sheaf_probe_report(l->a, &whole_record, "the record %s cannot be used: %s",
                           record->identifier, record->fault);
    sheaf_validate_record(l->a->validation, record, l->prefix);
    return SHEAF_OK;
}

static void check_records(list_audit *l)
{
    sheaf_oai_page page = {0};
    sheaf_error error = {0};
    if (sheaf_oai_read(&l->page.response.body,
                       &(sheaf_oai_handler){.record = on_record, .context = l}, &page, &error))
        sheaf_probe_report(l->a, &whole_record, "%s", error.message);
    sheaf_oai_page_free(&page);
    sheaf_error_clear(&error);
}

static bool read_number(const probe *p, const char *name, int64_t *number)
{
    const char *text = sheaf_probe_text(p, name);
    return text && sheaf_str_number(sheaf_str_of(text), number);
}

/* Check the page's resumption token. Returns it if there is a next page to ask for, else NULL. */
static const char *check_token(list_audit *l, int64_t count)
{
    const audit *a = l->a;
    const char *token = sheaf_probe_text(&l->page, "resumptionToken");
    int64_t number;
    if (!count)
        sheaf_probe_report(a, &paging, "this page is empty");
    if (read_number(&l->page, "resumptionToken@cursor", &number) && number != l->entries)
        sheaf_probe_report(a, &paging, "the cursor is %lld, but %lld entries came before",
                           (long long)number, (long long)l->entries);
    l->entries += count;
    if (!token && l->pages)
        sheaf_probe_report(a, &paging,
                           "the last of several pages must have an empty resumptionToken");
    if (token && !*token && !l->pages)
        sheaf_probe_report(a, &paging, "a list of one page may have no resumptionToken");
    if (token && !*token && read_number(&l->page, "resumptionToken@completeListSize", &number) &&
        number != l->entries)
        sheaf_probe_report(a, &list_size, "completeListSize is %lld, but the list had %lld entries",
                           (long long)number, (long long)l->entries);
    bool is_new = true;
    if (token && *token)
        sheaf_table_add(&l->tokens, sheaf_str_of(token), &is_new);
    if (!is_new)
        sheaf_probe_report(a, &paging, "the token %s has come before, so the list is left here",
                           token);
    return token && *token && is_new ? token : NULL;
}

/* Check that sending the same resumption token again gives the same page (OAI-PMH 3.5.1). */
static void check_idempotency(const list_audit *l, const char *query)
{
    probe again = {0};
    const char *first = sheaf_probe_text(&l->page, l->key);
    if (first && sheaf_probe_send(l->a, &again, query, false) &&
        !sheaf_probe_has(&again, l->key, first))
        sheaf_probe_report(l->a, &idempotent, "asked for again, the page no longer has %s", first);
    l->a->validation->where = l->page.response.url;
    sheaf_probe_free(&again);
}

/* Check one page. Returns the query for the next page, or NULL. */
static const char *check_page(list_audit *l, const char *query)
{
    audit *a = l->a;
    const char *code = sheaf_probe_text(&l->page, "error@code");
    if (!sheaf_probe_text(&l->page, l->verb)) {
        if (l->pages || !sheaf_same(code, l->prefix ? "noRecordsMatch" : "noSetHierarchy"))
            sheaf_probe_report(a, l->pages ? &paging : &answered, "the answer is %s, and no list",
                               code ? code : "something else");
        return NULL;
    }
    const char *token = check_token(l, check_entries(l));
    if (sheaf_equal(l->verb, "ListRecords"))
        check_records(l);
    if (l->pages++ == 1)
        check_idempotency(l, query);
    return token ? sheaf_probe_query(a, sheaf_arena_join(&a->arena, "verb=", l->verb),
                                     "resumptionToken", token)
                 : NULL;
}

/*
 * Check that ListRecords has as many items as ListIdentifiers. Nothing else reveals a list that
 * stops early without an error.
 */
static void compare_with_headers(const list_audit *l)
{
    audit *a = l->a;
    int64_t count = sheaf_table_count(&l->keys);
    if (sheaf_equal(l->verb, "ListIdentifiers"))
        a->headers = count;
    else if (a->headers && count != a->headers)
        sheaf_probe_report(a, &same_list,
                           "ListRecords has %lld items, but ListIdentifiers had %lld",
                           (long long)count, (long long)a->headers);
}

void sheaf_audit_list(audit *a, const char *verb, const char *prefix)
{
    list_audit l = {
        .a = a, .verb = verb, .prefix = prefix, .key = prefix ? "identifier" : "setSpec"};
    const char *query = sheaf_arena_join(&a->arena, "verb=", verb);
    if (prefix)
        query = sheaf_probe_query(a, query, "metadataPrefix", prefix);
    while (query && l.pages < a->max_pages && sheaf_probe_send(a, &l.page, query, false))
        query = check_page(&l, query);
    if (!query && sheaf_same(prefix, SHEAF_OAI_DC))
        compare_with_headers(&l);
    sheaf_probe_free(&l.page);
    sheaf_table_free(&l.keys);
    sheaf_table_free(&l.tokens);
}
