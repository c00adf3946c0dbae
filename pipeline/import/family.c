#include "pipeline/import/family.h"

#include "base/file.h"
#include "pipeline/import/lineup.h"
#include "store/withheld.h"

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

struct import_family {
    import_job *job;
    FILE *spool;
    sheaf_buf bytes;
    sheaf_arena arena;
    import_lineup lineup;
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

sheaf_status import_add_to_family(import_job *job, int64_t item, const import_ties *ties,
                                  sheaf_error *error)
{
    if (!job->family) {
        job->family = sheaf_alloc(sizeof *job->family);
        *job->family = (import_family){.job = job, .lineup.store = job->store};
    }
    import_family *f = job->family;
    if (!f->spool && sheaf_temp_open(&f->spool, error))
        return SHEAF_IO;
    sheaf_buf_clear(&f->bytes);
    for (const import_tie *tie = ties->list.at; tie < ties->list.at + ties->list.count; tie++) {
        const char *texts[] = {tie->name, tie->title, tie->contributor};
        sheaf_buf_char(&f->bytes, (char)tie->kind);
        for (size_t i = 0; i < SHEAF_COUNT(texts); i++) {
            sheaf_buf_put(&f->bytes, texts[i] ? texts[i] : "");
            sheaf_buf_char(&f->bytes, '\0');
        }
    }
    fwrite(&(row_head){item, ties->says, (uint32_t)f->bytes.size}, sizeof(row_head), 1, f->spool);
    fwrite(sheaf_buf_text(&f->bytes), 1, f->bytes.size, f->spool);
    return ferror(f->spool) ? spool_failed(error) : SHEAF_OK;
}

static bool next_tie(sheaf_str *rest, import_tie *tie)
{
    if (!rest->size)
        return false;
    tie->kind = (import_tie_kind)*rest->at;
    *rest = sheaf_str_from(*rest, 1);
    const char **texts[] = {&tie->name, &tie->title, &tie->contributor};
    for (size_t i = 0; i < SHEAF_COUNT(texts); i++) {
        *texts[i] = !i || *rest->at ? rest->at : NULL;
        *rest = sheaf_str_from(*rest, strlen(rest->at) + 1);
    }
    return true;
}

/* The row has gone in, so only the tie is set aside. The reason is in `error`. */
static sheaf_status fault(import_family *f, int64_t row, const char *name, sheaf_error *error)
{
    sheaf_item item = {.key = ""};
    sheaf_store_item(f->job->store, row, &f->arena, &item);
    return import_fault_of(f->job, row, (import_remains){item.key, sheaf_str_of(name)}, error);
}

static chain *chain_for(import_family *f, int64_t parent)
{
    int64_t *place = sheaf_idmap_at(&f->chain_of, parent);
    if (!*place) {
        sheaf_vec_push(&f->parents, parent);
        sheaf_vec_push(&f->chains, (chain){0});
        *place = (int64_t)f->chains.count;
    }
    return &f->chains.at[*place - 1];
}

/* Why an item cannot be a row's parent, or NULL. */
static const char *objection_to(const import_family *f, int64_t row, const sheaf_item *parent)
{
    const import_job *job = f->job;
    if (!parent->id || parent->deleted)
        return "is the id of no row and of no item in the store";
    if (sheaf_store_list(job->store, parent->id, NULL))
        return "is a person's list; put items on it with `sheaf list add`";
    if (job->options.syncs && !import_mark_of(job, parent->id).part &&
        !sheaf_table_find(&job->faulty_ids, sheaf_str_of(parent->key)) &&
        parent->source == job->parts.at[import_mark_of(job, row).part - 1].intake->source)
        return "has no row, so --sync deletes it";
    return NULL;
}

static bool is_withheld(import_family *f, int64_t id)
{
    sheaf_item item;
    return id && sheaf_store_withholds_any(f->job->store) &&
           sheaf_store_item(f->job->store, id, &f->arena, &item) && item.withheld && !item.deleted;
}

/* Tell whether the row at hand is as an export has it, which does not name a withheld parent. */
static bool names_only_public_parents(import_family *f, int64_t row, sheaf_ids former)
{
    size_t withheld = 0;
    for (size_t i = 0; i < former.count; i++)
        withheld += is_withheld(f, former.at[i]);
    size_t named = 0;
    sheaf_str rest = sheaf_buf_str(&f->bytes);
    for (import_tie tie; withheld && next_tie(&rest, &tie); named += tie.kind == IMPORT_PARENT) {
        sheaf_item parent = {0};
        if (tie.kind == IMPORT_PARENT && (!sheaf_store_item_keyed(f->job->store, SHEAF_SPACE_OWN,
                                                                  tie.name, &f->arena, &parent) ||
                                          parent.withheld || !sheaf_ids_have(former, parent.id)))
            return false;
    }
    if (!withheld || named + withheld != former.count)
        return false;
    import_mark mark = import_mark_of(f->job, row);
    import_warn_once(f->job, "withheld parent",
                     "%s:%u: the item stays in its withheld parent, which the row does not name",
                     f->job->parts.at[mark.part - 1].name, mark.line);
    return true;
}

static sheaf_status link_to_parents(import_family *f, int64_t row, sheaf_error *error)
{
    sheaf_store *store = f->job->store;
    sheaf_ids former = sheaf_store_parents(store, row, &f->arena);
    bool keeps_withheld = names_only_public_parents(f, row, former);
    for (size_t i = 0; i < former.count; i++)
        if (!keeps_withheld || !is_withheld(f, former.at[i]))
            chain_for(f, former.at[i]);
    sheaf_status status = SHEAF_OK;
    sheaf_str rest = sheaf_buf_str(&f->bytes);
    for (import_tie tie; !status && next_tie(&rest, &tie);) {
        if (tie.kind != IMPORT_PARENT)
            continue;
        sheaf_item parent = {0};
        sheaf_store_item_keyed(store, SHEAF_SPACE_OWN, tie.name, &f->arena, &parent);
        const char *objection = objection_to(f, row, &parent);
        if (objection) {
            sheaf_error_set(error, "the parent \"%s\" %s", tie.name, objection);
            if (sheaf_table_find(&f->job->faulty_ids, sheaf_str_of(tie.name)))
                import_is_blocked_by_list(f->job, &parent);
            status = fault(f, row, tie.name, error);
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
static bool member_for(import_family *f, import_tie tie, sheaf_member *member)
{
    const sheaf_hub *hub = &f->job->hub;
    sheaf_item item = {0};
    sheaf_error ignored = {0};
    *member = (sheaf_member){.title = tie.title, .contributor = tie.contributor};
    if (tie.kind == IMPORT_CHILD &&
        sheaf_store_item_keyed(hub->store, SHEAF_SPACE_OWN, tie.name, &f->arena, &item) &&
        !item.deleted)
        member->child = item.id;
    else if (tie.kind == IMPORT_LINK
                 ? sheaf_store_resolve(hub->store, tie.name, &f->arena, &item)
                 : tie.kind == IMPORT_FILE && sheaf_after(tie.name, hub->base_url) &&
                       !sheaf_hub_find(hub, tie.name, 0, &f->arena, &item, &ignored) &&
                       !item.aggregation)
        member->link = item.id;
    else if (tie.kind >= IMPORT_IRI)
        member->iri = tie.name;
    sheaf_error_clear(&ignored);
    return member->iri || sheaf_member_item(member);
}

/* Gives an item the members that the lineup wants. A cycle is the fault of the row that says so. */
static sheaf_status apply(import_family *f, int64_t id, import_turnover turnover,
                          sheaf_error *error)
{
    sheaf_item item;
    if (!sheaf_store_item(f->job->store, id, &f->arena, &item))
        return sheaf_store_check(f->job->store, error);
    /* A very long list needs the memory more than the cache does. */
    if (item.members + (int64_t)f->lineup.wanted.count > LONG_LIST)
        sheaf_store_widen_cache(f->job->store, false);
    sheaf_status status = import_lineup_apply(&f->lineup, &item, turnover, error);
    const sheaf_numbers *refused = &f->lineup.refused;
    if (refused->count && !f->is_second_try)
        sheaf_table_add(&f->doubtful, SHEAF_KEY(id), NULL);
    for (size_t i = 0; f->is_second_try && i < refused->count && !status; i++) {
        sheaf_item member = {.key = ""};
        sheaf_store_item(f->job->store, refused->at[i], &f->arena, &member);
        bool is_said_by_child = turnover.scope == IMPORT_CHILDREN;
        sheaf_error_set(error, "the %s form a cycle: under \"%s\", \"%s\" would contain itself",
                        is_said_by_child ? "parents" : "members", item.key, member.key);
        status = is_said_by_child ? fault(f, member.id, item.key, error)
                                  : fault(f, id, member.key, error);
    }
    return status;
}

/* Tell whether the row at hand names a withheld member, as only an export of originals does. */
static bool names_withheld_member(import_family *f)
{
    sheaf_str rest = sheaf_buf_str(&f->bytes);
    sheaf_member member;
    for (import_tie tie; next_tie(&rest, &tie); sheaf_arena_clear(&f->arena))
        if (tie.kind != IMPORT_PARENT && member_for(f, tie, &member) &&
            is_withheld(f, sheaf_member_item(&member)))
            return true;
    return false;
}

/* Want the withheld members that come next in a walk, and pass over one that is public, if there is
 * one. */
static bool keep_withheld_members(import_family *f, sheaf_member_walk *walk, row_head row)
{
    for (sheaf_member member; sheaf_store_next_member(f->job->store, walk, &member);) {
        if (member.child && !(row.says & IMPORT_SAYS_MEMBERS))
            continue;
        if (!is_withheld(f, sheaf_member_item(&member)))
            return true;
        import_lineup_want(&f->lineup, &(sheaf_member){.child = member.child,
                                                       .link = member.link,
                                                       .title = member.title,
                                                       .contributor = member.contributor});
    }
    return false;
}

/* An export leaves withheld members out, so a row that names none of them does not remove them. */
static sheaf_status give_members(import_family *f, row_head row, sheaf_error *error)
{
    import_lineup_begin(&f->lineup);
    bool keeps_withheld = sheaf_store_withholds_any(f->job->store) && !names_withheld_member(f);
    sheaf_member_walk walk = {0};
    if (keeps_withheld)
        sheaf_store_seek_member(f->job->store, &walk, row.item, 1);
    sheaf_str rest = sheaf_buf_str(&f->bytes);
    for (import_tie tie; next_tie(&rest, &tie); sheaf_arena_clear(&f->arena)) {
        sheaf_member member;
        sheaf_item item;
        if (tie.kind == IMPORT_PARENT)
            continue;
        if (keeps_withheld)
            keep_withheld_members(f, &walk, row);
        if (member_for(f, tie, &member))
            import_lineup_want(&f->lineup, &member);
        else if (!f->is_second_try && sheaf_store_item(f->job->store, row.item, &f->arena, &item))
            sheaf_warn(f->job->options.reporter,
                       "%s: the member %s of %s is left out, since there is no such item here",
                       f->job->operand, tie.name, item.key);
    }
    while (keeps_withheld && keep_withheld_members(f, &walk, row))
        ;
    sheaf_member_walk_free(&walk);
    return apply(f, row.item,
                 (import_turnover){.scope = row.says & IMPORT_SAYS_MEMBERS ? IMPORT_ALL_MEMBERS
                                                                           : IMPORT_FILES},
                 error);
}

static bool is_due(const import_family *f, int64_t item)
{
    return !f->is_second_try || sheaf_table_find(&f->doubtful, SHEAF_KEY(item));
}

static sheaf_status read_rows(import_family *f, sheaf_error *error)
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
static bool has_said_parents(const void *job, int64_t child)
{
    return import_has_row(job, child) && import_mark_of(job, child).has_parents;
}

static sheaf_status give_children(import_family *f, sheaf_error *error)
{
    sheaf_status status = SHEAF_OK;
    for (size_t i = 0; i < f->parents.count && !status; i++, sheaf_arena_clear(&f->arena)) {
        if (!is_due(f, f->parents.at[i]))
            continue;
        import_lineup_begin(&f->lineup);
        for (uint32_t link = f->chains.at[i].first; link; link = f->next.at[link - 1])
            import_lineup_want(&f->lineup, &(sheaf_member){.child = f->children.at[link - 1]});
        status = apply(f, f->parents.at[i],
                       (import_turnover){IMPORT_CHILDREN, has_said_parents, f->job}, error);
    }
    return status;
}

sheaf_status import_settle_family(import_job *job, sheaf_error *error)
{
    import_family *f = job->family;
    sheaf_status status = SHEAF_OK;
    for (int tries = 0; f && !status && tries < 1 + (sheaf_table_count(&f->doubtful) > 0);
         tries++) {
        f->is_second_try = tries > 0;
        status = read_rows(f, error);
        if (!status)
            status = give_children(f, error);
    }
    import_free_family(job);
    return status;
}

void import_free_family(import_job *job)
{
    import_family *f = job->family;
    if (!f)
        return;
    if (f->spool)
        fclose(f->spool);
    sheaf_buf_free(&f->bytes);
    sheaf_arena_free(&f->arena);
    import_lineup_free(&f->lineup);
    sheaf_vec_free(&f->parents);
    sheaf_idmap_free(&f->chain_of);
    sheaf_vec_free(&f->chains);
    sheaf_vec_free(&f->children);
    sheaf_vec_free(&f->next);
    sheaf_table_free(&f->doubtful);
    free(f);
    job->family = NULL;
}
