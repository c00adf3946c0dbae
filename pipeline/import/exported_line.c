/* Reading and checking one line of an export. docs/reading.md lists its keys. */
#include "base/escape.h"
#include "base/iri.h"
#include "oai/protocol.h"
#include "pipeline/import/exported.h"
#include "xml/lift.h"

bool sheaf_import_is_exported(const json_t *value)
{
    return sheaf_json_string(value, "identifier") && json_object_get(value, "datestamp") &&
           json_object_get(value, "metadata") && !json_object_get(value, "id");
}

static sheaf_status fail_malformed(const char *key, sheaf_error *error)
{
    return sheaf_fail(error, SHEAF_BAD_INPUT, "\"%s\" is not as sheaf's export writes it", key);
}

static sheaf_status check_types(json_t *line, sheaf_error *error)
{
    static const struct {
        const char *keys;
        json_type type;
    } types[] = {
        {"source source_identifier source_datestamp format metadata about copied_from",
         JSON_STRING},
        {"sets members", JSON_ARRAY},
        {"dc set_names origin", JSON_OBJECT},
        {"deleted derived list", JSON_TRUE},
    };
    const char *key;
    json_t *value;
    json_object_foreach (line, key, value)
        for (size_t i = 0; i < SHEAF_COUNT(types); i++)
            if (sheaf_among(key, types[i].keys) && !json_is_null(value) &&
                (json_is_false(value) ? JSON_TRUE : json_typeof(value)) != types[i].type)
                return fail_malformed(key, error);
    return SHEAF_OK;
}

static sheaf_status read_id(import_exported *x, sheaf_error *error)
{
    sheaf_arena *arena = &x->entry.arena;
    const char *identifier = sheaf_json_string(x->line, "identifier");
    const char *key = sheaf_json_string(x->line, "source_identifier");
    const char *domain = sheaf_after(identifier, "oai:");
    const char *local = domain && !sheaf_same(key, identifier) ? strchr(domain, ':') : NULL;
    x->hub_prefix =
        local ? sheaf_arena_copy(arena, (sheaf_str){identifier, (size_t)(++local - identifier)})
              : NULL;
    if (!key && local) {
        sheaf_buf plain = {0};
        bool is_text = sheaf_unescape(&plain, sheaf_str_of(local), '%');
        key = sheaf_arena_take(arena, &plain);
        key = is_text ? key : NULL;
    }
    if (!key || !*key)
        return fail_malformed("identifier", error);
    if (sheaf_import_check_text("identifier", sheaf_str_of(key), error))
        return SHEAF_BAD_INPUT;
    x->entry.id = key;
    return SHEAF_OK;
}

static sheaf_status add_set(import_exported *x, const char *spec, const char *name, bool holds_item,
                            sheaf_error *error)
{
    if (!spec || !sheaf_oai_is_set_spec(spec))
        return fail_malformed(holds_item ? "sets" : "set_names", error);
    sheaf_vec_push(&x->entry.sets, (import_set){spec, name, holds_item});
    return sheaf_oai_check_set_depth(sheaf_str_of(spec), error);
}

static sheaf_status read_sets(import_exported *x, sheaf_error *error)
{
    json_t *sets = json_object_get(x->line, "sets");
    json_t *names = json_object_get(x->line, "set_names");
    sheaf_status status = SHEAF_OK;
    x->entry.has_sets = sets != NULL;
    for (size_t i = 0; i < json_array_size(sets) && !status; i++)
        status = add_set(x, json_string_value(json_array_get(sets, i)), NULL, true, error);
    for (void *at = json_object_iter(names); at && !status; at = json_object_iter_next(names, at))
        status = add_set(x, json_object_iter_key(at), json_string_value(json_object_iter_value(at)),
                         false, error);
    return status;
}

static sheaf_status read_members(import_exported *x, sheaf_error *error)
{
    import_entry *entry = &x->entry;
    json_t *members = json_object_get(x->line, "members");
    entry->relations.replaces = members ? IMPORT_REPLACES_MEMBERS : 0;
    for (size_t i = 0; i < json_array_size(members); i++) {
        json_t *member = json_array_get(members, i);
        import_relation relation = {IMPORT_IRI, sheaf_json_string(member, "iri"),
                                    sheaf_json_string(member, "title"),
                                    sheaf_json_string(member, "contributor")};
        const char *child = sheaf_json_string(member, "child");
        const char *link = sheaf_json_string(member, "link");
        if (child || link) {
            const char *local = link && x->hub_prefix ? sheaf_after(link, x->hub_prefix) : NULL;
            relation.kind = child ? IMPORT_CHILD : IMPORT_LINK;
            relation.name =
                child   ? child
                : local ? sheaf_arena_format(&entry->arena, "oai:%s:%s",
                                             sheaf_store_repository_id(x->run->store), local)
                        : link;
        } else if (!relation.name || !sheaf_iri_is_valid(relation.name)) {
            return fail_malformed("members", error);
        }
        sheaf_vec_push(&entry->relations.list, relation);
    }
    return SHEAF_OK;
}

static sheaf_status read_dc(import_exported *x, sheaf_error *error)
{
    const char *key;
    json_t *values;
    json_object_foreach (json_object_get(x->line, "dc"), key, values) {
        bool is_refinement;
        int element = sheaf_dc_index(sheaf_str_of(key), &is_refinement);
        if (element < 0 || !json_is_array(values))
            return fail_malformed("dc", error);
        for (size_t i = 0; i < json_array_size(values); i++) {
            const char *value = json_string_value(json_array_get(values, i));
            if (!value)
                return fail_malformed("dc", error);
            if (sheaf_import_check_text(key, sheaf_str_of(value), error))
                return SHEAF_BAD_INPUT;
            sheaf_dc_add(&x->dc, sheaf_dc_elements[element], sheaf_str_of(value), NULL);
        }
    }
    return SHEAF_OK;
}

static sheaf_status take_metadata(void *context, const sheaf_lifted *element, sheaf_error *error)
{
    (void)error;
    import_exported *x = context;
    sheaf_arena *arena = &x->entry.arena;
    x->record.metadata = (sheaf_str){sheaf_arena_copy(arena, element->xml), element->xml.size};
    x->record.ns = sheaf_arena_text(arena, element->ns);
    x->record.name = sheaf_arena_text(arena, element->name);
    x->record.schema = sheaf_arena_text(arena, element->schema);
    return SHEAF_OK;
}

static sheaf_status check_about(void *context, const sheaf_lifted *element, sheaf_error *error)
{
    (void)context;
    return sheaf_equal(element->name, "about") && !*element->ns ? SHEAF_OK
                                                                : fail_malformed("about", error);
}

/* Fail if "dc" and "metadata" disagree. They hold the same values, and either may be edited. */
static sheaf_status check_agreement(import_exported *x, sheaf_error *error)
{
    sheaf_dc said = {0};
    sheaf_status status = sheaf_dc_read(&said, x->record.metadata, &x->run->parser_cache, error);
    if (!status && !sheaf_dc_agree(&said, &x->dc, false))
        status = sheaf_fail(
            error, SHEAF_BAD_INPUT,
            "\"dc\" and \"metadata\" disagree; leave out \"dc\", or set \"metadata\" to null");
    sheaf_dc_free(&said);
    return status;
}

static sheaf_status read_record(import_exported *x, sheaf_error *error)
{
    const char *metadata = sheaf_json_string(x->line, "metadata");
    const char *about = sheaf_json_string(x->line, "about");
    if (!metadata || x->record.deleted || json_is_true(json_object_get(x->line, "derived")))
        return SHEAF_OK;
    sheaf_input input = {.name = "\"metadata\"", .bytes = sheaf_str_of(metadata)};
    sheaf_status status = sheaf_xml_lift(&input, (sheaf_lifter){false, take_metadata, x}, error);
    if (!status && about) {
        x->record.about = sheaf_str_of(about);
        input = (sheaf_input){
            .name = "\"about\"",
            .bytes = sheaf_str_of(sheaf_arena_format(&x->entry.arena, "<all>%s</all>", about))};
        status = sheaf_xml_lift(&input, (sheaf_lifter){true, check_about, NULL}, error);
    }
    if (!status && sheaf_equal(x->record.prefix, SHEAF_OAI_DC) &&
        json_is_object(json_object_get(x->line, "dc")))
        status = check_agreement(x, error);
    return status;
}

sheaf_status sheaf_import_parse_exported(import_exported *x, sheaf_error *error)
{
    sheaf_status (*const steps[])(import_exported *, sheaf_error *) = {
        read_id, read_sets, read_members, read_dc, read_record};
    const char *format = sheaf_json_string(x->line, "format");
    const char *datestamp = sheaf_json_string(x->line, "source_datestamp");
    sheaf_import_entry_clear(&x->entry);
    sheaf_dc_clear(&x->dc);
    x->record = (sheaf_oai_record){.line = x->run->input.line,
                                   .datestamp = datestamp ? datestamp : "",
                                   .deleted = json_is_true(json_object_get(x->line, "deleted")),
                                   .prefix = format ? format : SHEAF_OAI_DC,
                                   .ns = "",
                                   .name = "",
                                   .schema = ""};
    sheaf_status status = check_types(x->line, error);
    for (size_t i = 0; i < SHEAF_COUNT(steps) && !status; i++)
        status = steps[i](x, error);
    x->record.identifier = x->entry.id;
    return status;
}
