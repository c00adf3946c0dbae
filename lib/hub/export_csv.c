/*
 * CSV with the columns that import reads. The order of rows is the order of members, so a row waits
 * until its earlier siblings have been written.
 */
#include "base/utf8.h"
#include "hub/export.h"
#include "hub/sheet.h"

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
    sheaf_sheet columns;
    sheaf_row values;
    bool has_conflict;
} sheet;

static void write_row(sheet *s, int64_t id)
{
    sheaf_export *export = s->export;
    sheaf_item item;
    sheaf_arena_clear(&export->arena);
    if (!sheaf_store_item(export->hub.store, id, &export->arena, &item))
        return;
    sheaf_hub_row(&export->hub, &item, &s->values);
    sheaf_sheet_write_row(&s->columns, &s->values, &export->output->pending);
}

static uint32_t row_for(sheet *s, int64_t item)
{
    bool added;
    uint32_t number = sheaf_table_add(&s->ids, SHEAF_KEY(item), &added);
    if (added)
        sheaf_vec_push(&s->rows, (row){.item = item});
    return number;
}

/* Make each child of a list wait for the child before it. */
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

/* Write a row, after all the rows that it waits for. */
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
    sheet s = {.export = export};
    sheaf_status status = SHEAF_OK;
    for (sheaf_item item; sheaf_export_next(export, &item, &status, error);) {
        uint32_t number = row_for(&s, item.id);
        s.rows.at[number - 1].selected = sheaf_hub_shows(&export->hub, &item);
        if (s.rows.at[number - 1].selected)
            sheaf_hub_dc(&export->hub, &(sheaf_place){.item = item}, &export->dc);
        sheaf_dc_simplify(&export->dc);
        sheaf_sheet_make_room(&s.columns, &export->dc);
    }
    sheaf_buf_put(&export->output->pending, export->has_bom ? SHEAF_UTF8_BOM : "");
    sheaf_sheet_write_header(&s.columns, &export->output->pending);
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
    sheaf_sheet_free(&s.columns);
    sheaf_row_free(&s.values);
    return status;
}
