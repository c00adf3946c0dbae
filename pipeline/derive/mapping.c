/* Mapping one item with the user's stylesheets, or else with a built-in crosswalk. */
#include "base/embedded.h"
#include "oai/formats.h"
#include "oai/private_notes.h"
#include "ore/dc.h"
#include "pipeline/derive/work.h"
#include "rdf/reader.h"
#include "rdf/vocab.h"
#include "xml/lift.h"

static bool find_embedded(void *context, const char *path, sheaf_str *bytes)
{
    (void)context;
    *bytes = sheaf_embedded_bytes(sheaf_embedded_named(path));
    return bytes->size > 0;
}

/* Run a stylesheet, compiling it on first use, and leave the output in `cache->text`. */
static sheaf_status run_stylesheet(const derive_work *work, derive_cache *cache, const char *path,
                                   sheaf_xslt_files files, sheaf_str xml, sheaf_error *error)
{
    bool is_new;
    uint32_t number = sheaf_table_add(&cache->owners, SHEAF_KEY(files.context), &is_new);
    if (is_new)
        sheaf_vec_push(&cache->stylesheets, NULL);
    sheaf_xslt **xslt = &cache->stylesheets.at[number - 1];
    sheaf_buf_clear(&cache->text);
    sheaf_status status = *xslt ? SHEAF_OK : sheaf_xslt_compile(path, files, xslt, error);
    return status ? status
                  : sheaf_xslt_apply(*xslt, xml,
                                     (const char *[]){"identifier", work->item.key, "source",
                                                      work->source, NULL},
                                     &cache->text, error);
}

static sheaf_status take_root(void *context, const sheaf_lifted *root, sheaf_error *error)
{
    (void)error;
    sheaf_buf_add(context, root->xml);
    return SHEAF_OK;
}

sheaf_status sheaf_work_transform(const derive_work *work, derive_cache *cache,
                                  const sheaf_recipe *recipe, const derive_record *input,
                                  sheaf_error *error)
{
    const char *type = input->media_type;
    sheaf_buf xml = {0};
    sheaf_status status =
        !type                      ? SHEAF_OK
        : strcasestr(type, "json") ? sheaf_json_as_xml(input->body, &xml, error)
        : strcasestr(type, "xml")
            ? sheaf_xml_lift(&(sheaf_input){.name = "the original", .bytes = input->body},
                             (sheaf_lifter){false, take_root, &xml}, error)
            : sheaf_fail(error, SHEAF_BAD_INPUT,
                         "the original is %s, which is neither JSON nor XML", type);
    sheaf_buf screened = {0};
    sheaf_str record = type ? sheaf_buf_str(&xml) : input->body;
    if (!status && !input->derivation && !work->shows_private_notes &&
        sheaf_remove_private_notes(record, &screened))
        record = sheaf_buf_str(&screened);
    if (!status)
        status = run_stylesheet(work, cache, recipe->plan,
                                (sheaf_xslt_files){sheaf_recipe_find_file, (void *)recipe}, record,
                                error);
    sheaf_buf_free(&screened);
    sheaf_buf_free(&xml);
    return status;
}

/* Return the derivation of `input` with one more step appended. */
static const char *extend_derivation(derive_work *work, const derive_record *input,
                                     const char *step, const char *name)
{
    return sheaf_arena_format(&work->arena, "%s\n%s %s",
                              input->derivation ? input->derivation : input->prefix, step, name);
}

typedef struct {
    derive_work *work;
    derive_record record;
} result_reader;

static sheaf_status take_result(void *context, const sheaf_lifted *root, sheaf_error *error)
{
    result_reader *m = context;
    sheaf_arena *arena = &m->work->arena;
    if (!*root->ns)
        return sheaf_fail(error, SHEAF_BAD_INPUT,
                          "<%s> is in no namespace, as a record in OAI-PMH must be", root->name);
    if (sheaf_equal(root->ns, SHEAF_NS_OAI))
        return sheaf_fail(error, SHEAF_BAD_INPUT,
                          "<%s> is in OAI-PMH's own namespace, as a record may not be", root->name);
    m->record.body = (sheaf_str){sheaf_arena_copy(arena, root->xml), root->xml.size};
    m->record.ns = sheaf_arena_text(arena, root->ns);
    m->record.schema = sheaf_arena_text(arena, root->schema);
    return SHEAF_OK;
}

/*
 * Link the item to RDF that does not use SHEAF_THIS as a subject. The link goes to the EDM
 * aggregation if there is one, and otherwise to the first subject.
 */
static void link_to_item(sheaf_graph *graph)
{
    sheaf_triple whole =
        sheaf_graph_first(graph, (sheaf_triple){0, sheaf_graph_iri(graph, EDM "aggregatedCHO"), 0});
    if (sheaf_graph_size(graph) &&
        !sheaf_graph_has(graph, (sheaf_triple){sheaf_graph_iri(graph, SHEAF_THIS), 0, 0}))
        sheaf_emit(sheaf_graph_sink(graph), sheaf_iri(SHEAF_THIS), FOAF "primaryTopic",
                   sheaf_graph_term(graph, whole.subject ? whole.subject
                                                         : sheaf_graph_triple(graph, 0).subject));
}

/* Check the stylesheet's output in `cache->text`, and add it as a record or as the item's graph. */
static sheaf_status keep_result(derive_work *work, derive_cache *cache, const char *output,
                                const char *derivation, sheaf_error *error)
{
    sheaf_input result = {.name = "the result", .bytes = sheaf_buf_str(&cache->text)};
    if (!sheaf_equal(output, SHEAF_OUTPUT_GRAPH)) {
        result_reader m = {work, {output, .stage = SHEAF_STAGE_MAPPED, .derivation = derivation}};
        sheaf_status status =
            sheaf_xml_lift(&result, (sheaf_lifter){false, take_result, &m}, error);
        if (!status && sheaf_equal(output, SHEAF_OAI_DC) &&
            !sheaf_same(m.record.ns, SHEAF_NS_OAI_DC))
            status =
                sheaf_fail(error, SHEAF_BAD_INPUT, "the result is not in the namespace of oai_dc");
        if (!status)
            sheaf_vec_push(&work->records, m.record);
        return status;
    }
    sheaf_graph graph = {0};
    sheaf_status status = sheaf_read_rdfxml(
        &(sheaf_reading){.input = &result, .base = SHEAF_THIS, .sink = sheaf_graph_sink(&graph)},
        error);
    if (!status) {
        link_to_item(&graph);
        sheaf_graph_free(&work->graph);
        sheaf_graph_merge(&work->graph, &graph, NULL, NULL);
        sheaf_work_describe(work, cache, SHEAF_STAGE_MAPPED, derivation);
    }
    sheaf_graph_free(&graph);
    return status;
}

static sheaf_status run_crosswalk(derive_work *work, derive_cache *cache,
                                  const derive_record *input, const sheaf_crosswalk *crosswalk,
                                  sheaf_error *error)
{
    sheaf_dc found = {0};
    sheaf_dc dc = {0};
    sheaf_table seen = {0};
    sheaf_status status =
        run_stylesheet(work, cache, crosswalk->file,
                       (sheaf_xslt_files){find_embedded, (void *)crosswalk}, input->body, error);
    if (!status)
        status = sheaf_dc_read(&found, sheaf_buf_str(&cache->text), &cache->parser_cache, error);
    for (size_t i = 0; !status && i < found.fields.count; i++) {
        const sheaf_dc_field *field = &found.fields.at[i];
        const char *element = sheaf_dc_reduce(field->predicate);
        bool is_new = false;
        if (element)
            sheaf_table_add(&seen,
                            sheaf_str_of(sheaf_arena_format(&dc.arena, "%s@%s %s", element,
                                                            field->language ? field->language : "",
                                                            field->value)),
                            &is_new);
        if (is_new)
            sheaf_dc_add(&dc, element, sheaf_str_of(field->value), field->language);
    }
    if (dc.fields.count) {
        sheaf_buf_clear(&cache->text);
        sheaf_dc_write(&dc, &cache->text);
        derive_record made = {
            SHEAF_OAI_DC,
            SHEAF_NS_OAI_DC,
            "",
            .stage = SHEAF_STAGE_MAPPED,
            .body = {sheaf_arena_copy(&work->arena, sheaf_buf_str(&cache->text)), cache->text.size},
            .derivation = extend_derivation(work, input, "crosswalk from", crosswalk->name)};
        sheaf_vec_push(&work->records, made);
    }
    sheaf_table_free(&seen);
    sheaf_dc_free(&found);
    sheaf_dc_free(&dc);
    return status;
}

/*
 * Run the crosswalks until one gives Dublin Core. They read each original as it is served, so that
 * what was removed from it does not come back in Dublin Core. Maps are skipped, since their Dublin
 * Core was extracted when they were stored.
 */
static void run_crosswalks(derive_work *work, derive_cache *cache)
{
    sheaf_error error = {0};
    size_t count = work->records.count;
    const sheaf_oai_format *format;
    for (size_t row = 0; (format = sheaf_oai_format_at(row)); row++) {
        const sheaf_crosswalk *crosswalk = &format->crosswalk;
        for (size_t i = 0; crosswalk->file && i < count && work->records.count == count; i++) {
            const derive_record *original = &work->records.at[i];
            const derive_record *input = sheaf_work_record_in(work, original->prefix);
            if (!original->derivation && !original->media_type && !original->has_statements &&
                sheaf_str_has(input->body, crosswalk->sought_text) &&
                run_crosswalk(work, cache, input, crosswalk, &error))
                sheaf_work_fail(work, "map to " SHEAF_OAI_DC, error.message);
        }
    }
    if (count && work->records.count == count && !work->has_stand_in)
        sheaf_work_fail(work, SHEAF_STEP_CROSSWALK,
                        sheaf_arena_format(
                            &work->arena,
                            "no crosswalk gives Dublin Core for its %s, so it has a minimal record",
                            work->records.at[0].media_type ? work->records.at[0].media_type
                                                           : work->records.at[0].prefix));
    sheaf_error_clear(&error);
}

static const char *prefix_made_by(const sheaf_recipe *recipe)
{
    return sheaf_same(recipe->output, SHEAF_OUTPUT_GRAPH) ? SHEAF_OAI_DC : recipe->output;
}

/* A stack of the formats that are being made. `needed_by` is the format that waits for this one. */
typedef struct wanted_format {
    const char *prefix;
    const struct wanted_format *needed_by;
} wanted_format;

/*
 * Make the record in the wanted format, after making the record that it is mapped from. Recipes may
 * form a cycle. Returns false if the record depends on a format that is itself waiting for it.
 */
static bool produce(derive_work *work, derive_cache *cache, const wanted_format *wanted,
                    sheaf_table *done)
{
    const char *prefix = wanted->prefix;
    if (sheaf_table_find(done, sheaf_str_of(prefix)))
        return true;
    for (const wanted_format *waiting = wanted->needed_by; waiting; waiting = waiting->needed_by)
        if (sheaf_equal(waiting->prefix, prefix))
            return false;
    bool is_settled = true;
    for (size_t i = 0; i < work->recipes.count; i++) {
        const sheaf_recipe *recipe = work->recipes.at[i];
        if (!sheaf_same(prefix_made_by(recipe), prefix))
            continue;
        is_settled &= produce(work, cache, &(wanted_format){recipe->input, wanted}, done);
        const derive_record *input = sheaf_work_record_in(work, recipe->input);
        if (!input || (!input->body.size && !input->media_type))
            continue;
        sheaf_error error = {0};
        const char *label = sheaf_recipe_label(recipe, &work->arena);
        if (sheaf_work_transform(work, cache, recipe, input, &error) ||
            keep_result(work, cache, recipe->output,
                        extend_derivation(work, input, "map with", label), &error))
            sheaf_work_fail(work, sheaf_arena_join(&work->arena, "map to ", prefix),
                            sheaf_arena_format(&work->arena, "%s: %s", label, error.message));
        sheaf_error_clear(&error);
        is_settled = true;
        break;
    }
    if (!is_settled && wanted->needed_by)
        return false;
    sheaf_table_add(done, sheaf_str_of(prefix), NULL);
    if (!sheaf_equal(prefix, SHEAF_OAI_DC) || sheaf_work_record_in(work, prefix))
        return true;
    /* The crosswalks read the originals as mapped, so run those mappings first. */
    for (size_t i = 0; i < work->records.count && !work->records.at[i].derivation; i++)
        produce(work, cache, &(wanted_format){work->records.at[i].prefix, wanted}, done);
    run_crosswalks(work, cache);
    return true;
}

/* Add a copy without private notes of each original that has some. It is served in its place. */
static void hide_private_notes(derive_work *work, derive_cache *cache)
{
    for (size_t i = 0, count = work->records.count; i < count; i++) {
        const derive_record *original = &work->records.at[i];
        sheaf_buf_clear(&cache->text);
        if (original->media_type || original->has_statements ||
            !sheaf_remove_private_notes(original->body, &cache->text))
            continue;
        derive_record screened = {
            original->prefix, .stage = SHEAF_STAGE_MAPPED,
            .body = {sheaf_arena_copy(&work->arena, sheaf_buf_str(&cache->text)), cache->text.size},
            .derivation = extend_derivation(work, original, "take out", "private notes")};
        sheaf_vec_push(&work->records, screened);
    }
}

void sheaf_work_map(derive_work *work, derive_cache *cache)
{
    sheaf_table done = {0};
    if (!work->shows_private_notes)
        hide_private_notes(work, cache);
    produce(work, cache, &(wanted_format){work->only ? work->only : SHEAF_OAI_DC, NULL}, &done);
    for (size_t i = 0; !work->only && i < work->recipes.count; i++)
        if (work->recipes.at[i]->output)
            produce(work, cache, &(wanted_format){prefix_made_by(work->recipes.at[i]), NULL},
                    &done);
    sheaf_table_free(&done);
}

void sheaf_derive_cache_free(derive_cache *cache)
{
    for (size_t i = 0; i < cache->stylesheets.count; i++)
        sheaf_xslt_free(cache->stylesheets.at[i]);
    sheaf_vec_free(&cache->stylesheets);
    sheaf_table_free(&cache->owners);
    sheaf_index_close(cache->index);
    sheaf_languages_free(&cache->languages);
    sheaf_xml_parser_cache_free(&cache->parser_cache);
    sheaf_buf_free(&cache->text);
    sheaf_described_free(&cache->described);
    *cache = (derive_cache){.hub = cache->hub};
}
