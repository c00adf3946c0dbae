#include "oai/parse.h"

#include "base/limits.h"
#include "base/utf8.h"
#include "oai/protocol.h"
#include "xml/excerpt.h"
#include "xml/parser.h"

/* The position of an element in the structure of a response. */
typedef enum {
    ELSEWHERE,
    DOCUMENT,
    ROOT,
    REQUEST,
    OAI_ERROR,
    IDENTIFY,
    REPOSITORY_NAME,
    BASE_URL,
    GRANULARITY,
    RESPONSE_DATE,
    FORMAT_LIST,
    FORMAT,
    FORMAT_PREFIX,
    OTHER_ANSWER,
    SET_LIST,
    SET,
    SET_SPEC,
    SET_NAME,
    RECORD_LIST,
    RESUMPTION_TOKEN,
    RECORD,
    HEADER,
    IDENTIFIER,
    DATESTAMP,
    HEADER_SET_SPEC,
    METADATA,
    ABOUT,
} place;

static const struct {
    const char *name;
    place parent, child;
} grammar[] = {
    {"record", RECORD_LIST, RECORD},
    {"header", RECORD, HEADER},
    {"identifier", HEADER, IDENTIFIER},
    {"datestamp", HEADER, DATESTAMP},
    {"setSpec", HEADER, HEADER_SET_SPEC},
    {"metadata", RECORD, METADATA},
    {"about", RECORD, ABOUT},
    {"resumptionToken", RECORD_LIST, RESUMPTION_TOKEN},
    {"resumptionToken", SET_LIST, RESUMPTION_TOKEN},
    {"resumptionToken", ROOT,
     RESUMPTION_TOKEN}, /* misplaced, but ignoring it would cut the list short */
    {"set", SET_LIST, SET},
    {"setSpec", SET, SET_SPEC},
    {"setName", SET, SET_NAME},
    {"repositoryName", IDENTIFY, REPOSITORY_NAME},
    {"granularity", IDENTIFY, GRANULARITY},
    {"baseURL", IDENTIFY, BASE_URL},
    {"metadataFormat", FORMAT_LIST, FORMAT},
    {"metadataPrefix", FORMAT, FORMAT_PREFIX},
    {"OAI-PMH", DOCUMENT, ROOT},
    {"responseDate", ROOT, RESPONSE_DATE},
    {"Repository", DOCUMENT, ROOT},
    {"request", ROOT, REQUEST},
    {"error", ROOT, OAI_ERROR},
    {"error", RECORD_LIST, OAI_ERROR},
    {"ListRecords", ROOT, RECORD_LIST},
    {"GetRecord", ROOT, RECORD_LIST},
    {"ListSets", ROOT, SET_LIST},
    {"Identify", ROOT, IDENTIFY},
    {"ListIdentifiers", ROOT, OTHER_ANSWER},
    {"ListMetadataFormats", ROOT, FORMAT_LIST},
};

typedef struct {
    sheaf_input *input;
    const sheaf_oai_handler *handler;
    sheaf_oai_page *page;
    sheaf_excerpt excerpt;
    const char *root_ns;
    sheaf_buf text;
    sheaf_buf formats, error_codes;
    place *top;
    place places[SHEAF_MAX_NESTING + 1];

    /* The record or set that is open. */
    sheaf_arena arena;
    sheaf_oai_record record;
    bool has_doubtful_identifier;
    SHEAF_VEC(const char *) sets;
    sheaf_buf metadata, about;
    sheaf_xml_writer about_writer;
    size_t before_about, about_content; /* offsets in `about` of the open <about> and its content */
    const char *set_spec, *set_name;
} reader;

static place place_of(const reader *r, const sheaf_xml_element *element)
{
    /* If the root has no namespace or a misspelt one, accept children in the same namespace. */
    if (*r->top != DOCUMENT && *element->ns && !sheaf_equal(element->ns, SHEAF_NS_OAI) &&
        !sheaf_equal(element->ns, r->root_ns))
        return ELSEWHERE;
    for (size_t i = 0; i < SHEAF_COUNT(grammar); i++)
        if (grammar[i].parent == *r->top && sheaf_equal(grammar[i].name, element->name))
            return grammar[i].child;
    return ELSEWHERE;
}

static const char *attribute(sheaf_arena *arena, const sheaf_xml_element *element, const char *name)
{
    const char *value = sheaf_xml_get(element, "", name);
    return value ? sheaf_arena_copy(arena, sheaf_str_trim(sheaf_str_of(value))) : NULL;
}

static const char *text_in(sheaf_arena *arena, const reader *r)
{
    return sheaf_arena_copy(arena, sheaf_str_trim(sheaf_buf_str(&r->text)));
}

static void add_word(sheaf_buf *list, const char *word)
{
    sheaf_buf_format(list, "%s%s", list->at ? " " : "", word);
}

static void start_entry(reader *r)
{
    sheaf_arena_clear(&r->arena);
    sheaf_buf_clear(&r->metadata);
    sheaf_buf_clear(&r->about);
    r->sets.count = 0;
    r->has_doubtful_identifier = false;
    r->set_spec = r->set_name = "";
    r->record = (sheaf_oai_record){.line = r->input->line,
                                   .identifier = "",
                                   .datestamp = "",
                                   .prefix = r->page->prefix,
                                   .is_static = r->page->is_static,
                                   .ns = "",
                                   .name = "",
                                   .schema = ""};
}

static void start_payload(reader *r, const sheaf_xml_element *root)
{
    sheaf_oai_record *record = &r->record;
    if (*record->name)
        record->fault = "its metadata has more than one root element";
    record->ns = sheaf_arena_text(&r->arena, root->ns);
    record->name = sheaf_arena_text(&r->arena, root->name);
    record->schema = sheaf_arena_copy(&r->arena, sheaf_xml_schema_of(root));
}

/* Skip an unknown element, but fail where skipping might lose a record or the resumption token. */
static sheaf_status start_unknown(reader *r, const sheaf_xml_element *element, sheaf_error *error)
{
    place parent = r->top[-1];
    if (parent == DOCUMENT)
        return sheaf_fail(error, SHEAF_BAD_INPUT,
                          "not an OAI-PMH 2.0 response: its root element is <%s>", element->name);
    if (parent == IDENTIFIER || parent == HEADER_SET_SPEC)
        r->record.fault = "its header has markup within a value";
    r->has_doubtful_identifier |= parent == IDENTIFIER;
    bool is_lost = parent == ROOT &&
                   (strcasestr(element->name, "token") || strcasestr(element->name, "record"));
    if (parent == RECORD_LIST || parent == RESUMPTION_TOKEN || is_lost)
        return sheaf_fail(error, SHEAF_BAD_INPUT, "<%s> of the namespace \"%s\" is out of place",
                          element->name, element->ns);
    return SHEAF_OK;
}

static void note_attributes(reader *r, const sheaf_xml_element *element)
{
    sheaf_oai_page *page = r->page;
    if (*r->top == ROOT) {
        r->root_ns = sheaf_arena_text(&page->arena, element->ns);
        page->is_static = sheaf_equal(element->name, "Repository");
    } else if (*r->top == REQUEST || *r->top == RECORD_LIST) {
        const char *prefix = attribute(&page->arena, element, "metadataPrefix");
        if (prefix && *prefix)
            page->prefix = prefix;
        const char *const selectors[] = {"set", "from", "until"};
        for (size_t i = 0; i < SHEAF_COUNT(selectors); i++) {
            const char *value = sheaf_xml_get(element, "", selectors[i]);
            page->is_selective |= value && *value;
        }
    } else if (*r->top == HEADER) {
        if (*r->record.identifier) {
            r->record.fault = "it has two headers";
            r->has_doubtful_identifier = true;
        }
        const char *status = attribute(&r->arena, element, "status");
        r->record.deleted = status && sheaf_str_is_nocase(sheaf_str_of(status), "deleted");
    } else if (*r->top == RESUMPTION_TOKEN) {
        const char *size = attribute(&page->arena, element, "completeListSize");
        sheaf_str_number(sheaf_str_of(size ? size : ""), &page->complete_list_size);
    } else if (*r->top == OAI_ERROR) {
        const char *code = attribute(&page->arena, element, "code");
        add_word(&r->error_codes, code && *code ? code : "(no code)");
    }
}

static sheaf_status check_size(reader *r, sheaf_error *error)
{
    if (r->metadata.size + r->about.size + r->text.size <= SHEAF_MAX_RECORD_BYTES)
        return SHEAF_OK;
    return sheaf_fail(error, SHEAF_LIMIT, "a record is past the limit of %d MiB",
                      SHEAF_MAX_RECORD_MIB);
}

static sheaf_status on_start(void *context, const sheaf_xml_element *element, sheaf_error *error)
{
    reader *r = context;
    sheaf_excerpt_start(&r->excerpt, element);
    if (sheaf_excerpt_is_copying(&r->excerpt)) {
        if (*r->top == METADATA && sheaf_excerpt_depth(&r->excerpt) == 1)
            start_payload(r, element);
        return check_size(r, error);
    }
    place here = place_of(r, element);
    *++r->top = here;
    if (here == ELSEWHERE)
        return start_unknown(r, element, error);
    sheaf_buf_clear(&r->text);
    note_attributes(r, element);
    if (here == RECORD || here == SET) {
        start_entry(r);
    } else if (here == METADATA) {
        sheaf_excerpt_copy(&r->excerpt, &r->metadata, SHEAF_XML_PLAIN);
    } else if (here == ABOUT) {
        r->before_about = r->about.size;
        sheaf_xml_open(&r->about_writer, "about");
        sheaf_xml_verbatim(&r->about_writer, sheaf_str_of(""));
        r->about_content = r->about.size;
        sheaf_excerpt_copy(&r->excerpt, &r->about, SHEAF_XML_PLAIN);
    } else if (here == RECORD_LIST || here == SET_LIST || here == IDENTIFY || here == FORMAT_LIST ||
               here == OTHER_ANSWER) {
        r->page->verb = sheaf_arena_text(&r->page->arena, element->name);
    }
    return SHEAF_OK;
}

static sheaf_status end_record(reader *r, sheaf_error *error)
{
    sheaf_oai_record *record = &r->record;
    record->sets = r->sets.at;
    record->set_count = r->sets.count;
    record->metadata = sheaf_buf_str(&r->metadata);
    record->about = sheaf_buf_str(&r->about);
    if (r->has_doubtful_identifier)
        record->identifier = "";
    else if (!*record->identifier)
        record->fault = "it has no identifier";
    else if (record->deleted)
        record->fault = NULL;
    else if (!record->metadata.size)
        record->fault = "it has no metadata, and is not marked as deleted";
    return r->handler->record ? r->handler->record(r->handler->context, record, error) : SHEAF_OK;
}

/* Close an <about>, and drop it if it is empty: it says nothing, and the schema forbids it. */
static void end_about(reader *r)
{
    bool is_empty = r->about.size == r->about_content;
    sheaf_xml_close(&r->about_writer);
    if (is_empty)
        sheaf_buf_cut(&r->about, r->before_about);
}

static void end_in_envelope(reader *r, place ended)
{
    sheaf_oai_page *page = r->page;
    const char *text = text_in(&page->arena, r);
    if (ended == RESUMPTION_TOKEN)
        page->token = *text ? text : page->token;
    else if (ended == REQUEST || (ended == BASE_URL && page->is_static))
        page->base_url = text;
    else if (ended == RESPONSE_DATE)
        page->response_date = text;
    else if (ended == REPOSITORY_NAME)
        page->repository_name = text;
    else if (ended == GRANULARITY)
        page->granularity = text;
    else if (ended == FORMAT_PREFIX)
        add_word(&r->formats, text);
    else if (ended == OAI_ERROR)
        page->error_message = text;
}

static sheaf_status on_end(void *context, sheaf_error *error)
{
    reader *r = context;
    sheaf_excerpt_end(&r->excerpt);
    if (sheaf_excerpt_is_copying(&r->excerpt))
        return SHEAF_OK;
    place ended = *r->top--;
    switch (ended) {
    case IDENTIFIER:
        r->record.identifier = text_in(&r->arena, r);
        break;
    case DATESTAMP:
        r->record.datestamp = text_in(&r->arena, r);
        break;
    case HEADER_SET_SPEC:
        if (sheaf_str_trim(sheaf_buf_str(&r->text)).size)
            sheaf_vec_push(&r->sets, text_in(&r->arena, r));
        break;
    case ABOUT:
        end_about(r);
        break;
    case RECORD:
        return end_record(r, error);
    case SET_SPEC:
        r->set_spec = text_in(&r->arena, r);
        break;
    case SET_NAME:
        r->set_name = text_in(&r->arena, r);
        break;
    case SET:
        return r->handler->set && *r->set_spec
                   ? r->handler->set(r->handler->context, r->set_spec, r->set_name, error)
                   : SHEAF_OK;
    case ELSEWHERE:
        break;
    default:
        if (*r->top != RECORD && *r->top != HEADER)
            end_in_envelope(r, ended);
    }
    return SHEAF_OK;
}

static sheaf_status on_text(void *context, sheaf_str text, sheaf_error *error)
{
    reader *r = context;
    if (*r->top == RECORD_LIST && sheaf_str_trim(text).size)
        return sheaf_fail(error, SHEAF_BAD_INPUT, "text stands between the records");
    if (!sheaf_excerpt_is_copying(&r->excerpt)) {
        sheaf_buf_add(&r->text, text);
    } else if (sheaf_excerpt_depth(&r->excerpt)) {
        sheaf_excerpt_text(&r->excerpt, text);
    } else if (sheaf_str_trim(text).size && !sheaf_str_is(sheaf_str_trim(text), SHEAF_UTF8_BOM)) {
        sheaf_excerpt_text(&r->excerpt, text);
        if (*r->top == METADATA)
            r->record.fault = "its metadata has text outside any element";
    }
    return check_size(r, error);
}

static void on_aside(void *context, const char *target, const char *text)
{
    reader *r = context;
    if (sheaf_excerpt_depth(&r->excerpt))
        sheaf_excerpt_aside(&r->excerpt, target, text);
}

sheaf_status sheaf_oai_parse(sheaf_input *input, const sheaf_oai_handler *handler,
                             sheaf_oai_page *page, const char **failed_in, sheaf_error *error)
{
    static const sheaf_xml_handler events = {
        .start = on_start, .end = on_end, .text = on_text, .aside = on_aside};
    reader r = {.input = input, .handler = handler, .page = page, .places = {DOCUMENT}};
    r.top = r.places;
    r.about_writer.out = &r.about;
    sheaf_status status = sheaf_xml_read(input, &events, &r, error);
    *failed_in =
        status && r.record.identifier ? sheaf_arena_text(&page->arena, r.record.identifier) : "";
    page->formats = r.formats.at ? sheaf_arena_take(&page->arena, &r.formats) : NULL;
    page->error_code = r.error_codes.at ? sheaf_arena_take(&page->arena, &r.error_codes) : NULL;
    sheaf_excerpt_free(&r.excerpt);
    sheaf_arena_free(&r.arena);
    sheaf_vec_free(&r.sets);
    sheaf_buf_free(&r.text);
    sheaf_buf_free(&r.metadata);
    sheaf_buf_free(&r.about);
    sheaf_buf_free(&r.about_writer.open);
    return status;
}
