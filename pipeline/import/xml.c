/* Importing a single XML record, or a collection of records, as the hub's own items. */
#include "oai/formats.h"
#include "oai/protocol.h"
#include "pipeline/import/entry.h"
#include "pipeline/import/readers.h"
#include "rdf/vocab.h"
#include "xml/lift.h"
#include "xml/repair.h"
#include "xml/tags.h"

/* What a document's outer elements show, for telling a collection from a single record. */
typedef struct {
    sheaf_arena arena;
    const char *root_ns, *root_name, *child_ns;
    int depth;
    int64_t children;
    bool has_dc[2]; /* whether Dublin Core is among the root's children, and its grandchildren */
} outline;

typedef struct {
    import_run *run;
    import_entry entry;
    sheaf_dc dc;
    bool is_collection;
    sheaf_status
        record_status; /* of the latest record; `failure` has its message, with file and line */
    sheaf_error failure;
} xml_import;

static sheaf_status start_in_outline(void *context, const sheaf_xml_element *element,
                                     sheaf_error *error)
{
    (void)error;
    outline *o = context;
    if (++o->depth == 1) {
        o->root_ns = sheaf_arena_text(&o->arena, element->ns);
        o->root_name = sheaf_arena_text(&o->arena, element->name);
    } else if (o->depth <= 3) {
        o->has_dc[o->depth - 2] |=
            sheaf_equal(element->ns, DC) || sheaf_equal(element->ns, DCTERMS);
    }
    if (o->depth == 2 && !o->children++)
        o->child_ns = sheaf_arena_text(&o->arena, element->ns);
    return SHEAF_OK;
}

static sheaf_status end_in_outline(void *context, sheaf_error *error)
{
    (void)error;
    ((outline *)context)->depth--;
    return SHEAF_OK;
}

static sheaf_status read_outline(sheaf_input *input, outline *o, sheaf_error *error)
{
    sheaf_arena_free(&o->arena);
    *o = (outline){0};
    return sheaf_xml_read(
        input, &(sheaf_xml_handler){.start = start_in_outline, .end = end_in_outline}, o, error);
}

static bool is_collection(const import_run *run, const outline *o)
{
    const char *format = run->options.format;
    if (!o->children || o->has_dc[0])
        return false;
    if (strcasestr(o->root_name, "collection"))
        return true;
    if (sheaf_store_prefix_for(run->store, o->root_ns))
        return false;
    return sheaf_store_prefix_for(run->store, o->child_ns) ||
           (o->has_dc[1] && (!format || sheaf_equal(format, SHEAF_OAI_DC)));
}

/* The state of the search for a record's own id. A candidate with a higher rank wins. */
typedef struct {
    sheaf_buf text;
    int depth, open_at;
    int rank;
} id_search;

static sheaf_status start_of_id(void *context, const sheaf_xml_element *element, sheaf_error *error)
{
    (void)error;
    id_search *s = context;
    s->depth++;
    bool is_control_number = sheaf_equal(element->name, "controlfield") &&
                             sheaf_same(sheaf_xml_get(element, "", "tag"), "001");
    int rank = (s->depth == 2 && is_control_number) ||
                       (s->depth == 3 && sheaf_equal(element->name, "recordIdentifier"))
                   ? 2
                   : s->depth == 2 && sheaf_equal(element->name, "identifier");
    if (rank > s->rank) {
        s->rank = rank;
        s->open_at = s->depth;
        sheaf_buf_clear(&s->text);
    }
    return SHEAF_OK;
}

static sheaf_status end_of_id(void *context, sheaf_error *error)
{
    (void)error;
    id_search *s = context;
    if (s->depth-- == s->open_at)
        s->open_at = 0;
    return SHEAF_OK;
}

static sheaf_status text_of_id(void *context, sheaf_str text, sheaf_error *error)
{
    (void)error;
    id_search *s = context;
    if (s->open_at)
        sheaf_buf_add(&s->text, text);
    return SHEAF_OK;
}

static sheaf_status find_id(xml_import *r, sheaf_str xml, sheaf_error *error)
{
    static const sheaf_xml_handler events = {
        .start = start_of_id, .end = end_of_id, .text = text_of_id};
    if (r->run->stem && !r->is_collection) {
        bool is_new = true;
        r->entry.id = sheaf_import_prefixed_id(r->run, sheaf_str_of(r->run->stem), &r->entry.arena);
        if (r->run->options.file_ids)
            sheaf_table_add(r->run->options.file_ids, sheaf_str_of(r->entry.id), &is_new);
        if (!is_new)
            return sheaf_fail(
                error, SHEAF_BAD_INPUT,
                "its name would give it the id \"%s\" of an earlier file; rename it, or import a folder above both",
                r->entry.id);
        return sheaf_import_check_text("name of the file", sheaf_str_of(r->entry.id), error);
    }
    id_search search = {0};
    sheaf_status status = sheaf_xml_read_again(
        &r->run->parser_cache, &(sheaf_input){.name = "", .bytes = xml}, &events, &search, error);
    r->entry.id = sheaf_import_prefixed_id(r->run, sheaf_str_trim(sheaf_buf_str(&search.text)),
                                           &r->entry.arena);
    sheaf_buf_free(&search.text);
    return status || *r->entry.id
               ? status
               : sheaf_fail(
                     error, SHEAF_BAD_INPUT,
                     "the record has no identifier to take for its id; alone in a file, it would get that file's name");
}

/*
 * Tell whether an element has Dublin Core children, whatever its own name. Dublin Core's guidelines
 * leave the root's name open, so many records invent one.
 */
static bool is_bare_dc(const sheaf_lifted *element)
{
    outline o = {0};
    sheaf_error ignored = {0};
    bool is_dc = !read_outline(&(sheaf_input){.name = "", .bytes = element->xml}, &o, &ignored) &&
                 o.has_dc[0];
    sheaf_arena_free(&o.arena);
    sheaf_error_clear(&ignored);
    return is_dc;
}

static sheaf_status reduce_to_dc(xml_import *r, const sheaf_lifted *element, sheaf_error *error)
{
    sheaf_dc said = {0};
    sheaf_status status = sheaf_dc_read(&said, element->xml, &r->run->parser_cache, error);
    sheaf_dc_clear(&r->dc);
    for (const sheaf_dc_field *field = said.fields.at; field < said.fields.at + said.fields.count;
         field++) {
        const char *name = sheaf_dc_reduce(field->predicate);
        if (name)
            sheaf_dc_add(&r->dc, name, sheaf_str_of(field->value), field->language);
        else
            sheaf_import_warn_once(r->run, field->predicate, SHEAF_HINT_KEEP_RECORDS,
                                   "%s: %s is not imported, since it is no Dublin Core",
                                   r->run->input.name, field->predicate);
    }
    sheaf_dc_free(&said);
    r->entry.dc = &r->dc;
    return status;
}

static sheaf_status choose_record(xml_import *r, const sheaf_lifted *element, sheaf_error *error)
{
    import_run *run = r->run;
    const char *prefix =
        run->options.format ? run->options.format : sheaf_store_prefix_for(run->store, element->ns);
    if ((!prefix || sheaf_equal(prefix, SHEAF_OAI_DC)) &&
        !sheaf_equal(element->ns, SHEAF_NS_OAI_DC) && is_bare_dc(element))
        return reduce_to_dc(r, element, error);
    if (!prefix)
        return sheaf_fail_with_hint(
            error, SHEAF_BAD_INPUT, SHEAF_HINT_WITH_FORMAT_OPTION,
            "<%s> of the namespace \"%s\" is in no format that sheaf knows; name one for it",
            element->name, element->ns);
    if (sheaf_oai_prefix_writes(prefix) == SHEAF_WRITES_MAP ||
        (sheaf_equal(prefix, SHEAF_OAI_DC) && !sheaf_equal(element->ns, SHEAF_NS_OAI_DC)))
        return sheaf_fail(error, SHEAF_BAD_INPUT,
                          "<%s> of the namespace \"%s\" cannot be an item's record in %s",
                          element->name, element->ns, prefix);
    r->entry.record.body = element->xml;
    return sheaf_ingest_format(run->store, prefix,
                               &(sheaf_oai_record){.ns = element->ns, .schema = element->schema},
                               &r->entry.record.format, error);
}

static sheaf_status take_record(void *context, const sheaf_lifted *element, sheaf_error *error)
{
    (void)error;
    xml_import *r = context;
    sheaf_import_entry_clear(&r->entry);
    r->run->input.line = element->line;
    sheaf_status status = find_id(r, element->xml, &r->failure);
    const char *id = status ? NULL : r->entry.id;
    if (!status)
        status = choose_record(r, element, &r->failure);
    if (!status)
        status = sheaf_import_put(r->run, &r->entry, &r->failure);
    r->record_status =
        sheaf_import_fault(r->run, status, (import_faulty_input){id, element->xml}, &r->failure);
    return r->record_status ? SHEAF_ENOUGH : SHEAF_OK;
}

/*
 * Repair a file that is not well-formed, as a harvest would, and read its outline again. If that
 * works, `run->input` then reads from `repaired`. If not, `error` keeps the first reading's
 * message.
 */
static sheaf_status read_repaired(import_run *run, sheaf_buf *repaired, outline *o,
                                  sheaf_error *error)
{
    sheaf_buf text = {0};
    sheaf_error second = {0};
    sheaf_status status = sheaf_repair_load(&run->input, &text, &second);
    sheaf_tag_scanner scanner = {.text = sheaf_buf_str(&text)};
    size_t root = sheaf_tag_next(&scanner, 0).start;
    for (size_t i = 0; i < root; i++)
        sheaf_buf_put(repaired, text.at[i] == '\n' ? "\n" : "");
    unsigned repairs = sheaf_repair(sheaf_str_from(scanner.text, root), repaired);
    sheaf_input input = {.name = run->input.name, .bytes = sheaf_buf_str(repaired)};
    if (!status)
        status = read_outline(&input, o, &second);
    if (!status) {
        sheaf_buf_clear(&text);
        sheaf_repair_describe(repairs ? repairs : SHEAF_REPAIR_DECLARATION, &text);
        sheaf_warn(run->options.reporter, "%s: repaired %s", input.name, text.at);
        sheaf_input_close(&run->input);
        run->input = input;
        sheaf_error_clear(error);
    }
    sheaf_buf_free(&text);
    sheaf_error_clear(&second);
    return status ? SHEAF_BAD_INPUT : SHEAF_OK;
}

sheaf_status sheaf_import_read_xml(import_run *run, sheaf_error *error)
{
    outline o = {0};
    sheaf_buf repaired = {0};
    xml_import r = {.run = run};
    sheaf_status status = read_outline(&run->input, &o, error);
    if (status == SHEAF_BAD_INPUT)
        status = read_repaired(run, &repaired, &o, error);
    if (!status)
        status = sheaf_import_open_own_source(run, error);
    if (!status) {
        run->source->tally.repaired += repaired.size > 0;
        r.is_collection = is_collection(run, &o);
        status =
            sheaf_xml_lift(&run->input, (sheaf_lifter){r.is_collection, take_record, &r}, error);
    }
    if (r.record_status)
        status = sheaf_fail_from(error, r.record_status, &r.failure);
    sheaf_arena_free(&o.arena);
    sheaf_buf_free(&repaired);
    sheaf_import_entry_free(&r.entry);
    sheaf_dc_free(&r.dc);
    sheaf_error_clear(&r.failure);
    return status;
}
