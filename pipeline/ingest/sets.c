/* Translating a source's sets into this hub's sets. */
#include "oai/protocol.h"
#include "pipeline/ingest/state.h"
#include "store/gathering/harvests.h"
#include "store/items/formats.h"

/* Return the local setSpec for one of the source's sets. It lives until the next record. */
static const char *local_spec(sheaf_ingest *ingest, const char *remote_spec)
{
    const char *spec = sheaf_oai_set_spec(&ingest->state->arena, sheaf_str_of(remote_spec));
    return ingest->source->mirror
               ? spec
               : sheaf_arena_join(&ingest->state->arena, ingest->source->name,
                                  sheaf_arena_join(&ingest->state->arena, ":", spec));
}

const char *sheaf_ingest_spec(sheaf_ingest *ingest, const char *remote_spec)
{
    sheaf_ingest_reset_arena(ingest);
    return local_spec(ingest, remote_spec);
}

static int64_t set_for(sheaf_ingest *ingest, const char *remote_spec)
{
    const char *spec = local_spec(ingest, remote_spec);
    const sheaf_set *known = sheaf_store_set_with_spec(ingest->store, spec);
    ingest->results.made_sets |= !known;
    /* If the spec had to be escaped, use the unescaped spec as the set's name. */
    return known ? known->id
                 : sheaf_store_ensure_set(ingest->store, spec,
                                          sheaf_oai_is_set_spec(remote_spec) ? NULL : remote_spec);
}

static sheaf_ids sets_for(sheaf_ingest *ingest, const char *const *specs, size_t count)
{
    int64_t *ids = sheaf_arena_alloc(&ingest->state->arena, (count + 1) * sizeof *ids);
    for (size_t i = 0; i < count; i++)
        ids[i] = set_for(ingest, specs[i]);
    if (!count && !ingest->source->mirror)
        ids[count++] = sheaf_store_ensure_set(ingest->store, ingest->source->name, NULL);
    return (sheaf_ids){ids, count};
}

static bool is_within(const char *spec, const char *ancestor)
{
    const char *rest = sheaf_after(spec, ancestor);
    return rest && (!*rest || *rest == ':');
}

/*
 * Add the set that was asked for to a record's `sets`. If the header names no set outside that one,
 * also keep the item's other `known` sets. But if this repository's headers have always named the
 * set, a header without it means that the item has left it, and nothing is added.
 */
static void widen_sets(sheaf_ingest *ingest, const sheaf_oai_record *record, sheaf_ids known,
                       sheaf_ids *sets)
{
    size_t within = 0;
    for (size_t i = 0; i < record->set_count; i++)
        within += is_within(record->sets[i], ingest->asked.set);
    if (within || (!ingest->asked.is_incremental && !record->deleted))
        ingest->results.set_habits |= within ? SHEAF_NAMES_SET : SHEAF_OMITS_SET;
    if (!within && ingest->results.set_habits == SHEAF_NAMES_SET)
        return;
    int64_t *ids = sheaf_arena_alloc(&ingest->state->arena,
                                     (record->set_count + known.count + 1) * sizeof *ids);
    size_t count = 0;
    for (; count < record->set_count; count++)
        ids[count] = sets->at[count];
    if (!within)
        ids[count++] = set_for(ingest, ingest->asked.set);
    const char *asked = local_spec(ingest, ingest->asked.set);
    for (size_t i = 0; within == record->set_count && i < known.count; i++) {
        const sheaf_set *set = sheaf_store_set(ingest->store, known.at[i]);
        if (set && !is_within(set->spec, asked) && !is_within(asked, set->spec))
            ids[count++] = set->id;
    }
    *sets = (sheaf_ids){ids, count};
}

/* Some repositories name only the set that was asked for, or name sets in only one format. */
void sheaf_ingest_choose_sets(sheaf_ingest *ingest, const sheaf_oai_record *record, int64_t format,
                              sheaf_update *update)
{
    sheaf_item known = {0};
    bool may_be_silent = !record->set_count && format && !sheaf_format_is_for_every_item(format);
    if (ingest->asked.set || may_be_silent)
        sheaf_store_item_keyed(ingest->store, update->space, update->key, &ingest->state->arena,
                               &known);
    update->has_sets = ingest->asked.set || !known.id ||
                       !sheaf_store_has_other_formats(ingest->store, known.id, format);
    if (update->has_sets)
        update->sets = sets_for(ingest, record->sets, record->set_count);
    if (ingest->asked.set)
        widen_sets(ingest, record, known.sets, &update->sets);
}

void sheaf_ingest_name_set(sheaf_ingest *ingest, const char *remote_spec, const char *name)
{
    sheaf_error error = {0};
    sheaf_ingest_reset_arena(ingest);
    if (sheaf_oai_check_set_depth(sheaf_str_of(remote_spec), &error))
        sheaf_warn(ingest->reporter, "%s", sheaf_error_text(&error, ingest->reporter));
    else
        sheaf_store_ensure_set(ingest->store, local_spec(ingest, remote_spec), name);
    sheaf_error_clear(&error);
}

void sheaf_ingest_name_source(sheaf_ingest *ingest, const char *name)
{
    if (!ingest->source->mirror && sheaf_store_set_with_spec(ingest->store, ingest->source->name))
        sheaf_store_ensure_set(ingest->store, ingest->source->name, name);
}
