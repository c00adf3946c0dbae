/* The store's side of remote.h: writing questions for another machine to answer. */
#include "hub/source_settings.h"
#include "pipeline/derive/deriver.h"
#include "pipeline/derive/remote.h"

/* These add up to less than 16 MiB, the largest message that RabbitMQ 4 allows. */
enum {
    MOST_RECIPE_SET_BYTES = 4 << 20,
    MOST_QUESTION_BYTES = 11 << 20
};

static void add_recipe(recipe_set *known, const sheaf_recipe *recipe)
{
    if (!sheaf_recipe_set_find(known, recipe->id))
        sheaf_vec_push(&known->recipes, *recipe);
}

/*
 * Write a recipe set, and free its array of recipes. If the set is too large, write it without any
 * recipes and return false.
 */
static bool write_recipes(sheaf_deriver *deriver, recipe_set *known, sheaf_wire *out)
{
    sheaf_wire w = {.out = &deriver->scratch};
    sheaf_buf_clear(w.out);
    sheaf_recipe_set_wire(&w, known, NULL);
    sheaf_vec_free(&known->recipes);
    bool fits = w.out->size <= MOST_RECIPE_SET_BYTES;
    if (!fits) {
        sheaf_buf_clear(w.out);
        sheaf_recipe_set_wire(&w, known, NULL);
    }
    sheaf_wire_buf(out, w.out);
    return fits;
}

void sheaf_derive_ask(sheaf_deriver *deriver, sheaf_ids items, int64_t changed, sheaf_wire *out)
{
    sheaf_deriver_refresh(deriver);
    recipe_set known = {.version = deriver->known.version, .base_url = deriver->known.base_url};
    derive_work *work = deriver->chunks->works;
    sheaf_buf questions = {0};
    work->only = sheaf_deriver_only_affected_format(deriver, changed);
    for (size_t i = 0; i < items.count; i++) {
        size_t size = questions.size;
        if (!sheaf_work_gather(work, &deriver->hub, items.at[i], &deriver->known.recipes) ||
            sheaf_work_is_trivial(work))
            continue;
        sheaf_work_wire_question(&(sheaf_wire){.out = &questions}, work, &known);
        if (questions.size > MOST_QUESTION_BYTES)
            sheaf_buf_cut(&questions, size);
        for (size_t k = 0; k < work->recipes.count; k++)
            add_recipe(&known, work->recipes.at[k]);
    }
    if (write_recipes(deriver, &known, out))
        sheaf_buf_add(out->out, sheaf_buf_str(&questions));
    sheaf_buf_free(&questions);
}

void sheaf_derive_brief(sheaf_deriver *deriver, const char *source, sheaf_wire *out)
{
    sheaf_deriver_refresh(deriver);
    recipe_set known = {.version = deriver->known.version, .base_url = deriver->known.base_url};
    const sheaf_source *stored = sheaf_store_source_named(deriver->store, source);
    for (size_t i = 0; i < deriver->known.recipes.count; i++) {
        const sheaf_recipe *recipe = &deriver->known.recipes.at[i];
        if (!recipe->picked_by && !recipe->set &&
            (!recipe->source || (stored && recipe->source == stored->id)))
            add_recipe(&known, recipe);
    }
    write_recipes(deriver, &known, out);
    sheaf_wire_text(out, &source);
    sheaf_wire_flag(
        out, &(bool){stored && sheaf_source_shows_private_notes(deriver->store, stored->id)});
}
