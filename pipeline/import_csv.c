/* A table of the hub's own items, one to a row. */
#include "base/csv.h"
#include "base/iri.h"
#include "base/utf8.h"
#include "oai/protocol.h"
#include "ore/dc.h"
#include "pipeline/family.h"
#include "pipeline/import.h"
#include "xml/writer.h"

#include <stdlib.h>

/* A column's role: one of these, or the index of a Dublin Core element. */
enum {
    ID = SHEAF_DC_ELEMENT_COUNT,
    SET,
    PARENT,
    FILE_URL,
    UNKNOWN,
    UNNAMED
};

typedef struct {
    sheaf_import *import;
    sheaf_csv_reader reader;
    SHEAF_VEC(int) roles;
    bool has[UNNAMED + 1];
    bool has_dublin_core;
    sheaf_family family;
    SHEAF_VEC(sheaf_outcome) outcomes;

    /* The row at hand. */
    sheaf_arena arena;
    const char *id;
    sheaf_dc dc;
    sheaf_buf record, files, parents;
    SHEAF_VEC(int64_t) sets;
} table;

static const char *name_of(int role)
{
    static const char *const others[] = {"id", "set", "parent", "file"};
    return role < ID ? sheaf_dc_elements[role] : others[role - ID];
}

static int role_of(sheaf_str header)
{
    for (int role = 0; role < UNKNOWN; role++)
        if (sheaf_str_is_nocase(header, name_of(role)))
            return role;
    return header.size ? UNKNOWN : UNNAMED;
}

static sheaf_status read_header(table *t, sheaf_error *error)
{
    const sheaf_str *cells = t->reader.cells.at;
    if (!t->reader.cells.count)
        return sheaf_fail(error, SHEAF_BAD_INPUT, "the file is empty");
    for (size_t i = 0; i < t->reader.cells.count; i++) {
        int role = role_of(cells[i]);
        if (role == ID && t->has[ID])
            return sheaf_fail(error, SHEAF_BAD_INPUT, "two columns are named id");
        sheaf_vec_push(&t->roles, role);
        t->has[role] = true;
        t->has_dublin_core |= role < ID;
    }
    if (!t->has[ID])
        return sheaf_fail(error, SHEAF_BAD_INPUT,
                          "the first row must name the columns, one of them \"id\"%s",
                          strpbrk(cells[0].at, ";\t|") ? ", with commas between them" : "");
    for (size_t i = 0; i < t->roles.count; i++)
        if (t->roles.at[i] == UNKNOWN)
            sheaf_warn(t->import->reporter,
                       "%s:%ld: the column \"%s\" is not one of sheaf's, and is not imported",
                       t->import->input.name, t->import->input.line, cells[i].at);
    t->family.has_files = t->has[FILE_URL];
    t->family.has_parents = t->has[PARENT];
    return SHEAF_OK;
}

/* Each part of "Science:Life sciences" is a set, whose name is kept where its spec must differ. */
static int64_t set_for(table *t, sheaf_str path)
{
    sheaf_store *store = t->import->store;
    const char *spec = NULL;
    int64_t id = 0;
    for (sheaf_str name; sheaf_str_split(&path, ":", &name);) {
        name = sheaf_str_trim(name);
        if (!name.size)
            continue;
        const char *part = sheaf_oai_set_spec(&t->arena, name);
        spec =
            spec ? sheaf_arena_join(&t->arena, spec, sheaf_arena_join(&t->arena, ":", part)) : part;
        id = sheaf_store_ensure_set(
            store, spec, sheaf_str_is(name, part) ? NULL : sheaf_arena_copy(&t->arena, name));
    }
    return id;
}

static void add_to_list(sheaf_buf *list, sheaf_str value)
{
    sheaf_buf_add(list, value);
    sheaf_buf_char(list, '\0');
}

static sheaf_status add_value(table *t, int role, sheaf_str value, sheaf_error *error)
{
    if (role == SET) {
        if (sheaf_oai_check_set_depth(value, error))
            return SHEAF_LIMIT;
        sheaf_vec_push(&t->sets, set_for(t, value));
        if (!t->sets.at[t->sets.count - 1])
            return sheaf_fail(error, SHEAF_BAD_INPUT, "\"%.*s\" names no set",
                              SHEAF_STR_ARGS(value));
    } else if (role == PARENT) {
        add_to_list(&t->parents, value);
    } else if (role == FILE_URL) {
        const char *url = sheaf_iri_resolve(&t->arena, t->import->base, value);
        /* A scheme of one letter is a Windows drive. */
        if (!url || url[1] == ':')
            return sheaf_fail(
                error, SHEAF_BAD_INPUT,
                "the file \"%.*s\" is no absolute URL; write it in full, or give --base",
                SHEAF_STR_ARGS(value));
        add_to_list(&t->files, sheaf_str_of(url));
    } else {
        sheaf_dc_add(&t->dc, sheaf_dc_elements[role], value, NULL);
    }
    return SHEAF_OK;
}

static sheaf_status add_cell(table *t, int role, sheaf_str cell, sheaf_error *error)
{
    if (!sheaf_xml_can_hold(cell))
        return sheaf_fail(error, SHEAF_BAD_INPUT, "the %s %s", name_of(role),
                          sheaf_utf8_is_valid(cell)
                              ? "holds a control character, which XML cannot carry"
                              : "is not UTF-8; save the file as UTF-8");
    if (role == ID) {
        t->id = cell.at;
        return SHEAF_OK;
    }
    sheaf_status status = SHEAF_OK;
    for (sheaf_str value; !status && sheaf_str_split(&cell, SHEAF_CSV_SEPARATOR, &value);)
        if (sheaf_str_trim(value).size)
            status = add_value(t, role, sheaf_str_trim(value), error);
    return status;
}

static sheaf_status read_cells(table *t, sheaf_error *error)
{
    const sheaf_str *cells = t->reader.cells.at;
    if (t->reader.cells.count != t->roles.count)
        return sheaf_fail(
            error, SHEAF_BAD_INPUT, "the row has %zu cell%s, but the first row has %zu",
            t->reader.cells.count, sheaf_plural((int64_t)t->reader.cells.count), t->roles.count);
    sheaf_arena_clear(&t->arena);
    sheaf_dc_clear(&t->dc);
    sheaf_buf_clear(&t->files);
    sheaf_buf_clear(&t->parents);
    t->sets.count = 0;
    t->id = "";
    /* By role, so that the order of the columns makes no difference to the record. */
    sheaf_status status = SHEAF_OK;
    for (int role = 0; role < UNKNOWN; role++)
        for (size_t i = 0; t->has[role] && i < t->roles.count && !status; i++)
            if (t->roles.at[i] == role)
                status = add_cell(t, role, cells[i], error);
    for (size_t i = 0; i < t->roles.count && !status; i++)
        if (t->roles.at[i] == UNNAMED && cells[i].size)
            status = sheaf_fail(error, SHEAF_BAD_INPUT,
                                "cell %zu has a value, but its column has no name", i + 1);
    return status || *t->id ? status : sheaf_fail(error, SHEAF_BAD_INPUT, "the row has no id");
}

static sheaf_status store_row(table *t, sheaf_error *error)
{
    sheaf_buf_clear(&t->record);
    sheaf_dc_write(&t->dc, &t->record);
    sheaf_record record = {.format = SHEAF_FORMAT_DC, .body = sheaf_buf_str(&t->record)};
    sheaf_update update = {.space = SHEAF_SPACE_OWN,
                           .key = t->id,
                           .source = t->import->source->id,
                           .records = &record,
                           .record_count = t->has_dublin_core,
                           .has_sets = t->has[SET],
                           .sets = {t->sets.at, t->sets.count}};
    sheaf_put_result result;
    sheaf_status status = sheaf_store_put(t->import->store, &update, &result, error);
    if (status)
        return status;
    long earlier = sheaf_family_add(&t->family, result.id, sheaf_buf_str(&t->files),
                                    sheaf_buf_str(&t->parents));
    if (earlier)
        return sheaf_fail(error, SHEAF_BAD_INPUT, "the id \"%s\" is already used on line %ld",
                          t->id, earlier);
    sheaf_vec_push(&t->outcomes, result.outcome);
    return SHEAF_OK;
}

/* A row that left its record alone may still have changed its item's members or parents. */
static void count_outcomes(table *t, int64_t head_before)
{
    for (size_t i = 0; i < t->outcomes.count; i++) {
        sheaf_outcome outcome = t->outcomes.at[i];
        sheaf_item item;
        sheaf_arena_clear(&t->arena);
        if (outcome == SHEAF_UNCHANGED &&
            sheaf_store_item(t->import->store, t->family.rows.at[i].item, &t->arena, &item) &&
            item.seq > head_before)
            outcome = SHEAF_CHANGED;
        t->import->tally.of[outcome]++;
    }
}

static sheaf_status read_table(table *t, sheaf_error *error)
{
    int64_t head_before = sheaf_store_head(t->import->store);
    sheaf_status status = sheaf_csv_read_row(&t->reader, error);
    if (!status)
        status = read_header(t, error);
    while (!status) {
        status = sheaf_csv_read_row(&t->reader, error);
        if (status || !t->reader.cells.count)
            break;
        status = read_cells(t, error);
        if (!status)
            status = store_row(t, error);
    }
    if (!status)
        status = sheaf_family_settle(&t->family, error);
    if (!status)
        count_outcomes(t, head_before);
    return status;
}

sheaf_status sheaf_import_csv(sheaf_import *import, sheaf_error *error)
{
    if (import->mirror || (import->format && !sheaf_equal(import->format, SHEAF_OAI_DC)))
        return sheaf_fail(
            error, SHEAF_BAD_INPUT,
            "%s: rows of CSV are the hub's own Dublin Core items, so %s does not apply",
            import->input.name, import->mirror ? "--mirror" : "--format");
    import->request.is_own = true;
    sheaf_status status =
        sheaf_source_open(import->store, &import->request, &import->source, error);
    if (status)
        return status;
    table *t = sheaf_alloc(sizeof *t);
    t->import = import;
    t->reader.input = t->family.input = &import->input;
    t->family.store = import->store;
    status = read_table(t, error);
    sheaf_csv_reader_free(&t->reader);
    sheaf_family_free(&t->family);
    sheaf_arena_free(&t->arena);
    sheaf_dc_free(&t->dc);
    sheaf_buf_free(&t->record);
    sheaf_buf_free(&t->files);
    sheaf_buf_free(&t->parents);
    sheaf_vec_free(&t->roles);
    sheaf_vec_free(&t->outcomes);
    sheaf_vec_free(&t->sets);
    free(t);
    return sheaf_input_blame(&import->input, status, error);
}
