/* Importing JSON Lines and JSON arrays. Each object is a row, or a line of sheaf's own export. */
#include "base/json_values.h"
#include "base/recode.h"
#include "base/utf8.h"
#include "hub/derivation.h"
#include "pipeline/import/exported.h"
#include "pipeline/import/readers.h"
#include "pipeline/import/row.h"

#define NO_ID "the object has no \"id\""

typedef struct {
    import_run *run;
    import_row row;
    import_source *row_source; /* the source that rows go to; NULL until the first row */
    import_exported exported;
    sheaf_table keys;
    SHEAF_VEC(import_column) columns; /* by number in `keys` */
    sheaf_arena arena;
} json_import;

static import_column column_for(json_import *j, const char *key)
{
    bool is_new;
    uint32_t number = sheaf_table_add(&j->keys, sheaf_str_of(key), &is_new);
    if (is_new)
        sheaf_vec_push(&j->columns,
                       sheaf_import_column_named(&j->run->options, sheaf_str_of(key), &j->arena));
    return j->columns.at[number - 1];
}

static sheaf_status add_value(json_import *j, const char *key, import_role role, json_t *value,
                              sheaf_error *error)
{
    if (json_is_object(value)) {
        const char *language = sheaf_json_string(value, "language");
        if (!json_object_get(value, "value") ||
            json_object_size(value) > 1 + (size_t)(json_object_get(value, "language") != NULL))
            return sheaf_fail(
                error, SHEAF_BAD_INPUT,
                "\"%s\" holds an object with other keys than \"value\" and \"language\"", key);
        if (language && *language && !sheaf_language_is_valid(sheaf_str_of(language)))
            return sheaf_fail(error, SHEAF_BAD_INPUT, "in \"%s\", \"%s\" is no language tag", key,
                              language);
        role.language = language && *language ? language : role.language;
        value = json_object_get(value, "value");
    }
    if (json_is_object(value) || json_is_array(value))
        return sheaf_fail(error, SHEAF_BAD_INPUT, "\"%s\" nests deeper than a list of values", key);
    const char *text = json_is_string(value) ? json_string_value(value)
                       : json_is_null(value) ? ""
                       : json_is_true(value) ? "true"
                                             : "false";
    return sheaf_import_row_add(&j->row, role, sheaf_utf8_trim(sheaf_str_of(text)), error);
}

static sheaf_status add_member(json_import *j, const char *key, json_t *value, sheaf_error *error)
{
    import_column column = column_for(j, key);
    const sheaf_input *input = &j->run->input;
    if (column.warning)
        sheaf_import_warn_once(j->run, key, SHEAF_HINT_ASSIGN_COLUMN, "%s:%ld: the key \"%s\" %s",
                               input->name, input->line, key, column.warning);
    sheaf_status status = SHEAF_OK;
    for (size_t k = 0; k < column.count && !status; k++) {
        status =
            add_value(j, key, column.roles[k], json_is_array(value) ? json_null() : value, error);
        for (size_t i = 0; i < json_array_size(value) && !status; i++)
            status = add_value(j, key, column.roles[k], json_array_get(value, i), error);
    }
    return status;
}

/* Store an object as a row. This goes on after a faulty member, so that the row's id is known. */
static sheaf_status read_row(json_import *j, json_t *object, sheaf_error *error)
{
    sheaf_status status = SHEAF_OK;
    const char *key;
    json_t *value;
    json_object_foreach (object, key, value) {
        sheaf_status outcome = SHEAF_OK;
        if (sheaf_equal(key, "deleted")) {
            const char *word = json_is_string(value) ? json_string_value(value)
                               : json_is_true(value) ? "true"
                               : json_is_false(value) || json_is_null(value) ? "false"
                                                                             : "?";
            j->row.deleted = sheaf_among(word, "true 1");
            if (!j->row.deleted && !sheaf_among(word, "false 0"))
                outcome = sheaf_fail(error, SHEAF_BAD_INPUT, "\"deleted\" must be true or false");
        } else if (sheaf_equal(key, "dc") && json_is_object(value)) {
            for (void *at = json_object_iter(value); at && !outcome;
                 at = json_object_iter_next(value, at))
                outcome =
                    add_member(j, json_object_iter_key(at), json_object_iter_value(at), error);
        } else {
            outcome = add_member(j, key, value, error);
        }
        status = outcome ? outcome : status;
    }
    if (!status && !sheaf_import_row_id(&j->row))
        return sheaf_fail_with_hint(error, SHEAF_BAD_INPUT, SHEAF_HINT_MAP_ID_KEY, NO_ID);
    return status ? status : sheaf_import_row_put(&j->row, error);
}

static bool keeps_originals(const import_run *run)
{
    return sheaf_same(run->options.format, SHEAF_PREFIX_OF_BYTES);
}

/* Add a key's values to the row if the key gives the id, a set, a parent or a file. */
static sheaf_status add_id_or_relation(json_import *j, const char *key, json_t *value,
                                       sheaf_error *error)
{
    import_column column = column_for(j, key);
    if (column.count && column.roles->role == IMPORT_ROLE_ID)
        return add_value(j, key, *column.roles, value, error);
    if (!column.count || column.roles->role < IMPORT_ROLE_RELATION)
        return SHEAF_OK;
    unsigned roles = j->row.roles;
    sheaf_error fault = {0};
    if (add_member(j, key, value, &fault)) {
        sheaf_import_warn_once(j->run, key, SHEAF_NO_HINT, "%s:%ld: %s, so it is only kept",
                               j->run->input.name, j->run->input.line, fault.message);
        j->row.roles = roles;
        j->row.values.of[column.roles->role - IMPORT_ROLE_RELATION].count = 0;
    }
    sheaf_error_clear(&fault);
    return SHEAF_OK;
}

/*
 * Store an object's bytes as an item's original. Only its id, sets, parents and files are read;
 * `sheaf map` can do the rest.
 */
static sheaf_status keep_object(json_import *j, json_t *object, sheaf_str raw, sheaf_error *error)
{
    sheaf_status status = SHEAF_OK;
    for (void *at = json_object_iter(object); at && !status; at = json_object_iter_next(object, at))
        status = add_id_or_relation(j, json_object_iter_key(at), json_object_iter_value(at), error);
    import_entry *entry = &j->row.entry;
    sheaf_import_entry_clear(entry);
    entry->id = sheaf_import_row_id(&j->row);
    if (status || !entry->id)
        return status ? status
                      : sheaf_fail_with_hint(error, SHEAF_BAD_INPUT, SHEAF_HINT_MAP_ID_KEY, NO_ID);
    entry->deleted = json_is_true(json_object_get(object, "deleted"));
    entry->record =
        (sheaf_record){.format = SHEAF_FORMAT_BYTES, .media_type = "application/json", .body = raw};
    status = sheaf_import_row_relate(&j->row, error);
    return status ? status : sheaf_import_put(j->run, entry, error);
}

static sheaf_status open_rows(json_import *j, sheaf_error *error)
{
    sheaf_status status = j->row_source ? SHEAF_OK : sheaf_import_row_open(&j->row, j->run, error);
    j->run->source = j->row_source = j->row_source ? j->row_source : j->run->source;
    sheaf_import_row_clear(&j->row);
    return status;
}

/* Import one JSON value. `value` is NULL, with the reason in `error`, if it could not be parsed. */
static sheaf_status take_value(json_import *j, json_t *value, sheaf_str raw, sheaf_error *error)
{
    if (sheaf_import_is_exported(value) && !keeps_originals(j->run))
        return sheaf_import_read_exported(&j->exported, value, raw, error);
    sheaf_status status = open_rows(j, error);
    if (status)
        return status;
    status = !value                  ? SHEAF_BAD_INPUT
             : json_is_object(value) ? (keeps_originals(j->run) ? keep_object(j, value, raw, error)
                                                                : read_row(j, value, error))
                                     : sheaf_fail(error, SHEAF_BAD_INPUT,
                                                  "this is no JSON object, as each item must be");
    return sheaf_import_fault(j->run, status,
                              (import_faulty_input){sheaf_import_row_id(&j->row), raw}, error);
}

/*
 * Return the array of objects in a wrapper such as {"count": 2, "items": [...]}, or NULL if `value`
 * may be an item itself. The array is borrowed from `value`.
 */
static json_t *wrapped_array(json_import *j, json_t *value)
{
    json_t *found = NULL;
    const char *key;
    json_t *member;
    json_object_foreach (value, key, member) {
        import_column column = column_for(j, key);
        bool is_list = !column.count && json_is_object(json_array_get(member, 0));
        if ((is_list && found) || (column.count && column.roles->role == IMPORT_ROLE_ID))
            return NULL;
        found = is_list ? member : found;
    }
    return sheaf_import_is_exported(value) ? NULL : found;
}

static sheaf_status take_wrapped(json_import *j, json_t *list, sheaf_error *error)
{
    sheaf_input *input = &j->run->input;
    const sheaf_input outer = *input;
    sheaf_buf name = {0};
    sheaf_buf raw = {0};
    sheaf_status status = SHEAF_OK;
    for (size_t i = 0; i < json_array_size(list) && !status; i++) {
        sheaf_buf_clear(&name);
        sheaf_buf_clear(&raw);
        sheaf_buf_format(&name, "%s:%ld: item %zu", outer.name, outer.line, i + 1);
        sheaf_json_write(&raw, json_incref(json_array_get(list, i)));
        input->name = name.at;
        input->line = 0;
        status = take_value(j, json_array_get(list, i), sheaf_buf_str(&raw), error);
    }
    *input = outer;
    sheaf_buf_free(&name);
    sheaf_buf_free(&raw);
    return status;
}

sheaf_status sheaf_import_read_json(import_run *run, sheaf_error *error)
{
    json_import j = {.run = run, .exported.run = run};
    sheaf_json_values values = {.window.input = &run->input};
    sheaf_status status = sheaf_input_locate_error(
        &run->input, sheaf_recode(&run->input, run->options.encoding, run->options.reporter, error),
        error);
    size_t count = 0;
    for (json_t *value = NULL; !status; json_decref(value), count++) {
        status = sheaf_json_next_value(&values, &value, error);
        if (status && status != SHEAF_BAD_INPUT)
            break;
        json_t *list = values.array_line ? NULL : wrapped_array(&j, value);
        status = list ? take_wrapped(&j, list, error) : take_value(&j, value, values.raw, error);
        if (status == SHEAF_LIMIT)
            status = SHEAF_BAD_INPUT; /* so that the file and line are not added twice */
    }
    if (status == SHEAF_END)
        status = count ? SHEAF_OK
                 : values.has_had_array
                     ? open_rows(&j, error)
                     : sheaf_fail(error, SHEAF_BAD_INPUT, "%s: the file is empty", run->input.name);
    else if (status == SHEAF_LIMIT)
        sheaf_input_locate_error(&run->input, status, error);
    sheaf_json_values_free(&values);
    sheaf_import_exported_free(&j.exported);
    sheaf_import_row_free(&j.row);
    sheaf_table_free(&j.keys);
    sheaf_vec_free(&j.columns);
    sheaf_arena_free(&j.arena);
    return status;
}
