/* From the store to a job, and back. */
#include "pipeline/derive/job.h"

#include "hub/source_settings.h"
#include "oai/protocol.h"
#include "pipeline/ingest.h"
#include "store/identifiers.h"

void job_clear(derive_job *job)
{
    for (size_t i = 0; i < job->records.count; i++)
        sheaf_buf_free(&job->records.at[i].statements);
    sheaf_arena_clear(&job->arena);
    sheaf_graph_free(&job->graph);
    job->recipes.count = job->records.count = job->flaws.count = 0;
    job->graph_from = NULL;
    job->has_stand_in = job->is_answered = false;
}

static const char *prefix_of(derive_job *job, sheaf_store *store, int64_t id)
{
    const sheaf_format *format = sheaf_store_format(store, id);
    return id == SHEAF_FORMAT_BYTES || !format ? SHEAF_PREFIX_OF_BYTES
                                               : sheaf_arena_text(&job->arena, format->prefix);
}

static void add_as_this(void *context, const sheaf_statement *statement)
{
    derive_job *job = context;
    sheaf_statement s = *statement;
    s.subject = sheaf_term_is(s.subject, job->item.aggregation) ? sheaf_iri(SHEAF_THIS) : s.subject;
    s.object = sheaf_term_is(s.object, job->item.aggregation) ? sheaf_iri(SHEAF_THIS) : s.object;
    sheaf_graph_add(&job->graph, &s);
}

/* The statements that a chain starts from, unless a mapping gives others. */
static void gather_graph(derive_job *job, const sheaf_hub *hub)
{
    const sheaf_item *item = &job->item;
    sheaf_sink sink = sheaf_graph_sink(&job->graph);
    bool has_own = sheaf_hub_statements_at(hub, item->id, SHEAF_STAGE_ORIGINAL, SHEAF_THIS, sink);
    if (!has_own && item->aggregation &&
        sheaf_store_statements(hub->store, item->id, item->map_format, SHEAF_PART_DESCRIPTION,
                               (sheaf_sink){add_as_this, job}))
        job->graph_from = prefix_of(job, hub->store, item->map_format);
    else if (has_own ||
             (job->has_stand_in &&
              sheaf_hub_statements_at(hub, item->id, SHEAF_STAGE_DERIVED, SHEAF_THIS, sink)))
        job->graph_from = SHEAF_OAI_DC;
}

static void gather_originals(derive_job *job, sheaf_store *store)
{
    sheaf_stored_record stored = {0};
    sheaf_record_facts facts;
    for (size_t i = 0; i < job->inventory.count; i++) {
        sheaf_record_key key = job->inventory.at[i];
        job->has_stand_in |= key.stage == SHEAF_STAGE_DERIVED;
        if (key.stage == SHEAF_STAGE_ORIGINAL &&
            sheaf_store_record_at(store, job->item.id, key.format, key.stage, &stored, &job->arena,
                                  &facts))
            sheaf_vec_push(
                &job->records,
                (job_record){prefix_of(job, store, key.format), .media_type = facts.media_type,
                             .has_statements =
                                 stored.has_statements || key.format == job->item.map_format,
                             .body = {sheaf_arena_copy(&job->arena, sheaf_buf_str(&stored.body)),
                                      stored.body.size}});
    }
    sheaf_stored_record_free(&stored);
}

bool job_gather(derive_job *job, const sheaf_hub *hub, int64_t item, const sheaf_recipes *recipes)
{
    sheaf_store *store = hub->store;
    job_clear(job);
    if (!sheaf_store_item(store, item, &job->arena, &job->item) || job->item.deleted)
        return false;
    bool has_chain = false;
    for (const sheaf_recipe *recipe = recipes->at; recipe && recipe < recipes->at + recipes->count;
         recipe++) {
        if (sheaf_store_recipe_is_for(store, recipe, &job->item)) {
            sheaf_vec_push(&job->recipes, recipe);
            has_chain |= !recipe->output;
        }
    }
    sheaf_store_inventory(store, item, &job->inventory);
    const sheaf_source *source = sheaf_store_source(store, job->item.source);
    job->source = sheaf_arena_text(&job->arena, source ? source->name : "");
    job->shows_private_notes = sheaf_source_shows_private_notes(store, job->item.source);
    job->identifier = sheaf_store_identifier(store, &job->item, &job->arena);
    gather_originals(job, store);
    if (has_chain && !job->only)
        gather_graph(job, hub);
    return true;
}

void job_fail(derive_job *job, const char *step, const char *reason)
{
    sheaf_vec_push(&job->flaws,
                   (sheaf_flaw){job->item.id, step, sheaf_arena_text(&job->arena, reason)});
}

job_record *job_record_in(const derive_job *job, const char *prefix)
{
    for (size_t i = job->records.count; i--;)
        if (sheaf_equal(job->records.at[i].prefix, prefix))
            return &job->records.at[i];
    return NULL;
}

void job_describe(derive_job *job, derive_kit *kit, sheaf_stage stage, const char *derivation)
{
    sheaf_record made =
        sheaf_hub_describe(kit->hub, &job->graph, SHEAF_THIS, job->item.key, &kit->described);
    job_record record = {SHEAF_OAI_DC,
                         SHEAF_NS_OAI_DC,
                         "",
                         .stage = stage,
                         .body = {sheaf_arena_copy(&job->arena, made.body), made.body.size},
                         .derivation = derivation,
                         .has_statements = true};
    sheaf_buf_add(&record.statements, sheaf_buf_str(made.statements));
    sheaf_vec_push(&job->records, record);
}

/* 0, with a flaw, if the record does not belong in its format. */
static int64_t format_for(derive_job *job, sheaf_store *store, const job_record *record)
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
        job_fail(job, sheaf_arena_join(&job->arena, "map to ", record->prefix), error.message);
    sheaf_error_clear(&error);
    return format;
}

/* A mapping onto its own format takes the place of the original without its private notes. */
static bool is_replaced(const derive_job *job, size_t index)
{
    const job_record *record = &job->records.at[index];
    for (size_t i = index + 1; i < job->records.count; i++)
        if (job->records.at[i].stage == record->stage &&
            sheaf_equal(job->records.at[i].prefix, record->prefix))
            return true;
    return false;
}

sheaf_status job_store(derive_job *job, sheaf_store *store, sheaf_outcome *outcome,
                       sheaf_error *error)
{
    sheaf_record *records = sheaf_arena_alloc(
        &job->arena, (job->records.count + job->inventory.count) * sizeof *records);
    size_t count = 0;
    for (size_t i = 0; i < job->records.count; i++) {
        const job_record *made = &job->records.at[i];
        int64_t format = made->derivation && !is_replaced(job, i) &&
                                 (!job->only || sheaf_equal(job->only, made->prefix))
                             ? format_for(job, store, made)
                             : 0;
        if (format)
            records[count++] = (sheaf_record){
                format, made->stage, .body = made->body, .derivation = made->derivation,
                .statements = made->has_statements ? &made->statements : NULL};
    }
    for (size_t i = 0, made = count; i < job->inventory.count; i++) {
        sheaf_record_key old = job->inventory.at[i];
        bool stays = old.stage <= SHEAF_STAGE_ORIGINAL ||
                     (job->only && !sheaf_equal(job->only, prefix_of(job, store, old.format)));
        for (size_t k = 0; k < made; k++)
            stays |= records[k].format == old.format && records[k].stage == old.stage;
        if (!stays)
            records[count++] = (sheaf_record){old.format, old.stage, .is_withdrawn = true};
    }
    const sheaf_item *item = &job->item;
    sheaf_store_clear_flaws(store, item->id,
                            job->only ? sheaf_arena_join(&job->arena, "map to ", job->only) : NULL);
    for (size_t i = 0; i < job->flaws.count; i++)
        sheaf_store_add_flaw(store, &job->flaws.at[i], item->source);
    sheaf_put_result result = {0};
    sheaf_status status =
        count || job->flaws.count || item->withheld
            ? sheaf_store_put(store,
                              &(sheaf_update){item->space, item->key, item->source,
                                              .is_derived = true, .records = records,
                                              .record_count = count},
                              &result, error)
            : SHEAF_OK;
    *outcome = result.outcome;
    return status;
}

void job_free(derive_job *job)
{
    job_clear(job);
    sheaf_arena_free(&job->arena);
    sheaf_vec_free(&job->inventory);
    sheaf_vec_free(&job->recipes);
    sheaf_vec_free(&job->records);
    sheaf_vec_free(&job->flaws);
}
