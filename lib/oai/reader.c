/*
 * A response is first read as it is. If that fails, the rest of it is read record by record,
 * mended.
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
    sheaf_status verdict; /* the handler's last */
    size_t records, sets; /* handed over so far */
    size_t sets_to_skip;
    const sheaf_oai_piece *piece; /* the one being read, or NULL on the first reading */
    unsigned repairs;             /* to that piece */
} reading;

static sheaf_status pass_record(void *context, const sheaf_oai_record *parsed, sheaf_error *error)
{
    reading *r = context;
    sheaf_oai_record record = *parsed;
    /* Only the second reading knows a record's own bytes, which a faulty one is kept with. */
    if (record.fault && !r->piece)
        return sheaf_fail(error, SHEAF_BAD_INPUT, "a record cannot be used: %s", record.fault);
    if (r->piece) {
        record.line = r->piece->line;
        record.bytes = r->piece->bytes;
        record.repairs = r->repairs;
        record.prefix = record.prefix ? record.prefix : r->page->prefix;
    }
    r->records++;
    r->verdict =
        r->handler->record ? r->handler->record(r->handler->context, &record, error) : SHEAF_OK;
    return r->verdict;
}

static sheaf_status pass_set(void *context, const char *spec, const char *name, sheaf_error *error)
{
    reading *r = context;
    if (++r->sets > r->sets_to_skip && r->handler->set)
        r->verdict = r->handler->set(r->handler->context, spec, name, error);
    return r->verdict;
}

/* Mends text that starts with the root's tag. Many a root uses xsi: without declaring it. */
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

static sheaf_status read_piece(reading *r, const sheaf_oai_split *split, sheaf_error *error)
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
    sheaf_oai_page scrap = {0};
    const char *identifier;
    size_t records_before = r->records;
    sheaf_status status =
        sheaf_oai_parse(&input, &(sheaf_oai_handler){.record = pass_record, .context = r}, &scrap,
                        &identifier, error);
    /* The parser's name and line are those of the scrap, and mean nothing to a person. */
    if (r->verdict && error->message && *error->message == ':') {
        sheaf_error_set(error, "%s", error->message + strspn(error->message, ": " SHEAF_DIGITS));
        sheaf_input_blame(&(sheaf_input){.name = r->input->name, .line = piece->line}, status,
                          error);
    } else if (!r->verdict && (status || r->records == records_before)) {
        const char *fault = !status ? "it is not a whole record"
                            : input.is_cut_short
                                ? "something in it is opened and never closed"
                                : error->message + strspn(error->message, ": " SHEAF_DIGITS);
        sheaf_oai_record record = {.identifier = identifier,
                                   .datestamp = "",
                                   .prefix = scrap.prefix,
                                   .is_static = scrap.is_static,
                                   .ns = "",
                                   .name = "",
                                   .schema = "",
                                   .fault = sheaf_arena_text(&scrap.arena, fault)};
        status = pass_record(r, &record, error);
    }
    sheaf_oai_page_free(&scrap);
    sheaf_buf_free(&text);
    return status;
}

static sheaf_status read_envelope(reading *r, const sheaf_oai_split *split, sheaf_error *error)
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

static sheaf_status refuse(const reading *r, sheaf_str text, sheaf_status status,
                           sheaf_error *error)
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

/* Each piece is read inside the tags of the root and of its list. */
static sheaf_status check_repetition(const reading *r, const sheaf_oai_split *split, size_t size,
                                     sheaf_error *error)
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

static sheaf_status salvage(reading *r, sheaf_status failure, sheaf_error *error)
{
    sheaf_buf text = {0};
    sheaf_oai_split split = {0};
    sheaf_status status = sheaf_repair_load(r->input, &text, error);
    if (!status && !sheaf_oai_split_response(&split, sheaf_buf_str(&text)))
        status = refuse(r, sheaf_buf_str(&text), failure, error);
    if (!status)
        status = check_repetition(r, &split, text.size, error);
    if (!status)
        status = read_envelope(r, &split, error);
    /* The first reading handed over the records before the fault. */
    for (size_t i = r->records; i < split.records.count && !status && !r->verdict; i++) {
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
    reading r = {.input = input, .handler = handler, .page = page};
    const char *ignored;
    sheaf_status status = sheaf_oai_parse(input, &(sheaf_oai_handler){pass_record, pass_set, &r},
                                          page, &ignored, error);
    if (!r.verdict && (status == SHEAF_BAD_INPUT || status == SHEAF_LIMIT))
        status = salvage(&r, status, error);
    if (!status && !r.verdict && !page->verb && !page->error_code)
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
        sheaf_input scrap = {.name = "", .bytes = sheaf_buf_str(&text)};
        const char *failed_in;
        if (!sheaf_oai_parse(&scrap, &(sheaf_oai_handler){0}, &page, &failed_in, &ignored) &&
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
