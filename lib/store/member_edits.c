/* Changing an item's members. Each step is logged in member_edit, so that it can be undone. */
#include "store/internal.h"

/* Ranks and slots are spaced out, to leave room for inserts. */
enum {
    BLOCK_SIZE = 4096,
    RANK_STEP = 1 << 24,
    SLOT_STEP = 1 << 10
};

static bool same_member(const sheaf_member *stored, const sheaf_member *given)
{
    return stored->child == given->child && sheaf_same(stored->iri, given->iri) &&
           stored->proxy == given->proxy && sheaf_same(stored->proxy_iri, given->proxy_iri) &&
           sheaf_same(stored->title, given->title);
}

static bool has_members(const edit *e, const sheaf_member *members, size_t count)
{
    if (e->after.members != (int64_t)count)
        return false;
    sheaf_member_walk walk = {0};
    sheaf_store_seek_member(e->store, &walk, e->after.id, 1);
    size_t same = 0;
    for (sheaf_member stored; same < count && sheaf_store_next_member(e->store, &walk, &stored) &&
                              same_member(&stored, &members[same]);)
        same++;
    sheaf_member_walk_free(&walk);
    return same == count;
}

/* Notes the children that are in only one of the old list and the new. */
static void note_children(edit *e, const sheaf_member *members, size_t count)
{
    sheaf_table old = {0};
    sheaf_table new = {0};
    DB_EACH (
        row, &e->store->db,
        "SELECT child FROM block JOIN member ON member.block = block.id WHERE block.item = ? AND child IS NOT NULL",
        db_int(e->after.id)) {
        int64_t child = db_column(row, 0);
        sheaf_table_add(&old, SHEAF_KEY(child), NULL);
    }
    for (size_t i = 0; i < count; i++) {
        if (!members[i].child)
            continue;
        sheaf_table_add(&new, SHEAF_KEY(members[i].child), NULL);
        if (!sheaf_table_find(&old, SHEAF_KEY(members[i].child)))
            sheaf_vec_push(&e->children, members[i].child);
    }
    for (uint32_t i = 1; i <= sheaf_table_count(&old); i++)
        if (!sheaf_table_find(&new, sheaf_table_key(&old, i)))
            sheaf_vec_push(&e->children, sheaf_table_id(&old, i));
    sheaf_table_free(&old);
    sheaf_table_free(&new);
}

static void remove_all(const edit *e, int64_t seq)
{
    database *db = &e->store->db;
    db_value item = db_int(e->after.id);
    db_run(
        db,
        "INSERT INTO member_edit (seq, position, added, proxy, child, iri, title)"
        " SELECT ?, 1, 0, proxy, child, iri, title FROM block JOIN member ON member.block = block.id"
        " WHERE block.item = ? ORDER BY rank, slot",
        db_int(seq), item);
    db_run(db, "DELETE FROM member WHERE block IN (SELECT id FROM block WHERE item = ?)", item);
    db_run(db, "DELETE FROM block WHERE item = ?", item);
}

static void append_block(edit *e, int64_t rank, const sheaf_member *members, size_t count)
{
    database *db = &e->store->db;
    db_run(db, "INSERT INTO block (item, rank, size) VALUES (?, ?, ?)", db_int(e->after.id),
           db_int(rank), db_int((int64_t)count));
    int64_t block = sqlite3_last_insert_rowid(db->sqlite);
    for (size_t i = 0; i < count; i++) {
        sheaf_member member = members[i];
        if (!e->after.aggregation && !member.proxy)
            member.proxy = ++e->after.last_proxy;
        db_run(db, "INSERT INTO member VALUES (?, ?, ?, ?, ?, ?, ?)", db_int(block),
               db_int((int64_t)i * SLOT_STEP), db_int(e->after.id), store_proxy_value(&member),
               db_id(member.child), db_text(member.iri), db_text(member.title));
    }
}

void edit_replace_members(edit *e, const sheaf_member *members, size_t count)
{
    if (has_members(e, members, count))
        return;
    int64_t seq = edit_note(e, CHANGE_MEMBERS);
    note_children(e, members, count);
    if (e->after.members)
        remove_all(e, seq);
    for (size_t done = 0; done < count; done += BLOCK_SIZE)
        append_block(e, (int64_t)(done / BLOCK_SIZE) * RANK_STEP, members + done,
                     count - done < BLOCK_SIZE ? count - done : BLOCK_SIZE);
    e->after.members = (int64_t)count;
    if (count)
        db_run(&e->store->db, "INSERT INTO member_edit (seq, position, added) VALUES (?, 1, ?)",
               db_int(seq), db_int((int64_t)count));
}

void edit_remove_child(edit *e, int64_t child)
{
    database *db = &e->store->db;
    for (db_row *row;
         (row = db_select(db, "SELECT proxy, block, slot FROM member WHERE child = ? AND item = ?",
                          db_int(child), db_int(e->after.id)));) {
        sheaf_member member = {.proxy = db_column(row, 0)};
        db_value block = db_int(db_column(row, 1));
        db_value slot = db_int(db_column(row, 2));
        db_done(row);
        db_run(
            db,
            "INSERT INTO member_edit (seq, position, added, proxy, child) VALUES (?, ?, 0, ?, ?)",
            db_int(edit_note(e, CHANGE_MEMBERS)),
            db_int(sheaf_store_member_position(e->store, e->after.id, &member)),
            db_int(member.proxy), db_int(child));
        db_run(db, "DELETE FROM member WHERE block = ? AND slot = ?", block, slot);
        db_run(db, "UPDATE block SET size = size - 1 WHERE id = ?", block);
        db_run(db, "DELETE FROM block WHERE id = ? AND size = 0", block);
        e->after.members--;
    }
}
