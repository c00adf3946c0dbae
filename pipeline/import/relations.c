#include "pipeline/import/relations.h"

#include "base/file.h"
#include "pipeline/import/member_order.h"
#include "store/items/withheld.h"

#include <errno.h>
#include <stdlib.h>

enum {
    LONG_LIST = 100 * 1000
};

/* How a row starts in the temporary file. Each tie follows as its kind and three strings. */
typedef struct {
    int64_t item;
    uint32_t says, size;
} row_head;

/* The rows that name one parent form a chain. Links count from 1. */
typedef struct {
    uint32_t first, last;
} chain;

struct import_pending_relations {
    import_run *run;
    FILE *spool;
    sheaf_buf bytes;
    sheaf_arena arena;
    import_member_order order;
    sheaf_numbers parents; /* that rows name, or that their items had */
    sheaf_idmap chain_of;  /* by parent: its place in those, plus one */
    SHEAF_VEC(chain) chains;
    sheaf_numbers children;   /* by link */
    SHEAF_VEC(uint32_t) next; /* likewise */
    /* What seems to close a cycle is tried again, after all else has been moved. */
    sheaf_table doubtful;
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
    import_pending_relations *f = run->pending;
    if (!f->spool && sheaf_temp_open(&f->spool, error))
        return SHEAF_IO;
    sheaf_buf_clear(&f->bytes);
    for (const import_relation *relation = relations->list.at;
         relation < relations->list.at + relations->list.count; relation++) {
        const char *texts[] = {relation->name, relation->title, relation->contributor};
        sheaf_buf_char(&f->bytes, (char)relation->kind);
        for (size_t i = 0; i < SHEAF_COUNT(texts); i++) {
            sheaf_buf_put(&f->bytes, texts[i] ? texts[i] : "");
            sheaf_buf_char(&f->bytes, '\0');
        }
    }
    fwrite(&(row_head){item, relations->says, (uint32_t)f->bytes.size}, sizeof(row_head), 1,
           f->spool);
    fwrite(sheaf_buf_text(&f->bytes), 1, f->bytes.size, f->spool);
    return ferror(f->spool) ? spool_failed(error) : SHEAF_OK;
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

/* The row has gone in, so only the tie is set aside. The reason is in `error`. */
static sheaf_status fault(import_pending_relations *f, int64_t row, const char *name,
                          sheaf_error *error)
{
    sheaf_item item = {.key = ""};
    sheaf_store_item(f->run->store, row, &f->arena, &item);
    return sheaf_import_fault_of(f->run, row, (import_faulty_input){item.key, sheaf_str_of(name)},
                                 error);
}

static chain *chain_for(import_pending_relations *f, int64_t parent)
{
    int64_t *place = sheaf_idmap_at(&f->chain_of, parent);
    if (!*place) {
        sheaf_vec_push(&f->parents, parent);
        sheaf_vec_push(&f->chains, (chain){0});
        *place = (int64_t)f->chains.count;
    }
    return &f->chains.at[*place - 1];
}

/* Say why an item cannot be a row's parent, and perhaps set a hint. Returns NULL if it can. */
static const char *objection_to(const import_pending_relations *f, int64_t row,
                                const sheaf_item *parent, sheaf_hint *hint)
{
    const import_run *run = f->run;
    if (!parent->id || parent->deleted)
        return "is the id of no row and of no item in the store";
    if (sheaf_store_list(run->store, parent->id, NULL)) {
        *hint = SHEAF_HINT_ADD_TO_LIST;
        return "is a person's list";
    }
    if (run->options.syncs && !sheaf_import_sighting_of(run, parent->id).part &&
        !sheaf_table_find(&run->faulty_ids, sheaf_str_of(parent->key)) &&
        parent->source ==
            run->parts.at[sheaf_import_sighting_of(run, row).part - 1].intake->source) {
        *hint = SHEAF_HINT_SYNC_DELETES_IT;
        return "has no row";
    }
    return NULL;
}

static bool is_withheld(import_pending_relations *f, int64_t id)
{
    sheaf_item item;
    return id && sheaf_store_withholds_any(f->run->store) &&
           sheaf_store_item(f->run->store, id, &f->arena, &item) && sheaf_item_is_hidden(&item) &&
           !item.deleted;
}

/* Tell whether the row at hand is as an export has it, which does not name a withheld parent. */
static bool names_only_public_parents(import_pending_relations *f, int64_t row, sheaf_ids former)
{
    size_t withheld = 0;
    for (size_t i = 0; i < former.count; i++)
        withheld += is_withheld(f, former.at[i]);
    size_t named = 0;
    sheaf_str rest = sheaf_buf_str(&f->bytes);
    for (import_relation relation; withheld && next_relation(&rest, &relation);
         named += relation.kind == IMPORT_PARENT) {
        sheaf_item parent = {0};
        if (relation.kind == IMPORT_PARENT &&
            (!sheaf_store_item_keyed(f->run->store, SHEAF_SPACE_OWN, relation.name, &f->arena,
                                     &parent) ||
             sheaf_item_is_hidden(&parent) || !sheaf_ids_have(former, parent.id)))
            return false;
    }
    if (!withheld || named + withheld != former.count)
        return false;
    import_sighting sighting = sheaf_import_sighting_of(f->run, row);
    sheaf_import_warn_once(
        f->run, "withheld parent", SHEAF_NO_HINT,
        "%s:%u: the item stays in its withheld parent, which the row does not name",
        f->run->parts.at[sighting.part - 1].name, sighting.line);
    return true;
}

static sheaf_status link_to_parents(import_pending_relations *f, int64_t row, sheaf_error *error)
{
    sheaf_store *store = f->run->store;
    sheaf_ids former = sheaf_store_parents(store, row, &f->arena);
    bool keeps_withheld = names_only_public_parents(f, row, former);
    for (size_t i = 0; i < former.count; i++)
        if (!keeps_withheld || !is_withheld(f, former.at[i]))
            chain_for(f, former.at[i]);
    sheaf_status status = SHEAF_OK;
    sheaf_str rest = sheaf_buf_str(&f->bytes);
    for (import_relation relation; !status && next_relation(&rest, &relation);) {
        if (relation.kind != IMPORT_PARENT)
            continue;
        sheaf_item parent = {0};
        sheaf_store_item_keyed(store, SHEAF_SPACE_OWN, relation.name, &f->arena, &parent);
        sheaf_hint hint = SHEAF_NO_HINT;
        const char *objection = objection_to(f, row, &parent, &hint);
        if (objection) {
            sheaf_error_set(error, "the parent \"%s\" %s", relation.name, objection);
            error->hint = hint;
            if (sheaf_table_find(&f->run->faulty_ids, sheaf_str_of(relation.name)))
                sheaf_import_is_blocked_by_list(f->run, &parent);
            status = fault(f, row, relation.name, error);
            continue;
        }
        chain *c = chain_for(f, parent.id);
        sheaf_vec_push(&f->children, row);
        sheaf_vec_push(&f->next, 0);
        *(c->last ? &f->next.at[c->last - 1] : &c->first) = (uint32_t)f->next.count;
        c->last = (uint32_t)f->next.count;
    }
    return status;
}

/* False when the tie names an item that is not here. */
static bool member_for(import_pending_relations *f, import_relation relation, sheaf_member *member)
{
    const sheaf_hub *hub = &f->run->hub;
    sheaf_item item = {0};
    sheaf_error ignored = {0};
    *member = (sheaf_member){.title = relation.title, .contributor = relation.contributor};
    if (relation.kind == IMPORT_CHILD &&
        sheaf_store_item_keyed(hub->store, SHEAF_SPACE_OWN, relation.name, &f->arena, &item) &&
        !item.deleted)
        member->child = item.id;
    else if (relation.kind == IMPORT_LINK
                 ? sheaf_store_resolve(hub->store, relation.name, &f->arena, &item)
                 : relation.kind == IMPORT_FILE && sheaf_after(relation.name, hub->base_url) &&
                       !sheaf_hub_find(hub, relation.name, 0, &f->arena, &item, &ignored) &&
                       !item.aggregation)
        member->link = item.id;
    else if (relation.kind >= IMPORT_IRI)
        member->iri = relation.name;
    sheaf_error_clear(&ignored);
    return member->iri || sheaf_member_item(member);
}

/* Gives an item the members that the lineup wants. A cycle is the fault of the row that says so. */
static sheaf_status apply(import_pending_relations *f, int64_t id, import_replaced_members replaced,
                          sheaf_error *error)
{
    sheaf_item item;
    if (!sheaf_store_item(f->run->store, id, &f->arena, &item))
        return sheaf_store_check(f->run->store, error);
    /* A very long list needs the memory more than the cache does. */
    if (item.members + (int64_t)f->order.wanted.count > LONG_LIST)
        sheaf_store_widen_cache(f->run->store, false);
    sheaf_status status = sheaf_import_member_order_apply(&f->order, &item, replaced, error);
    const sheaf_numbers *refused = &f->order.refused;
    if (refused->count && !f->is_second_try)
        sheaf_table_add(&f->doubtful, SHEAF_KEY(id), NULL);
    for (size_t i = 0; f->is_second_try && i < refused->count && !status; i++) {
        sheaf_item member = {.key = ""};
        sheaf_store_item(f->run->store, refused->at[i], &f->arena, &member);
        bool is_said_by_child = replaced.scope == IMPORT_CHILDREN;
        sheaf_error_set(error, "the %s form a cycle: under \"%s\", \"%s\" would contain itself",
                        is_said_by_child ? "parents" : "members", item.key, member.key);
        status = is_said_by_child ? fault(f, member.id, item.key, error)
                                  : fault(f, id, member.key, error);
    }
    return status;
}

/* Tell whether the row at hand names a withheld member, as only an export of originals does. */
static bool names_withheld_member(import_pending_relations *f)
{
    sheaf_str rest = sheaf_buf_str(&f->bytes);
    sheaf_member member;
    for (import_relation relation; next_relation(&rest, &relation); sheaf_arena_clear(&f->arena))
        if (relation.kind != IMPORT_PARENT && member_for(f, relation, &member) &&
            is_withheld(f, sheaf_member_item(&member)))
            return true;
    return false;
}

/*
 * Want the withheld members that come next in a walk, and pass over one that is public, if there is
 * one.
 */
static bool keep_withheld_members(import_pending_relations *f, sheaf_member_walk *walk,
                                  row_head row)
{
    for (sheaf_member member; sheaf_store_next_member(f->run->store, walk, &member);) {
        if (member.child && !(row.says & IMPORT_SAYS_MEMBERS))
            continue;
        if (!is_withheld(f, sheaf_member_item(&member)))
            return true;
        sheaf_import_member_order_want(&f->order,
                                       &(sheaf_member){.child = member.child,
                                                       .link = member.link,
                                                       .title = member.title,
                                                       .contributor = member.contributor});
    }
    return false;
}

/* An export leaves withheld members out, so a row that names none of them does not remove them. */
static sheaf_status give_members(import_pending_relations *f, row_head row, sheaf_error *error)
{
    sheaf_import_member_order_begin(&f->order);
    bool keeps_withheld = sheaf_store_withholds_any(f->run->store) && !names_withheld_member(f);
    sheaf_member_walk walk = {0};
    if (keeps_withheld)
        sheaf_store_seek_member(f->run->store, &walk, row.item, 1);
    sheaf_str rest = sheaf_buf_str(&f->bytes);
    for (import_relation relation; next_relation(&rest, &relation); sheaf_arena_clear(&f->arena)) {
        sheaf_member member;
        sheaf_item item;
        if (relation.kind == IMPORT_PARENT)
            continue;
        if (keeps_withheld)
            keep_withheld_members(f, &walk, row);
        if (member_for(f, relation, &member))
            sheaf_import_member_order_want(&f->order, &member);
        else if (!f->is_second_try && sheaf_store_item(f->run->store, row.item, &f->arena, &item))
            sheaf_warn(f->run->options.reporter,
                       "%s: the member %s of %s is left out, since there is no such item here",
                       f->run->operand, relation.name, item.key);
    }
    while (keeps_withheld && keep_withheld_members(f, &walk, row))
        ;
    sheaf_member_walk_free(&walk);
    return apply(f, row.item,
                 (import_replaced_members){
                     .scope = row.says & IMPORT_SAYS_MEMBERS ? IMPORT_ALL_MEMBERS : IMPORT_FILES},
                 error);
}

static bool is_due(const import_pending_relations *f, int64_t item)
{
    return !f->is_second_try || sheaf_table_find(&f->doubtful, SHEAF_KEY(item));
}

static sheaf_status read_rows(import_pending_relations *f, sheaf_error *error)
{
    sheaf_status status =
        fflush(f->spool) == 0 && fseek(f->spool, 0, SEEK_SET) == 0 ? SHEAF_OK : spool_failed(error);
    for (row_head row; !status && fread(&row, sizeof row, 1, f->spool) == 1;
         sheaf_arena_clear(&f->arena)) {
        sheaf_buf_clear(&f->bytes);
        if (fread(sheaf_buf_extend(&f->bytes, row.size), 1, row.size, f->spool) != row.size)
            return spool_failed(error);
        if (row.says & IMPORT_SAYS_PARENTS && !f->is_second_try)
            status = link_to_parents(f, row.item, error);
        if (!status && row.says & (IMPORT_SAYS_FILES | IMPORT_SAYS_MEMBERS) && is_due(f, row.item))
            status = give_members(f, row, error);
    }
    return !status && ferror(f->spool) ? spool_failed(error) : status;
}

/* Other children stay where they are, so a few corrected rows leave a long list as it was. */
static bool has_said_parents(const void *run, int64_t child)
{
    return sheaf_import_has_row(run, child) && sheaf_import_sighting_of(run, child).has_parents;
}

static sheaf_status give_children(import_pending_relations *f, sheaf_error *error)
{
    sheaf_status status = SHEAF_OK;
    for (size_t i = 0; i < f->parents.count && !status; i++, sheaf_arena_clear(&f->arena)) {
        if (!is_due(f, f->parents.at[i]))
            continue;
        sheaf_import_member_order_begin(&f->order);
        for (uint32_t link = f->chains.at[i].first; link; link = f->next.at[link - 1])
            sheaf_import_member_order_want(&f->order,
                                           &(sheaf_member){.child = f->children.at[link - 1]});
        status = apply(f, f->parents.at[i],
                       (import_replaced_members){IMPORT_CHILDREN, has_said_parents, f->run}, error);
    }
    return status;
}

sheaf_status sheaf_import_settle_pending_relations(import_run *run, sheaf_error *error)
{
    import_pending_relations *f = run->pending;
    sheaf_status status = SHEAF_OK;
    for (int tries = 0; f && !status && tries < 1 + (sheaf_table_count(&f->doubtful) > 0);
         tries++) {
        f->is_second_try = tries > 0;
        status = read_rows(f, error);
        if (!status)
            status = give_children(f, error);
    }
    sheaf_import_free_pending_relations(run);
    return status;
}

void sheaf_import_free_pending_relations(import_run *run)
{
    import_pending_relations *f = run->pending;
    if (!f)
        return;
    if (f->spool)
        fclose(f->spool);
    sheaf_buf_free(&f->bytes);
    sheaf_arena_free(&f->arena);
    sheaf_import_member_order_free(&f->order);
    sheaf_vec_free(&f->parents);
    sheaf_idmap_free(&f->chain_of);
    sheaf_vec_free(&f->chains);
    sheaf_vec_free(&f->children);
    sheaf_vec_free(&f->next);
    sheaf_table_free(&f->doubtful);
    free(f);
    run->pending = NULL;
}
