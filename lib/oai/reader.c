/*
 * A response is first parsed as it is. If that fails, a second pass splits it, and repairs and
 * parses the remaining records one by one.
 */
#include "oai/reader.h"

#include "base/limits.h"
#include "oai/parse.h"
#include "oai/split.h"
#include "xml/events.h"
#include "xml/repair.h"

enum {
    TAIL_BYTES = 8 << 10
};

typedef struct {
    sheaf_input *input;
    const sheaf_oai_handler *handler;
    sheaf_oai_page *page;
    sheaf_status handler_status; /* the status that the handler last returned */
    size_t records, sets;        /* the numbers passed to the handler so far */
    size_t sets_to_skip;
    const sheaf_oai_piece *piece; /* the record being read, or NULL in the first pass */
    unsigned repairs;             /* the repairs made to that record */
} response_reader;

static sheaf_status pass_record(void *context, const sheaf_oai_record *parsed, sheaf_error *error)
{
    response_reader *r = context;
    sheaf_oai_record record = *parsed;
    /* A faulty record is kept with its raw bytes, which only the second pass knows. */
    if (record.fault && !r->piece)
        return sheaf_fail(error, SHEAF_BAD_INPUT, "a record cannot be used: %s", record.fault);
    if (r->piece) {
        record.line = r->piece->line;
        record.bytes = r->piece->bytes;
        record.repairs = r->repairs;
        record.prefix = record.prefix ? record.prefix : r->page->prefix;
    }
    r->records++;
    r->handler_status =
        r->handler->record ? r->handler->record(r->handler->context, &record, error) : SHEAF_OK;
    return r->handler_status;
}

static sheaf_status pass_set(void *context, const char *spec, const char *name, sheaf_error *error)
{
    response_reader *r = context;
    if (++r->sets > r->sets_to_skip && r->handler->set)
        r->handler_status = r->handler->set(r->handler->context, spec, name, error);
    return r->handler_status;
}

/*
 * Repair text that starts with the root's tag, and declare the xsi prefix if the root does not:
 * many responses use it undeclared.
 */
static unsigned mend_from_root(const sheaf_oai_split *split, sheaf_str text, sheaf_buf *out)
{
    unsigned repairs = sheaf_repair(text, out);
    if (sheaf_str_has(split->root_tag, "xmlns:xsi"))
        return repairs;
    size_t name_end = sheaf_str_find(sheaf_buf_str(out), "<") + 1 + split->root_name.size;
    if (name_end <= out->size)
        sheaf_buf_insert(out, name_end, sheaf_str_of(" xmlns:xsi=\"" SHEAF_NS_XSI "\""));
    return repairs | (sheaf_str_has(split->root_tag, "xsi:") ? SHEAF_REPAIR_PREFIX : 0);
}

static sheaf_status read_piece(response_reader *r, const sheaf_oai_split *split, sheaf_error *error)
{
    const sheaf_oai_piece *piece = r->piece;
    sheaf_buf text = {0};
    mend_from_root(split, split->root_tag, &text);
    sheaf_repair(piece->list_tag, &text);
    r->repairs = sheaf_repair(piece->bytes, &text);
    if (sheaf_str_has(piece->bytes, " xsi:") && !sheaf_str_has(piece->bytes, "xmlns:xsi") &&
        !sheaf_str_has(split->root_tag, "xmlns:xsi"))
        r->repairs |= SHEAF_REPAIR_PREFIX;
    sheaf_buf_format(&text, "</%.*s></%.*s>", SHEAF_STR_ARGS(piece->list_name),
                     SHEAF_STR_ARGS(split->root_name));

    sheaf_input input = {.name = "", .bytes = sheaf_buf_str(&text)};
    sheaf_oai_page fragment = {0};
    const char *identifier;
    size_t records_before = r->records;
    sheaf_status status =
        sheaf_oai_parse(&input, &(sheaf_oai_handler){.record = pass_record, .context = r},
                        &fragment, &identifier, error);
    /* The parser's name and line refer to the fragment, so replace them with the response's. */
    if (r->handler_status && error->message && *error->message == ':') {
        /* In place, so that the hint stays. */
        const char *cause = error->message + strspn(error->message, ": " SHEAF_DIGITS);
        memmove(error->message, cause, strlen(cause) + 1);
        sheaf_input_locate_error(&(sheaf_input){.name = r->input->name, .line = piece->line},
                                 status, error);
    } else if (!r->handler_status && (status || r->records == records_before)) {
        const char *fault = !status ? "it is not a whole record"
                            : input.is_cut_short
                                ? "something in it is opened and never closed"
                                : error->message + strspn(error->message, ": " SHEAF_DIGITS);
        sheaf_oai_record record = {.identifier = identifier,
                                   .datestamp = "",
                                   .prefix = fragment.prefix,
                                   .is_static = fragment.is_static,
                                   .ns = "",
                                   .name = "",
                                   .schema = "",
                                   .fault = sheaf_arena_text(&fragment.arena, fault)};
        status = pass_record(r, &record, error);
    }
    sheaf_oai_page_free(&fragment);
    sheaf_buf_free(&text);
    return status;
}

static sheaf_status read_envelope(response_reader *r, const sheaf_oai_split *split,
                                  sheaf_error *error)
{
    sheaf_buf text = {0};
    unsigned repairs = mend_from_root(split, sheaf_buf_str(&split->envelope), &text);
    sheaf_input input = {.name = r->input->name, .bytes = sheaf_buf_str(&text)};
    const char *ignored;
    r->sets_to_skip = r->sets;
    r->sets = 0;
    sheaf_oai_page_free(r->page);
    sheaf_status status = sheaf_oai_parse(&input, &(sheaf_oai_handler){pass_record, pass_set, r},
                                          r->page, &ignored, error);
    r->page->repairs = repairs | (split->has_stray_text ? SHEAF_REPAIR_STRAY : 0);
    r->page->may_lack_token = split->ends_in_stray_text;
    r->page->is_cut_short = status && input.is_cut_short;
    sheaf_buf_free(&text);
    return status;
}

static sheaf_status explain_missing_root(const response_reader *r, sheaf_str text,
                                         sheaf_status status, sheaf_error *error)
{
    sheaf_buf head = {0};
    const char *start =
        sheaf_buf_set(&head, (sheaf_str){text.at, text.size < 4096 ? text.size : 4096});
    if (strcasestr(start, "<!doctype html") || strcasestr(start, "<html") ||
        strcasestr(start, "<body") || strcasestr(start, "<title"))
        sheaf_error_set(
            error,
            "%s: this is an HTML page, such as a login or challenge page, and not an OAI-PMH response",
            r->input->name);
    else if (sheaf_after(start, "\x1F\x8B"))
        sheaf_error_set(error, "%s: this is gzip, but is not declared as such", r->input->name);
    else
        r->page->is_cut_short =
            r->input->is_cut_short && (!sheaf_str_trim(text).size || sheaf_after(start, "<?xml"));
    sheaf_buf_free(&head);
    return status;
}

/* Limit the work of parsing every record inside its own copy of the root's and list's tags. */
static sheaf_status check_repetition(const response_reader *r, const sheaf_oai_split *split,
                                     size_t size, sheaf_error *error)
{
    uint64_t repeated = 0;
    for (size_t i = 0; i < split->records.count; i++)
        repeated += split->root_tag.size + split->records.at[i].list_tag.size;
    if (repeated <= sheaf_most_repeated(size))
        return SHEAF_OK;
    return sheaf_fail(
        error, SHEAF_LIMIT,
        "%s: mending it would repeat its outer tags past the limit of %d times its size",
        r->input->name, SHEAF_REPETITION_FACTOR);
}

static sheaf_status read_with_repair(response_reader *r, sheaf_status failure, sheaf_error *error)
{
    sheaf_buf text = {0};
    sheaf_oai_split split = {0};
    sheaf_status status = sheaf_repair_load(r->input, &text, error);
    if (!status && !sheaf_oai_split_response(&split, sheaf_buf_str(&text)))
        status = explain_missing_root(r, sheaf_buf_str(&text), failure, error);
    if (!status)
        status = check_repetition(r, &split, text.size, error);
    if (!status)
        status = read_envelope(r, &split, error);
    /* The first pass has already delivered the records before the error. */
    for (size_t i = r->records; i < split.records.count && !status && !r->handler_status; i++) {
        r->piece = &split.records.at[i];
        status = read_piece(r, &split, error);
    }
    sheaf_oai_split_free(&split);
    sheaf_buf_free(&text);
    return status == SHEAF_ENOUGH ? SHEAF_OK : status;
}

sheaf_status sheaf_oai_read(sheaf_input *input, const sheaf_oai_handler *handler,
                            sheaf_oai_page *page, sheaf_error *error)
{
    response_reader r = {.input = input, .handler = handler, .page = page};
    const char *ignored;
    sheaf_status status = sheaf_oai_parse(input, &(sheaf_oai_handler){pass_record, pass_set, &r},
                                          page, &ignored, error);
    if (!r.handler_status && (status == SHEAF_BAD_INPUT || status == SHEAF_LIMIT))
        status = read_with_repair(&r, status, error);
    if (!status && !r.handler_status && !page->verb && !page->error_code)
        status = sheaf_fail(error, SHEAF_BAD_INPUT,
                            "%s: the response holds neither an answer nor an error", input->name);
    return status;
}

bool sheaf_oai_peek_token(sheaf_input *input, sheaf_buf *token)
{
    sheaf_buf tail = {0};
    sheaf_error ignored = {0};
    sheaf_oai_page page = {0};
    sheaf_buf_clear(token);
    if (!sheaf_input_tail(input, TAIL_BYTES, &tail, &ignored)) {
        sheaf_str end = sheaf_buf_str(&tail);
        sheaf_buf text = {0};
        sheaf_buf_put(&text, "<OAI-PMH><ListRecords>");
        sheaf_buf_add(&text, sheaf_str_from(end, sheaf_str_find(end, "<resumptionToken")));
        sheaf_input fragment = {.name = "", .bytes = sheaf_buf_str(&text)};
        const char *failed_in;
        if (!sheaf_oai_parse(&fragment, &(sheaf_oai_handler){0}, &page, &failed_in, &ignored) &&
            page.token)
            sheaf_buf_put(token, page.token);
        sheaf_buf_free(&text);
    }
    sheaf_oai_page_free(&page);
    sheaf_error_clear(&ignored);
    sheaf_buf_free(&tail);
    return token->size > 0;
}

bool sheaf_oai_page_says(const sheaf_oai_page *page, const char *code)
{
    return page->error_code && sheaf_among(code, page->error_code);
}

sheaf_status sheaf_oai_page_check(const sheaf_oai_page *page, const char *name,
                                  const char *harmless, sheaf_error *error)
{
    if (!page->error_code || sheaf_equal(page->error_code, harmless))
        return SHEAF_OK;
    bool explained = page->error_message && *page->error_message;
    return sheaf_fail(error, SHEAF_REFUSED, "%s: the repository answered %s%s%s", name,
                      page->error_code, explained ? ": " : "",
                      explained ? page->error_message : "");
}

void sheaf_oai_page_free(sheaf_oai_page *page)
{
    sheaf_arena_free(&page->arena);
    *page = (sheaf_oai_page){0};
}
