/* Trying a recipe on items, without storing anything. */
#include "oai/protocol.h"
#include "pipeline/derive/deriver.h"
#include "rdf/vocab.h"
#include "xml/parser.h"

/* NULL if the item is not live. */
static derive_job *begin_trial(sheaf_deriver *d, int64_t item, const sheaf_recipe *trial)
{
    deriver_refresh(d);
    derive_job *job = d->lots->jobs;
    sheaf_recipes all = {0};
    if (trial)
        sheaf_vec_push(&all, *trial);
    for (size_t i = 0; i < d->book.recipes.count; i++)
        sheaf_vec_push(&all, d->book.recipes.at[i]);
    job->only = NULL;
    bool is_live = job_gather(job, &d->hub, item, &all);
    for (size_t i = 0; i < job->recipes.count; i++) {
        size_t index = (size_t)(job->recipes.at[i] - all.at);
        job->recipes.at[i] = trial && !index ? trial : &d->book.recipes.at[index - (trial != NULL)];
    }
    sheaf_vec_free(&all);
    return is_live ? job : NULL;
}

/* Tell whether a flaw is the trial's own, or that of the mapping which gives it its input. */
static bool bears_on(const sheaf_flaw *flaw, const sheaf_recipe *trial)
{
    const char *format = sheaf_after(flaw->step, "map to ");
    if (!trial || sheaf_equal(flaw->step, "enrich"))
        return true;
    if (!format || !trial->output)
        return sheaf_same(format, SHEAF_OAI_DC) || sheaf_same(format, SHEAF_OUTPUT_GRAPH);
    return sheaf_equal(format, trial->output) || sheaf_same(format, trial->input) ||
           (sheaf_equal(format, SHEAF_OAI_DC) && sheaf_equal(trial->output, SHEAF_OUTPUT_GRAPH));
}

sheaf_status sheaf_derive_preview(sheaf_deriver *deriver, int64_t item, const sheaf_recipe *trial,
                                  sheaf_buf *out, sheaf_error *error)
{
    derive_job *job = begin_trial(deriver, item, trial);
    if (!job)
        return SHEAF_SKIPPED;
    job_map(job, &deriver->workers->kit);
    if (trial && !trial->output)
        job_enrich(job, &deriver->workers->kit);
    for (size_t i = job->flaws.count; i--;)
        if (bears_on(&job->flaws.at[i], trial))
            return sheaf_fail(error, SHEAF_BAD_INPUT, "%s: cannot %s: %s", job->identifier,
                              job->flaws.at[i].step, job->flaws.at[i].reason);
    const job_record *made =
        job_record_in(job, trial && trial->output && !sheaf_equal(trial->output, SHEAF_OUTPUT_GRAPH)
                               ? trial->output
                               : SHEAF_OAI_DC);
    if (!made || !made->derivation ||
        (trial &&
         (trial->input ? !job_record_in(job, trial->input) : made->stage != SHEAF_STAGE_ENRICHED)))
        return SHEAF_SKIPPED;
    sheaf_buf_format(out, "# %s\n", job->identifier);
    sheaf_buf_add(out, made->has_statements ? sheaf_buf_str(&made->statements) : made->body);
    sheaf_buf_char(out, '\n');
    return SHEAF_OK;
}

static sheaf_status guess_output(sheaf_deriver *d, const derive_job *job, const job_record *input,
                                 sheaf_recipe *recipe, sheaf_arena *arena, sheaf_error *error)
{
    derive_kit *kit = &d->workers->kit;
    const char *ns = "";
    const char *name = "";
    if (job_transform(job, kit, recipe, input, error))
        return sheaf_fail(error, SHEAF_BAD_INPUT, "%s: %s; to go on past failures, give --to",
                          job->identifier, error->message);
    sheaf_xml_root(&(sheaf_input){.name = "", .bytes = sheaf_buf_str(&kit->text)}, arena, &ns,
                   &name);
    recipe->output = sheaf_equal(ns, RDF)
                         ? SHEAF_OUTPUT_GRAPH
                         : sheaf_arena_text(arena, sheaf_store_prefix_for(d->store, ns));
    return recipe->output
               ? SHEAF_OK
               : sheaf_fail(
                     error, SHEAF_USAGE,
                     "the stylesheet gives <%s> of the namespace \"%s\"; name its format with --to",
                     name, ns);
}

sheaf_status sheaf_derive_guess_formats(sheaf_deriver *deriver, sheaf_recipe *recipe,
                                        sheaf_ids items, sheaf_arena *arena, sheaf_error *error)
{
    for (size_t i = 0; i < items.count && !(recipe->input && recipe->output); i++) {
        derive_job *job = begin_trial(deriver, items.at[i], NULL);
        if (!job || !job->records.count)
            continue;
        if (!recipe->input && job->records.count > 1)
            return sheaf_fail(
                error, SHEAF_USAGE, "%s has originals in %s and %s; pick one with --format",
                job->identifier, job->records.at[0].prefix, job->records.at[1].prefix);
        if (!recipe->input)
            recipe->input = sheaf_arena_text(arena, job->records.at[0].prefix);
        job_map(job, &deriver->workers->kit);
        const job_record *input = job_record_in(job, recipe->input);
        if (input && !recipe->output)
            return guess_output(deriver, job, input, recipe, arena, error);
    }
    return recipe->input && recipe->output
               ? SHEAF_OK
               : sheaf_fail(
                     error, SHEAF_USAGE,
                     "no item of the batch has a record to try the stylesheet on; give --format and --to");
}
