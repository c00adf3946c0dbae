/* Working out the splices that give an item the members that it is to have. */
#include "store/internal.h"

/* Tell whether a given member equals a stored one. A remote map's members come without numbers. */
static bool same_member(const edit *e, const sheaf_member *stored, const sheaf_member *given)
{
    return (stored->number == given->number || e->after.space != SHEAF_SPACE_OWN) &&
           stored->child == given->child && stored->link == given->link &&
           sheaf_same(stored->iri, given->iri) && sheaf_same(stored->proxy_iri, given->proxy_iri) &&
           sheaf_same(stored->title, given->title) &&
           sheaf_same(stored->contributor, given->contributor);
}

typedef struct {
    const sheaf_member *at;
    int64_t count;
} member_run;

/*
 * Compare a run with the members from `position` on. Returns how many agree at its start, or
 * without `at_start` at its end.
 */
static int64_t count_same(const edit *e, int64_t position, member_run run, bool at_start)
{
    sheaf_member_walk walk = {0};
    sheaf_store_seek_member(e->store, &walk, e->after.id, position);
    int64_t same = 0;
    sheaf_member stored;
    for (int64_t i = 0; i < run.count && sheaf_store_next_member(e->store, &walk, &stored); i++) {
        if (same_member(e, &stored, &run.at[i]))
            same++;
        else if (at_start)
            break;
        else
            same = 0;
    }
    sheaf_member_walk_free(&walk);
    return same;
}

static bool next_of_run(void *context, sheaf_member *member)
{
    member_run *run = context;
    if (!run->count)
        return false;
    *member = *run->at++;
    run->count--;
    return true;
}

void sheaf_edit_replace_members(edit *e, const sheaf_member *members, size_t count)
{
    member_run new = {members, (int64_t)count};
    int64_t old = e->after.members;
    int64_t shared = sheaf_min(old, new.count);
    int64_t head = shared ? count_same(e, 1, (member_run){members, shared}, true) : 0;
    shared -= head;
    int64_t tail = shared ? count_same(e, old - shared + 1,
                                       (member_run){members + new.count - shared, shared}, false)
                          : 0;
    new = (member_run){head ? members + head : members, new.count - head - tail};
    if (new.count || old > head + tail)
        sheaf_edit_splice(e, &(sheaf_splice){.from = head + 1,
                                             .removed = old - head - tail,
                                             .to = head + 1,
                                             .feed = {next_of_run, &new}});
}

void sheaf_edit_remove_child(edit *e, int64_t child)
{
    sheaf_numbers places = {0};
    DB_EACH (
        row, &e->store->db,
        "SELECT number FROM member INDEXED BY member_by_child WHERE child = ? AND item = ? AND gone IS NULL",
        sheaf_db_int(child), sheaf_db_int(e->after.id))
        sheaf_vec_push(&places, sheaf_db_column(row, 0));
    sheaf_store_member_positions(e->store, e->after.id, &places);
    size_t affected = e->affected.count;
    while (places.count)
        sheaf_edit_splice(e, &(sheaf_splice){.from = places.at[--places.count], .removed = 1});
    e->affected.count = affected; /* the child is in the middle of its own edit */
    sheaf_vec_free(&places);
}
