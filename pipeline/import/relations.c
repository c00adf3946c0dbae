#include "pipeline/import/relations.h"

#include "base/file.h"
#include "pipeline/import/member_order.h"
#include "store/items/withheld.h"

#include <errno.h>
#include <stdlib.h>

enum {
    LONG_LIST = 100 * 1000
};

/* The start of a row in the temporary file. Each relation follows as a kind and three strings. */
typedef struct {
    int64_t item;
    uint32_t replaces, size;
} row_head;

/* The rows that name one parent, as a linked list through `next`. Nodes count from 1. */
typedef struct {
    uint32_t first, last;
} child_list;

struct import_pending_relations {
    import_run *run;
    FILE *spool;
    sheaf_buf bytes;
    sheaf_arena arena;
    import_member_order order;
    sheaf_numbers parents; /* the parents that rows name, and those that their items had before */
    sheaf_idmap parent_index; /* by parent id: its index in `parents` and `child_lists`, plus one */
    SHEAF_VEC(child_list) child_lists;
    sheaf_numbers children;   /* by node: the child's id */
    SHEAF_VEC(uint32_t) next; /* by node: the next node, or 0 */
    /* Items whose new members seemed to form a cycle. They are tried again after all others. */
    sheaf_table to_retry;
    bool is_second_try;
};

static sheaf_status spool_failed(sheaf_error *error)
{
    return sheaf_fail(error, SHEAF_IO,
                      "cannot keep the rows' parents and files in a temporary file: %s",
                      strerror(errno));
}

sheaf_status sheaf_import_add_relations(import_run *run, int64_t item,
                                        const import_relations *relations, sheaf_error *error)
{
    if (!run->pending) {
        run->pending = sheaf_alloc(sizeof *run->pending);
        *run->pending = (import_pending_relations){.run = run, .order.store = run->store};
    }
    import_pending_relations *pending = run->pending;
    if (!pending->spool && sheaf_temp_open(&pending->spool, error))
        return SHEAF_IO;
    sheaf_buf_clear(&pending->bytes);
    for (const import_relation *relation = relations->list.at;
         relation < relations->list.at + relations->list.count; relation++) {
        const char *texts[] = {relation->name, relation->title, relation->contributor};
        sheaf_buf_char(&pending->bytes, (char)relation->kind);
        for (size_t i = 0; i < SHEAF_COUNT(texts); i++) {
            sheaf_buf_put(&pending->bytes, texts[i] ? texts[i] : "");
            sheaf_buf_char(&pending->bytes, '\0');
        }
    }
    fwrite(&(row_head){item, relations->replaces, (uint32_t)pending->bytes.size}, sizeof(row_head),
           1, pending->spool);
    fwrite(sheaf_buf_text(&pending->bytes), 1, pending->bytes.size, pending->spool);
    return ferror(pending->spool) ? spool_failed(error) : SHEAF_OK;
}

static bool next_relation(sheaf_str *rest, import_relation *relation)
{
    if (!rest->size)
        return false;
    relation->kind = (import_relation_kind)*rest->at;
    *rest = sheaf_str_from(*rest, 1);
    const char **texts[] = {&relation->name, &relation->title, &relation->contributor};
    for (size_t i = 0; i < SHEAF_COUNT(texts); i++) {
        *texts[i] = !i || *rest->at ? rest->at : NULL;
        *rest = sheaf_str_from(*rest, strlen(rest->at) + 1);
    }
    return true;
}

/*
 * Handle a faulty relation, for the reason in `error`. The row is already stored, so only the
 * relation is set aside.
 */
static sheaf_status relation_fault(import_pending_relations *pending, int64_t row, const char *name,
                                   sheaf_error *error)
{
    sheaf_item item = {.key = ""};
    sheaf_store_item(pending->run->store, row, &pending->arena, &item);
    return sheaf_import_fault_of(pending->run, row,
                                 (import_faulty_input){item.key, sheaf_str_of(name)}, error);
}

static child_list *child_list_for(import_pending_relations *pending, int64_t parent)
{
    int64_t *place = sheaf_idmap_at(&pending->parent_index, parent);
    if (!*place) {
        sheaf_vec_push(&pending->parents, parent);
        sheaf_vec_push(&pending->child_lists, (child_list){0});
        *place = (int64_t)pending->child_lists.count;
    }
    return &pending->child_lists.at[*place - 1];
}

/* Return why an item cannot be a row's parent, and perhaps set `*hint`. Returns NULL if it can. */
static const char *why_not_parent(const import_pending_relations *pending, int64_t row,
                                  const sheaf_item *parent, sheaf_hint *hint)
{
    const import_run *run = pending->run;
    if (!parent->id || parent->deleted)
        return "is the id of no row and of no item in the store";
    if (sheaf_store_list(run->store, parent->id, NULL)) {
        *hint = SHEAF_HINT_ADD_TO_LIST;
        return "is a person's list";
    }
    if (run->options.syncs && !sheaf_import_sighting_of(run, parent->id).part &&
        !sheaf_table_find(&run->faulty_ids, sheaf_str_of(parent->key)) &&
        parent->source == run->parts.at[sheaf_import_sighting_of(run, row).part - 1].source->id) {
        *hint = SHEAF_HINT_SYNC_DELETES_IT;
        return "has no row";
    }
    return NULL;
}

static bool is_withheld(import_pending_relations *pending, int64_t id)
{
    sheaf_item item;
    return id && sheaf_store_withholds_any(pending->run->store) &&
           sheaf_store_item(pending->run->store, id, &pending->arena, &item) &&
           sheaf_item_is_hidden(&item) && !item.deleted;
}

/*
 * Tell whether the current row names all of the item's former parents except withheld ones, as a
 * row from an export does. If so, warn that the item stays in its withheld parent.
 */
static bool names_only_public_parents(import_pending_relations *pending, int64_t row,
                                      sheaf_ids former)
{
    size_t withheld = 0;
    for (size_t i = 0; i < former.count; i++)
        withheld += is_withheld(pending, former.at[i]);
    size_t named = 0;
    sheaf_str rest = sheaf_buf_str(&pending->bytes);
    for (import_relation relation; withheld && next_relation(&rest, &relation);
         named += relation.kind == IMPORT_PARENT) {
        sheaf_item parent = {0};
        if (relation.kind == IMPORT_PARENT &&
            (!sheaf_store_item_keyed(pending->run->store, SHEAF_SPACE_OWN, relation.name,
                                     &pending->arena, &parent) ||
             sheaf_item_is_hidden(&parent) || !sheaf_ids_have(former, parent.id)))
            return false;
    }
    if (!withheld || named + withheld != former.count)
        return false;
    import_sighting sighting = sheaf_import_sighting_of(pending->run, row);
    sheaf_import_warn_once(
        pending->run, "withheld parent", SHEAF_NO_HINT,
        "%s:%u: the item stays in its withheld parent, which the row does not name",
        pending->run->parts.at[sighting.part - 1].name, sighting.line);
    return true;
}

/*
 * Add a row's item to the wanted children of each parent that the row names. Its former parents are
 * noted too, so that it is removed from those.
 */
static sheaf_status link_to_parents(import_pending_relations *pending, int64_t row,
                                    sheaf_error *error)
{
    sheaf_store *store = pending->run->store;
    sheaf_ids former = sheaf_store_parents(store, row, &pending->arena);
    bool keeps_withheld = names_only_public_parents(pending, row, former);
    for (size_t i = 0; i < former.count; i++)
        if (!keeps_withheld || !is_withheld(pending, former.at[i]))
            child_list_for(pending, former.at[i]);
    sheaf_status status = SHEAF_OK;
    sheaf_str rest = sheaf_buf_str(&pending->bytes);
    for (import_relation relation; !status && next_relation(&rest, &relation);) {
        if (relation.kind != IMPORT_PARENT)
            continue;
        sheaf_item parent = {0};
        sheaf_store_item_keyed(store, SHEAF_SPACE_OWN, relation.name, &pending->arena, &parent);
        sheaf_hint hint = SHEAF_NO_HINT;
        const char *reason = why_not_parent(pending, row, &parent, &hint);
        if (reason) {
            sheaf_error_set(error, "the parent \"%s\" %s", relation.name, reason);
            error->hint = hint;
            if (sheaf_table_find(&pending->run->faulty_ids, sheaf_str_of(relation.name)))
                sheaf_import_is_blocked_by_list(pending->run, &parent);
            status = relation_fault(pending, row, relation.name, error);
            continue;
        }
        child_list *c = child_list_for(pending, parent.id);
        sheaf_vec_push(&pending->children, row);
        sheaf_vec_push(&pending->next, 0);
        *(c->last ? &pending->next.at[c->last - 1] : &c->first) = (uint32_t)pending->next.count;
        c->last = (uint32_t)pending->next.count;
    }
    return status;
}

/* Turn a relation into a member. Returns false if it names an item that is not in the store. */
static bool member_for(import_pending_relations *pending, import_relation relation,
                       sheaf_member *member)
{
    const sheaf_hub *hub = &pending->run->hub;
    sheaf_item item = {0};
    sheaf_error ignored = {0};
    *member = (sheaf_member){.title = relation.title, .contributor = relation.contributor};
    if (relation.kind == IMPORT_CHILD &&
        sheaf_store_item_keyed(hub->store, SHEAF_SPACE_OWN, relation.name, &pending->arena,
                               &item) &&
        !item.deleted)
        member->child = item.id;
    else if (relation.kind == IMPORT_LINK
                 ? sheaf_store_resolve(hub->store, relation.name, &pending->arena, &item)
                 : relation.kind == IMPORT_FILE && sheaf_after(relation.name, hub->base_url) &&
                       !sheaf_hub_find(hub, relation.name, 0, &pending->arena, &item, &ignored) &&
                       !item.aggregation)
        member->link = item.id;
    else if (relation.kind >= IMPORT_IRI)
        member->iri = relation.name;
    sheaf_error_clear(&ignored);
    return member->iri || sheaf_member_item(member);
}

/*
 * Give an item the wanted members in `pending->order`. A member that still forms a cycle on the
 * second try is a fault of the row that named the relation.
 */
static sheaf_status store_members(import_pending_relations *pending, int64_t id,
                                  import_replaced_members replaced, sheaf_error *error)
{
    sheaf_item item;
    if (!sheaf_store_item(pending->run->store, id, &pending->arena, &item))
        return sheaf_store_check(pending->run->store, error);
    /* A very long list needs the memory more than the store's page cache does. */
    if (item.members + (int64_t)pending->order.wanted.count > LONG_LIST)
        sheaf_store_widen_cache(pending->run->store, false);
    sheaf_status status = sheaf_import_member_order_apply(&pending->order, &item, replaced, error);
    const sheaf_numbers *refused = &pending->order.refused;
    if (refused->count && !pending->is_second_try)
        sheaf_table_add(&pending->to_retry, SHEAF_KEY(id), NULL);
    for (size_t i = 0; pending->is_second_try && i < refused->count && !status; i++) {
        sheaf_item member = {.key = ""};
        sheaf_store_item(pending->run->store, refused->at[i], &pending->arena, &member);
        bool is_said_by_child = replaced.which == IMPORT_CHILDREN;
        sheaf_error_set(error, "the %s form a cycle: under \"%s\", \"%s\" would contain itself",
                        is_said_by_child ? "parents" : "members", item.key, member.key);
        status = is_said_by_child ? relation_fault(pending, member.id, item.key, error)
                                  : relation_fault(pending, id, member.key, error);
    }
    return status;
}

/* Tell whether the current row names a withheld member, as only an export of originals does. */
static bool names_withheld_member(import_pending_relations *pending)
{
    sheaf_str rest = sheaf_buf_str(&pending->bytes);
    sheaf_member member;
    for (import_relation relation; next_relation(&rest, &relation);
         sheaf_arena_clear(&pending->arena))
        if (relation.kind != IMPORT_PARENT && member_for(pending, relation, &member) &&
            is_withheld(pending, sheaf_member_item(&member)))
            return true;
    return false;
}

/*
 * Advance `walk` past the next member that is not withheld, and add the withheld members before it
 * to the wanted members. Returns false at the end of the walk.
 */
static bool keep_withheld_members(import_pending_relations *pending, sheaf_member_walk *walk,
                                  row_head row)
{
    for (sheaf_member member; sheaf_store_next_member(pending->run->store, walk, &member);) {
        if (member.child && !(row.replaces & IMPORT_REPLACES_MEMBERS))
            continue;
        if (!is_withheld(pending, sheaf_member_item(&member)))
            return true;
        sheaf_import_member_order_want(&pending->order,
                                       &(sheaf_member){.child = member.child,
                                                       .link = member.link,
                                                       .title = member.title,
                                                       .contributor = member.contributor});
    }
    return false;
}

/*
 * Give a row's item the members or files that the row names. An export leaves withheld members out,
 * so a row that names none of them does not remove them.
 */
static sheaf_status give_members(import_pending_relations *pending, row_head row,
                                 sheaf_error *error)
{
    sheaf_import_member_order_begin(&pending->order);
    bool keeps_withheld =
        sheaf_store_withholds_any(pending->run->store) && !names_withheld_member(pending);
    sheaf_member_walk walk = {0};
    if (keeps_withheld)
        sheaf_store_seek_member(pending->run->store, &walk, row.item, 1);
    sheaf_str rest = sheaf_buf_str(&pending->bytes);
    for (import_relation relation; next_relation(&rest, &relation);
         sheaf_arena_clear(&pending->arena)) {
        sheaf_member member;
        sheaf_item item;
        if (relation.kind == IMPORT_PARENT)
            continue;
        if (keeps_withheld)
            keep_withheld_members(pending, &walk, row);
        if (member_for(pending, relation, &member))
            sheaf_import_member_order_want(&pending->order, &member);
        else if (!pending->is_second_try &&
                 sheaf_store_item(pending->run->store, row.item, &pending->arena, &item))
            sheaf_warn(pending->run->options.reporter,
                       "%s: the member %s of %s is left out, since there is no such item here",
                       pending->run->operand, relation.name, item.key);
    }
    while (keeps_withheld && keep_withheld_members(pending, &walk, row))
        ;
    sheaf_member_walk_free(&walk);
    return store_members(pending, row.item,
                         (import_replaced_members){.which = row.replaces & IMPORT_REPLACES_MEMBERS
                                                                ? IMPORT_ALL_MEMBERS
                                                                : IMPORT_FILES},
                         error);
}

static bool is_due(const import_pending_relations *pending, int64_t item)
{
    return !pending->is_second_try || sheaf_table_find(&pending->to_retry, SHEAF_KEY(item));
}

static sheaf_status read_rows(import_pending_relations *pending, sheaf_error *error)
{
    sheaf_status status = fflush(pending->spool) == 0 && fseek(pending->spool, 0, SEEK_SET) == 0
                              ? SHEAF_OK
                              : spool_failed(error);
    for (row_head row; !status && fread(&row, sizeof row, 1, pending->spool) == 1;
         sheaf_arena_clear(&pending->arena)) {
        sheaf_buf_clear(&pending->bytes);
        if (fread(sheaf_buf_extend(&pending->bytes, row.size), 1, row.size, pending->spool) !=
            row.size)
            return spool_failed(error);
        if (row.replaces & IMPORT_REPLACES_PARENTS && !pending->is_second_try)
            status = link_to_parents(pending, row.item, error);
        if (!status && row.replaces & (IMPORT_REPLACES_FILES | IMPORT_REPLACES_MEMBERS) &&
            is_due(pending, row.item))
            status = give_members(pending, row, error);
    }
    return !status && ferror(pending->spool) ? spool_failed(error) : status;
}

/*
 * Tell whether a child has a row that gives its parents. Only such children are replaced, so
 * importing a few corrected rows leaves the rest of a long list as it was.
 */
static bool row_gives_parents(const void *run, int64_t child)
{
    return sheaf_import_has_row(run, child) && sheaf_import_sighting_of(run, child).has_parents;
}

static sheaf_status give_children(import_pending_relations *pending, sheaf_error *error)
{
    sheaf_status status = SHEAF_OK;
    for (size_t i = 0; i < pending->parents.count && !status;
         i++, sheaf_arena_clear(&pending->arena)) {
        if (!is_due(pending, pending->parents.at[i]))
            continue;
        sheaf_import_member_order_begin(&pending->order);
        for (uint32_t node = pending->child_lists.at[i].first; node;
             node = pending->next.at[node - 1])
            sheaf_import_member_order_want(
                &pending->order, &(sheaf_member){.child = pending->children.at[node - 1]});
        status = store_members(
            pending, pending->parents.at[i],
            (import_replaced_members){IMPORT_CHILDREN, row_gives_parents, pending->run}, error);
    }
    return status;
}

sheaf_status sheaf_import_store_pending_relations(import_run *run, sheaf_error *error)
{
    import_pending_relations *pending = run->pending;
    sheaf_status status = SHEAF_OK;
    for (int tries = 0;
         pending && !status && tries < 1 + (sheaf_table_count(&pending->to_retry) > 0); tries++) {
        pending->is_second_try = tries > 0;
        status = read_rows(pending, error);
        if (!status)
            status = give_children(pending, error);
    }
    sheaf_import_free_pending_relations(run);
    return status;
}

void sheaf_import_free_pending_relations(import_run *run)
{
    import_pending_relations *pending = run->pending;
    if (!pending)
        return;
    if (pending->spool)
        fclose(pending->spool);
    sheaf_buf_free(&pending->bytes);
    sheaf_arena_free(&pending->arena);
    sheaf_import_member_order_free(&pending->order);
    sheaf_vec_free(&pending->parents);
    sheaf_idmap_free(&pending->parent_index);
    sheaf_vec_free(&pending->child_lists);
    sheaf_vec_free(&pending->children);
    sheaf_vec_free(&pending->next);
    sheaf_table_free(&pending->to_retry);
    free(pending);
    run->pending = NULL;
}
