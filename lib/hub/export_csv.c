/*
 * CSV with the columns that import reads. Row order is member order, so siblings wait their turn.
 */
#include "base/csv.h"
#include "hub/export.h"
#include "oai/protocol.h"

/* What is known of one item. Rows and turns are numbered from 1. */
typedef struct {
    int64_t item;
    uint32_t waits_for; /* its first turn */
    bool selected, taken_up, done;
} row;

/* One row must come after another. */
typedef struct {
    uint32_t earlier, next_turn;
} turn;

typedef struct {
    sheaf_export *export;
    sheaf_table ids;
    SHEAF_VEC(row) rows;
    SHEAF_VEC(turn) turns;
    SHEAF_VEC(uint32_t) stack;
    sheaf_buf cell;
    const char *row_id;
    bool has_conflict;
} sheet;

static void add_value(sheet *s, const char *value)
{
    if (strstr(value, SHEAF_CSV_SEPARATOR))
        sheaf_warn(s->export->reporter,
                   "%s: a value holds \"" SHEAF_CSV_SEPARATOR "\", so in CSV it reads as several",
                   s->row_id);
    /* Values are trimmed when read, so a space can keep a lone bar away from the separator. */
    if (s->cell.size)
        sheaf_buf_put(&s->cell, s->cell.at[s->cell.size - 1] == '|' || *value == '|'
                                    ? " " SHEAF_CSV_SEPARATOR " "
                                    : SHEAF_CSV_SEPARATOR);
    sheaf_buf_add(&s->cell, sheaf_str_trim(sheaf_str_of(value)));
}

static void end_cell(sheet *s, const char *ending)
{
    sheaf_csv_write_cell(&s->export->output->pending, sheaf_buf_str(&s->cell));
    sheaf_buf_put(&s->export->output->pending, ending);
    sheaf_buf_clear(&s->cell);
}

/* What import would make this set from: each part by its name, where that gives its spec. */
static const char *path_of(sheaf_store *store, const sheaf_set *set, sheaf_arena *arena)
{
    const char *path = "";
    for (; set; set = sheaf_store_set(store, set->parent)) {
        const char *colon = strrchr(set->spec, ':');
        const char *part = colon ? colon + 1 : set->spec;
        if (sheaf_equal(sheaf_oai_set_spec(arena, sheaf_str_of(set->name)), part))
            part = set->name;
        path = sheaf_arena_format(arena, "%s%s%s", part, *path ? ":" : "", path);
    }
    return path;
}

static void write_relations(sheet *s, const sheaf_item *item)
{
    sheaf_store *store = s->export->hub.store;
    sheaf_arena *arena = &s->export->arena;
    for (size_t i = 0; i < item->sets.count; i++) {
        const sheaf_set *set = sheaf_store_set(store, item->sets.at[i]);
        add_value(s, path_of(store, set, arena));
    }
    end_cell(s, ",");

    sheaf_ids parents = sheaf_store_parents(store, item->id, arena);
    for (size_t i = 0; i < parents.count; i++) {
        sheaf_item parent;
        if (sheaf_store_item(store, parents.at[i], arena, &parent))
            add_value(s, parent.key);
    }
    end_cell(s, ",");

    sheaf_member_walk walk = {0};
    sheaf_arena_mark mark = sheaf_arena_here(arena);
    sheaf_store_seek_member(store, &walk, item->id, 1);
    for (sheaf_member member; item->members && sheaf_store_next_member(store, &walk, &member);) {
        sheaf_item linked;
        sheaf_arena_rewind(arena, mark);
        if (member.iri)
            add_value(s, member.iri);
        else if (member.link && sheaf_store_item(store, member.link, arena, &linked))
            add_value(s, sheaf_hub_item_place(&s->export->hub, &linked, arena).aggregation);
    }
    sheaf_member_walk_free(&walk);
    end_cell(s, "\r\n");
}

static void write_row(sheet *s, int64_t id)
{
    sheaf_export *export = s->export;
    sheaf_arena_clear(&export->arena);
    sheaf_dc_clear(&export->dc);
    sheaf_place place = {0};
    if (!sheaf_store_item(export->hub.store, id, &export->arena, &place.item))
        return;
    s->row_id = place.item.key;
    if (place.item.space > SHEAF_SPACE_OWN) {
        const sheaf_source *source = sheaf_store_source(export->hub.store, place.item.space);
        s->row_id =
            sheaf_arena_format(&export->arena, "%s/%s", source ? source->name : "", place.item.key);
    }
    sheaf_buf_put(&s->cell, s->row_id);
    end_cell(s, ",");

    sheaf_hub_dc(&export->hub, &place, &export->dc);
    for (size_t column = 0; column < SHEAF_DC_ELEMENT_COUNT; column++) {
        for (size_t i = 0; i < export->dc.fields.count; i++)
            if (sheaf_same(sheaf_dc_element(&export->dc.fields.at[i]), sheaf_dc_elements[column]))
                add_value(s, export->dc.fields.at[i].value);
        end_cell(s, ",");
    }
    write_relations(s, &place.item);
}

static uint32_t row_for(sheet *s, int64_t item)
{
    bool added;
    uint32_t number = sheaf_table_add(&s->ids, SHEAF_KEY(item), &added);
    if (added)
        sheaf_vec_push(&s->rows, (row){.item = item});
    return number;
}

/* Makes each child of a list wait for the one before it. */
static void note_turns(sheet *s, int64_t list)
{
    sheaf_store *store = s->export->hub.store;
    sheaf_member_walk walk = {0};
    sheaf_store_seek_member(store, &walk, list, 1);
    uint32_t earlier = 0;
    for (sheaf_member member; sheaf_store_next_member(store, &walk, &member);) {
        if (!member.child)
            continue;
        uint32_t later = row_for(s, member.child);
        if (earlier) {
            sheaf_vec_push(&s->turns, (turn){earlier, s->rows.at[later - 1].waits_for});
            s->rows.at[later - 1].waits_for = (uint32_t)s->turns.count;
        }
        earlier = later;
    }
    sheaf_member_walk_free(&walk);
}

/* Writes a row after all that it waits for. */
static sheaf_status write_in_turn(sheet *s, uint32_t number, sheaf_error *error)
{
    sheaf_status status = SHEAF_OK;
    if (!s->rows.at[number - 1].taken_up)
        sheaf_vec_push(&s->stack, number);
    while (s->stack.count && !status) {
        row *top = &s->rows.at[s->stack.at[s->stack.count - 1] - 1];
        top->taken_up = true;
        if (top->waits_for) {
            turn next = s->turns.at[top->waits_for - 1];
            top->waits_for = next.next_turn;
            if (!s->rows.at[next.earlier - 1].taken_up)
                sheaf_vec_push(&s->stack, next.earlier);
            else
                s->has_conflict |= !s->rows.at[next.earlier - 1].done;
            continue;
        }
        s->stack.count--;
        top->done = true;
        if (top->selected)
            write_row(s, top->item);
        status = sheaf_output_drain(s->export->output, error);
    }
    return status;
}

sheaf_status sheaf_export_csv(sheaf_export *export, sheaf_error *error)
{
    sheaf_buf *out = &export->output->pending;
    sheaf_buf_put(out, "id,");
    for (size_t column = 0; column < SHEAF_DC_ELEMENT_COUNT; column++)
        sheaf_buf_format(out, "%s,", sheaf_dc_elements[column]);
    sheaf_buf_put(out, "set,parent,file\r\n");

    sheet s = {.export = export};
    sheaf_status status = SHEAF_OK;
    for (sheaf_item item; sheaf_export_next(export, &item, &status, error);) {
        uint32_t number = row_for(&s, item.id);
        s.rows.at[number - 1].selected = !item.deleted;
    }
    for (sheaf_item list = {0};
         sheaf_store_next_list(export->hub.store, list.id, &export->arena, &list);
         sheaf_arena_clear(&export->arena))
        if (!list.aggregation)
            note_turns(&s, list.id);
    for (uint32_t number = 1; number <= s.rows.count && !status; number++)
        status = write_in_turn(&s, number, error);

    if (s.has_conflict)
        sheaf_warn(
            export->reporter,
            "some lists have the same items in different orders, which the rows of one CSV file cannot keep");
    sheaf_table_free(&s.ids);
    sheaf_vec_free(&s.rows);
    sheaf_vec_free(&s.turns);
    sheaf_vec_free(&s.stack);
    sheaf_buf_free(&s.cell);
    return status;
}
