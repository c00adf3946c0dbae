/* Reading what an item's derivation needs from the store, and storing its results. */
#include "pipeline/derive/work.h"

#include "hub/source_settings.h"
#include "oai/protocol.h"
#include "pipeline/gate.h"
#include "pipeline/ingest/ingest.h"
#include "store/items/identifiers.h"

void sheaf_work_clear(derive_work *work)
{
    for (size_t i = 0; i < work->records.count; i++)
        sheaf_buf_free(&work->records.at[i].statements);
    sheaf_arena_clear(&work->arena);
    sheaf_graph_free(&work->graph);
    work->recipes.count = work->records.count = work->failures.count = 0;
    work->graph_from = NULL;
    work->has_stand_in = work->is_answered = false;
}

static const char *prefix_of(derive_work *work, sheaf_store *store, int64_t id)
{
    const sheaf_format *format = sheaf_store_format(store, id);
    return id == SHEAF_FORMAT_BYTES || !format ? SHEAF_PREFIX_OF_BYTES
                                               : sheaf_arena_text(&work->arena, format->prefix);
}

static void add_as_this(void *context, const sheaf_statement *statement)
{
    derive_work *work = context;
    sheaf_statement s = *statement;
    s.subject =
        sheaf_term_is(s.subject, work->item.aggregation) ? sheaf_iri(SHEAF_THIS) : s.subject;
    s.object = sheaf_term_is(s.object, work->item.aggregation) ? sheaf_iri(SHEAF_THIS) : s.object;
    sheaf_graph_add(&work->graph, &s);
}

/* Read the statements that an enrichment starts from, unless a mapping replaces them. */
static void gather_graph(derive_work *work, const sheaf_hub *hub)
{
    const sheaf_item *item = &work->item;
    sheaf_statement_sink sink = sheaf_graph_sink(&work->graph);
    bool has_own = sheaf_hub_statements_at(hub, item->id, SHEAF_STAGE_ORIGINAL, SHEAF_THIS, sink);
    if (!has_own && item->aggregation &&
        sheaf_store_statements(hub->store, item->id, item->map_format, SHEAF_PART_DESCRIPTION,
                               (sheaf_statement_sink){add_as_this, work}))
        work->graph_from = prefix_of(work, hub->store, item->map_format);
    else if (has_own ||
             (work->has_stand_in &&
              sheaf_hub_statements_at(hub, item->id, SHEAF_STAGE_DERIVED, SHEAF_THIS, sink)))
        work->graph_from = SHEAF_OAI_DC;
}

static void gather_originals(derive_work *work, sheaf_store *store)
{
    sheaf_stored_record stored = {0};
    sheaf_record_facts facts;
    for (size_t i = 0; i < work->inventory.count; i++) {
        sheaf_record_key key = work->inventory.at[i];
        work->has_stand_in |= key.stage == SHEAF_STAGE_DERIVED;
        if (key.stage == SHEAF_STAGE_ORIGINAL &&
            sheaf_store_record_at(store, work->item.id, key.format, key.stage, &stored,
                                  &work->arena, &facts))
            sheaf_vec_push(
                &work->records,
                (derive_record){
                    prefix_of(work, store, key.format), .media_type = facts.media_type,
                    .has_statements = stored.has_statements || key.format == work->item.map_format,
                    .body = {sheaf_arena_copy(&work->arena, sheaf_buf_str(&stored.body)),
                             stored.body.size}});
    }
    sheaf_stored_record_free(&stored);
}

bool sheaf_work_gather(derive_work *work, const sheaf_hub *hub, int64_t item,
                       const sheaf_recipes *recipes)
{
    sheaf_store *store = hub->store;
    sheaf_work_clear(work);
    if (!sheaf_store_item(store, item, &work->arena, &work->item) || work->item.deleted)
        return false;
    bool has_chain = false;
    for (const sheaf_recipe *recipe = recipes->at; recipe && recipe < recipes->at + recipes->count;
         recipe++) {
        if (sheaf_store_recipe_is_for(store, recipe, &work->item)) {
            sheaf_vec_push(&work->recipes, recipe);
            has_chain |= !recipe->output;
        }
    }
    sheaf_store_inventory(store, item, &work->inventory);
    const sheaf_source *source = sheaf_store_source(store, work->item.source);
    work->source = sheaf_arena_text(&work->arena, source ? source->name : "");
    work->shows_private_notes = sheaf_source_shows_private_notes(store, work->item.source);
    work->identifier = sheaf_store_identifier(store, &work->item, &work->arena);
    gather_originals(work, store);
    if (has_chain && !work->only)
        gather_graph(work, hub);
    return true;
}

void sheaf_work_fail(derive_work *work, const char *step, const char *reason)
{
    sheaf_vec_push(&work->failures, (sheaf_recipe_failure){work->item.id, step,
                                                           sheaf_arena_text(&work->arena, reason)});
}

derive_record *sheaf_work_record_in(const derive_work *work, const char *prefix)
{
    for (size_t i = work->records.count; i--;)
        if (sheaf_equal(work->records.at[i].prefix, prefix))
            return &work->records.at[i];
    return NULL;
}

void sheaf_work_describe(derive_work *work, derive_cache *cache, sheaf_stage stage,
                         const char *derivation)
{
    sheaf_record made =
        sheaf_hub_describe(cache->hub, &work->graph, SHEAF_THIS, work->item.key, &cache->described);
    derive_record record = {SHEAF_OAI_DC,
                            SHEAF_NS_OAI_DC,
                            "",
                            .stage = stage,
                            .body = {sheaf_arena_copy(&work->arena, made.body), made.body.size},
                            .derivation = derivation,
                            .has_statements = true};
    sheaf_buf_add(&record.statements, sheaf_buf_str(made.statements));
    sheaf_vec_push(&work->records, record);
}

/*
 * Return the id of a derived record's format, adding the format if it is new. If the record does
 * not fit the format, note a failure and return 0.
 */
static int64_t format_for(derive_work *work, sheaf_store *store, const derive_record *record)
{
    const sheaf_format *known = sheaf_store_format_named(store, record->prefix);
    if (known && (!record->ns || sheaf_equal(known->ns, record->ns)))
        return known->id;
    int64_t format = 0;
    sheaf_error error = {0};
    if (known && *known->ns)
        sheaf_error_set(&error, "the result has the namespace \"%s\", but %s has %s", record->ns,
                        known->prefix, known->ns);
    if (error.message ||
        sheaf_ingest_format(store, record->prefix,
                            &(sheaf_oai_record){.ns = record->ns, .schema = record->schema},
                            &format, &error))
        sheaf_work_fail(work, sheaf_arena_join(&work->arena, "map to ", record->prefix),
                        error.message);
    sheaf_error_clear(&error);
    return format;
}

/*
 * Tell whether a later record has the same format and stage. That happens when a mapping from a
 * format to itself replaces the copy of the original that has no private notes.
 */
static bool is_replaced(const derive_work *work, size_t index)
{
    const derive_record *record = &work->records.at[index];
    for (size_t i = index + 1; i < work->records.count; i++)
        if (work->records.at[i].stage == record->stage &&
            sheaf_equal(work->records.at[i].prefix, record->prefix))
            return true;
    return false;
}

sheaf_status sheaf_work_store(derive_work *work, sheaf_store *store, sheaf_outcome *outcome,
                              sheaf_error *error)
{
    sheaf_record *records = sheaf_arena_alloc(
        &work->arena, (work->records.count + work->inventory.count) * sizeof *records);
    size_t count = 0;
    for (size_t i = 0; i < work->records.count; i++) {
        const derive_record *made = &work->records.at[i];
        int64_t format = made->derivation && !is_replaced(work, i) &&
                                 (!work->only || sheaf_equal(work->only, made->prefix))
                             ? format_for(work, store, made)
                             : 0;
        if (format)
            records[count++] = (sheaf_record){
                format, made->stage, .body = made->body, .derivation = made->derivation,
                .statements = made->has_statements ? &made->statements : NULL};
    }
    for (size_t i = 0, made = count; i < work->inventory.count; i++) {
        sheaf_record_key old = work->inventory.at[i];
        bool stays = old.stage <= SHEAF_STAGE_ORIGINAL ||
                     (work->only && !sheaf_equal(work->only, prefix_of(work, store, old.format)));
        for (size_t k = 0; k < made; k++)
            stays |= records[k].format == old.format && records[k].stage == old.stage;
        if (!stays)
            records[count++] = (sheaf_record){old.format, old.stage, .is_withdrawn = true};
    }
    const sheaf_item *item = &work->item;
    sheaf_store_clear_failures(
        store, item->id, work->only ? sheaf_arena_join(&work->arena, "map to ", work->only) : NULL);
    for (size_t i = 0; i < work->failures.count; i++)
        sheaf_store_add_failure(store, &work->failures.at[i], item->source);
    sheaf_put_result result = {0};
    sheaf_status status =
        count || work->failures.count || item->withheld
            ? sheaf_gate_put(store,
                             &(sheaf_update){item->space, item->key, item->source,
                                             .is_derived = true, .records = records,
                                             .record_count = count},
                             NULL, &result, error)
            : SHEAF_OK;
    *outcome = result.outcome;
    return status;
}

void sheaf_work_free(derive_work *work)
{
    sheaf_work_clear(work);
    sheaf_arena_free(&work->arena);
    sheaf_vec_free(&work->inventory);
    sheaf_vec_free(&work->recipes);
    sheaf_vec_free(&work->records);
    sheaf_vec_free(&work->failures);
}
