/*
 * Taking members out and putting members in. A member's row stays when it goes, so member_edit
 * needs only numbers to tell each step.
 */
#include "base/idmap.h"
#include "store/internal.h"
#include "store/members/blocks.h"

typedef struct {
    edit *e;
    const sheaf_splice *splice;
    block b;
    new_members rows;
    bool leaves_rows;      /* members' rows are pointed to their blocks afterwards, or never */
    bool has_contributor;  /* a new member has a contributor */
    sheaf_numbers touched; /* children that came or went */
    sheaf_idmap was_child; /* for each of those, 1 if it was a child before, else -1 */
} splicing;

static bool is_child(const edit *e, int64_t child)
{
    return db_number(
        &e->store->db,
        "SELECT 1 FROM member INDEXED BY member_by_child WHERE child = ? AND item = ? AND gone IS NULL",
        sheaf_db_int(child), sheaf_db_int(e->after.id));
}

/*
 * Note whether an item was a child before the splice. Call this before the first change to any of
 * its rows, unless `is_known` says that it was.
 */
static void note_child(splicing *s, int64_t child, bool is_known)
{
    int64_t *was_child = sheaf_idmap_at(&s->was_child, child);
    if (*was_child)
        return;
    *was_child = is_known || is_child(s->e, child) ? 1 : -1;
    sheaf_vec_push(&s->touched, child);
}

static void log_step(const splicing *s, int64_t position, int64_t added, int64_t first_new,
                     sheaf_ids removed)
{
    edit *e = s->e;
    db_run(
        &e->store->db, "INSERT INTO member_edit VALUES (NULL, ?, ?, ?, ?, ?, ?, ?, ?, ?)",
        sheaf_db_int(sheaf_edit_note(e, SHEAF_CHANGE_MEMBERS)), sheaf_db_int(e->after.id),
        sheaf_db_int(position), sheaf_db_int(added), sheaf_db_int((int64_t)removed.count),
        sheaf_db_int(s->splice->only_moves), sheaf_db_id(first_new),
        sheaf_db_int(added && s->has_contributor),
        sheaf_db_text(removed.count ? sheaf_store_ids_json(&e->store->unpacked, removed) : NULL));
}

static void retire_rows(splicing *s, sheaf_ids numbers)
{
    database *db = &s->e->store->db;
    db_value item = sheaf_db_int(s->b.item);
    db_value step = sheaf_db_int(sqlite3_last_insert_rowid(db->sqlite));
    for (size_t i = 0; i < numbers.count; i++) {
        int64_t child = db_number(db, "SELECT child FROM member WHERE item = ? AND number = ?",
                                  item, sheaf_db_int(numbers.at[i]));
        if (child)
            note_child(s, child, true);
        db_run(db, "UPDATE member SET block = NULL, gone = ? WHERE item = ? AND number = ?", step,
               item, sheaf_db_int(numbers.at[i]));
    }
}

static void take_out(splicing *s, int64_t position, int64_t count)
{
    sheaf_store *store = s->e->store;
    sheaf_numbers *numbers = &s->b.numbers;
    while (count > 0) {
        int64_t before = sheaf_block_read_at(store, &s->b, position);
        int64_t taken = sheaf_min(count, before + (int64_t)numbers->count + 1 - position);
        if (before < 0 || taken <= 0) {
            sheaf_db_fail(&store->db, "the store is damaged: an item counts its members wrongly");
            return;
        }
        size_t from = (size_t)(position - 1 - before);
        size_t end = from + (size_t)taken;
        log_step(s, position, 0, 0, block_slice(&s->b, from, end));
        if (!s->leaves_rows)
            retire_rows(s, block_slice(&s->b, from, end));
        memmove(numbers->at + from, numbers->at + end,
                (numbers->count - end) * sizeof *numbers->at);
        numbers->count -= (size_t)taken;
        sheaf_block_write(store, &s->b);
        s->e->after.members -= taken;
        count -= taken;
    }
}

static void add_member(splicing *s, sheaf_member *member)
{
    edit *e = s->e;
    if (member->child)
        note_child(s, member->child, false);
    if (member->number && !s->leaves_rows) {
        sheaf_block_adopt(e->store, &s->b, (sheaf_ids){&member->number, 1});
        return;
    }
    if (!member->number) {
        member->number = ++e->after.last_member;
        sheaf_new_members_add(&s->rows, s->b.id, member);
        s->has_contributor |= member->contributor != NULL;
    }
    sheaf_vec_push(&s->b.numbers, member->number);
}

/* Cut the block at hand at a position. The members from there on are moved to `rest`. */
static void open_gap(splicing *s, int64_t position, sheaf_numbers *rest)
{
    sheaf_store *store = s->e->store;
    block *b = &s->b;
    int64_t before = s->e->after.members ? sheaf_block_read_at(store, b, position) : -1;
    if (before >= 0 && b->numbers.count >= BLOCK_SIZE && position <= s->e->after.members) {
        sheaf_block_halve(store, b);
        before = sheaf_block_read_at(store, b, position);
    }
    if (before < 0) {
        b->id = 0;
        sheaf_block_add(store, b);
        return;
    }
    size_t kept = (size_t)sheaf_min(position - 1 - before, (int64_t)b->numbers.count);
    for (size_t i = kept; i < b->numbers.count; i++)
        sheaf_vec_push(rest, b->numbers.at[i]);
    b->numbers.count = kept;
}

static void make_space(splicing *s, size_t count)
{
    if (s->b.numbers.count + count <= BLOCK_SIZE)
        return;
    sheaf_block_write(s->e->store, &s->b);
    sheaf_block_add(s->e->store, &s->b);
}

static void put_in(splicing *s, int64_t position, sheaf_member_feed feed)
{
    edit *e = s->e;
    sheaf_member member;
    if (!feed.next || !feed.next(feed.context, &member))
        return;
    sheaf_numbers rest = {0};
    open_gap(s, position, &rest);
    int64_t first_block = s->b.id;
    int64_t last_member = e->after.last_member;
    int64_t added = 0;
    do {
        make_space(s, 1);
        add_member(s, &member);
        added++;
    } while (!sheaf_db_owner(&e->store->db)->failure.message && feed.next(feed.context, &member));

    make_space(s, rest.count);
    for (size_t i = 0; s->b.id == first_block && i < rest.count; i++)
        sheaf_vec_push(&s->b.numbers, rest.at[i]);
    if (s->b.id != first_block)
        sheaf_block_adopt(e->store, &s->b, (sheaf_ids){rest.at, rest.count});
    sheaf_block_write(e->store, &s->b);
    sheaf_new_members_finish(&s->rows);
    log_step(s, position, added, e->after.last_member > last_member ? last_member + 1 : 0,
             (sheaf_ids){0});
    e->after.members += added;
    sheaf_vec_free(&rest);
}

/*
 * Tell whether the item can have children. When an item is deleted, only the rows of children need
 * to say that they have left it.
 */
static bool may_have_children(const edit *e)
{
    return e->after.space == SHEAF_SPACE_OWN && !sheaf_store_list(e->store, e->after.id, NULL);
}

void sheaf_edit_splice(edit *e, const sheaf_splice *splice)
{
    bool is_reordering = splice->only_moves && splice->removed > BLOCK_SIZE;
    splicing s = {.e = e,
                  .splice = splice,
                  .b.item = e->after.id,
                  .rows = {.db = &e->store->db, .item = e->after.id},
                  .leaves_rows = is_reordering || (e->after.deleted && !may_have_children(e))};
    take_out(&s, splice->from, splice->removed);
    put_in(&s, splice->to, splice->feed);
    if (is_reordering)
        sheaf_blocks_claim_members(e->store, e->after.id);
    for (size_t i = 0; i < s.touched.count; i++)
        if (is_child(e, s.touched.at[i]) != (sheaf_idmap_get(&s.was_child, s.touched.at[i]) > 0))
            sheaf_vec_push(&e->affected, s.touched.at[i]);
    sheaf_vec_free(&s.b.numbers);
    sheaf_vec_free(&s.touched);
    sheaf_idmap_free(&s.was_child);
}
