/* Trying a recipe on items, without storing anything. */
#include "oai/protocol.h"
#include "pipeline/derive/deriver.h"
#include "rdf/vocab.h"
#include "xml/parser.h"

/*
 * Read an item into the deriver's first work, with `trial` ahead of all other recipes unless it is
 * NULL. Returns NULL if the item is not live.
 */
static derive_work *begin_trial(sheaf_deriver *d, int64_t item, const sheaf_recipe *trial)
{
    sheaf_deriver_refresh(d);
    derive_work *work = d->chunks->works;
    sheaf_recipes all = {0};
    if (trial)
        sheaf_vec_push(&all, *trial);
    for (size_t i = 0; i < d->known.recipes.count; i++)
        sheaf_vec_push(&all, d->known.recipes.at[i]);
    work->only = NULL;
    bool is_live = sheaf_work_gather(work, &d->hub, item, &all);
    for (size_t i = 0; i < work->recipes.count; i++) {
        size_t index = (size_t)(work->recipes.at[i] - all.at);
        work->recipes.at[i] =
            trial && !index ? trial : &d->known.recipes.at[index - (trial != NULL)];
    }
    sheaf_vec_free(&all);
    return is_live ? work : NULL;
}

/* Tell whether a failure is of the trial recipe, or of the mapping that makes its input. */
static bool concerns_trial(const sheaf_recipe_failure *failure, const sheaf_recipe *trial)
{
    const char *format = sheaf_after(failure->step, "map to ");
    if (!trial || sheaf_equal(failure->step, "enrich"))
        return true;
    if (!format || !trial->output)
        return sheaf_same(format, SHEAF_OAI_DC) || sheaf_same(format, SHEAF_OUTPUT_GRAPH);
    return sheaf_equal(format, trial->output) || sheaf_same(format, trial->input) ||
           (sheaf_equal(format, SHEAF_OAI_DC) && sheaf_equal(trial->output, SHEAF_OUTPUT_GRAPH));
}

sheaf_status sheaf_derive_preview(sheaf_deriver *deriver, int64_t item, const sheaf_recipe *trial,
                                  sheaf_buf *out, sheaf_error *error)
{
    derive_work *work = begin_trial(deriver, item, trial);
    if (!work)
        return SHEAF_SKIPPED;
    sheaf_work_map(work, &deriver->workers->cache);
    if (trial && !trial->output)
        sheaf_work_enrich(work, &deriver->workers->cache);
    for (size_t i = work->failures.count; i--;)
        if (concerns_trial(&work->failures.at[i], trial))
            return sheaf_fail(error, SHEAF_BAD_INPUT, "%s: cannot %s: %s", work->identifier,
                              work->failures.at[i].step, work->failures.at[i].reason);
    const derive_record *made = sheaf_work_record_in(
        work, trial && trial->output && !sheaf_equal(trial->output, SHEAF_OUTPUT_GRAPH)
                  ? trial->output
                  : SHEAF_OAI_DC);
    if (!made || !made->derivation ||
        (trial && (trial->input ? !sheaf_work_record_in(work, trial->input)
                                : made->stage != SHEAF_STAGE_ENRICHED)))
        return SHEAF_SKIPPED;
    sheaf_buf_format(out, "# %s\n", work->identifier);
    sheaf_buf_add(out, made->has_statements ? sheaf_buf_str(&made->statements) : made->body);
    sheaf_buf_char(out, '\n');
    return SHEAF_OK;
}

static sheaf_status guess_output(sheaf_deriver *d, const derive_work *work,
                                 const derive_record *input, sheaf_recipe *recipe,
                                 sheaf_arena *arena, sheaf_error *error)
{
    derive_cache *cache = &d->workers->cache;
    const char *ns = "";
    const char *name = "";
    if (sheaf_work_transform(work, cache, recipe, input, error))
        return sheaf_fail_with_hint(error, SHEAF_BAD_INPUT, SHEAF_HINT_GO_PAST_FAILURES, "%s: %s",
                                    work->identifier, error->message);
    sheaf_xml_root(&(sheaf_input){.name = "", .bytes = sheaf_buf_str(&cache->text)}, arena, &ns,
                   &name);
    recipe->output = sheaf_equal(ns, RDF)
                         ? SHEAF_OUTPUT_GRAPH
                         : sheaf_arena_text(arena, sheaf_store_prefix_for(d->store, ns));
    return recipe->output
               ? SHEAF_OK
               : sheaf_fail_with_hint(
                     error, SHEAF_USAGE, SHEAF_HINT_WITH_TO_OPTION,
                     "the stylesheet gives <%s> of the namespace \"%s\"; name its format", name,
                     ns);
}

sheaf_status sheaf_derive_guess_formats(sheaf_deriver *deriver, sheaf_recipe *recipe,
                                        sheaf_ids items, sheaf_arena *arena, sheaf_error *error)
{
    for (size_t i = 0; i < items.count && !(recipe->input && recipe->output); i++) {
        derive_work *work = begin_trial(deriver, items.at[i], NULL);
        if (!work || !work->records.count)
            continue;
        if (!recipe->input && work->records.count > 1)
            return sheaf_fail_with_hint(error, SHEAF_USAGE, SHEAF_HINT_WITH_FORMAT_OPTION,
                                        "%s has originals in %s and %s; pick one", work->identifier,
                                        work->records.at[0].prefix, work->records.at[1].prefix);
        if (!recipe->input)
            recipe->input = sheaf_arena_text(arena, work->records.at[0].prefix);
        sheaf_work_map(work, &deriver->workers->cache);
        const derive_record *input = sheaf_work_record_in(work, recipe->input);
        if (input && !recipe->output)
            return guess_output(deriver, work, input, recipe, arena, error);
    }
    return recipe->input && recipe->output
               ? SHEAF_OK
               : sheaf_fail_with_hint(error, SHEAF_USAGE, SHEAF_HINT_GIVE_BOTH_FORMATS,
                                      "no item of the batch has a record to try the stylesheet on");
}
