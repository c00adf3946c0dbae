#include "ops/recipes/batch.h"

#include "base/idmap.h"
#include "oai/protocol.h"
#include "ops/admin/admin.h"
#include "sparql/sparql.h"
#include "store/items/withheld.h"

static bool is_whole_hub(const sheaf_batch *b)
{
    return !b->recipe.source && !b->recipe.set && !b->recipe.picked_by;
}

/* Tell a whole query from a pattern by its first word, after any comments. */
static bool is_whole_query(const char *text)
{
    while (*(text += strspn(text, " \t\r\n")) == '#')
        text += strcspn(text, "\n");
    sheaf_str first = {text, strspn(text, SHEAF_ALNUM "_-.:")};
    return sheaf_str_among_nocase(first, "SELECT PREFIX BASE ASK CONSTRUCT DESCRIBE");
}

static sheaf_status parse_where(sheaf_batch *b, const char *base_url,
                                const sheaf_reporter *reporter, sheaf_sparql **query)
{
    sheaf_op *op = b->op;
    const char *given = b->recipe.picked_by;
    bool is_whole = is_whole_query(given);
    const char *text =
        is_whole ? given : sheaf_arena_format(&op->arena, "SELECT ?item {\n%s\n}", given);
    sheaf_input input = {
        .name = b->request->where_name, .bytes = sheaf_str_of(text), .added_lines = !is_whole};
    sheaf_status status = sheaf_sparql_parse(&input, sheaf_arena_join(&op->arena, base_url, "/"),
                                             reporter, query, &op->error);
    if (!status && (sheaf_sparql_form_of(*query) != SHEAF_SPARQL_SELECT ||
                    (!is_whole && !strstr(given, "?item") && !strstr(given, "$item"))))
        status =
            sheaf_fail(&op->error, SHEAF_USAGE,
                       "%s takes a SELECT whose first column is the items, or a pattern with ?item",
                       b->request->where_name);
    return status;
}

static sheaf_status select_by_query(sheaf_batch *b, sheaf_index *index, sheaf_numbers *picked)
{
    sheaf_op *op = b->op;
    sheaf_sparql *query = NULL;
    sheaf_sparql_run *run = NULL;
    sheaf_status status = parse_where(b, op->hub.base_url, op->reporter, &query);
    if (!status)
        status =
            sheaf_sparql_start(query, index, &op->hub, (sheaf_sparql_limits){0}, &run, &op->error);
    int64_t withheld = sheaf_store_count_withheld(op->store, b->recipe.source).all;
    if (!status && withheld)
        sheaf_warn(op->reporter, "%s sees only what is public, and %lld item%s withheld",
                   b->request->where_name, (long long)withheld, withheld == 1 ? " is" : "s are");
    sheaf_arena arena = {0};
    sheaf_idmap seen = {0};
    sheaf_place place;
    for (const sheaf_term *row; !status && !(status = sheaf_sparql_next(run, &row, &op->error));
         sheaf_arena_clear(&arena))
        if (row->kind == SHEAF_IRI &&
            sheaf_hub_place_named(&op->hub, row->text.at, &arena, &place) && place.item.id &&
            sheaf_store_recipe_is_for(op->store, &b->recipe, &place.item) &&
            !(*sheaf_idmap_at(&seen, place.item.id))++)
            sheaf_vec_push(picked, place.item.id);
    sheaf_idmap_free(&seen);
    sheaf_arena_free(&arena);
    sheaf_sparql_run_free(run);
    sheaf_sparql_free(query);
    return status == SHEAF_END ? SHEAF_OK : status;
}

static sheaf_status select_items(sheaf_batch *b, sheaf_index *index)
{
    sheaf_op *op = b->op;
    const char *spec = b->request->set;
    const sheaf_set *set = spec ? sheaf_store_set_with_spec(op->store, spec) : NULL;
    if (spec && !set)
        return sheaf_fail(&op->error, SHEAF_NOT_FOUND, "there is no set %s", spec);
    b->recipe.set = set ? set->id : 0;
    sheaf_store_recipes(op->store, &op->arena, &b->known);
    sheaf_status status = sheaf_op_find_source(op, b->request->source, &b->recipe.source);
    if (!status && index)
        status = select_by_query(b, index, &b->items);
    else if (!status)
        sheaf_store_recipe_items(op->store, &b->recipe, &b->items);
    sheaf_ids_sort(b->items.at, b->items.count);
    b->selected_at = sheaf_store_head(op->store);
    return status;
}

/* Choose a chain when no steps are given: the batch keeps those it has, or gets the usual one. */
static sheaf_status choose_usual_chain(sheaf_batch *b)
{
    for (size_t i = 0; i < b->known.count; i++) {
        const sheaf_recipe *known = &b->known.at[i];
        if (sheaf_recipe_kind_of(known) == SHEAF_MAPPING ||
            !(is_whole_hub(b) || sheaf_recipe_replaces(known, &b->recipe)))
            continue;
        if (b->recipe.picked_by) {
            b->recipe = *known;
            b->recipe.id = 0;
            b->recipe.is_applied = false;
        }
        return SHEAF_OK;
    }
    SHEAF_VEC(const char *) steps = {0};
    sheaf_str rest = sheaf_str_of(SHEAF_BUILT_IN_STEPS);
    for (sheaf_str name; sheaf_str_word(&rest, &name);)
        sheaf_vec_push(&steps, sheaf_arena_copy(&b->op->arena, name));
    sheaf_status status =
        sheaf_recipe_read_chain(&b->recipe, steps.at, steps.count, &b->op->arena, &b->op->error);
    sheaf_vec_free(&steps);
    return status;
}

static sheaf_status complete_recipe(sheaf_batch *b)
{
    sheaf_op *op = b->op;
    if (b->request->kind == SHEAF_ENRICHMENT)
        return b->recipe.plan ? SHEAF_OK : choose_usual_chain(b);
    if (!b->recipe.plan)
        return SHEAF_OK;
    const char *input = b->recipe.input;
    bool is_known = !input || sheaf_equal(input, SHEAF_PREFIX_OF_BYTES) ||
                    sheaf_store_format_named(op->store, input);
    if (!is_known)
        sheaf_warn(op->reporter, "the store has no format %s yet", input);
    return sheaf_derive_guess_formats(
        op->deriver, &b->recipe, (sheaf_ids){b->items.at, b->items.count}, &op->arena, &op->error);
}

/* Add the items of the recipe that this one replaces, as the query may no longer give them. */
static sheaf_status keep_former_picks(sheaf_batch *b)
{
    for (size_t i = 0; i < b->known.count; i++)
        if (sheaf_recipe_replaces(&b->known.at[i], &b->recipe))
            sheaf_store_recipe_items(b->op->store, &b->known.at[i], &b->items);
    b->items.count = sheaf_ids_sort_unique(b->items.at, b->items.count);
    return b->items.count ? SHEAF_OK
                          : sheaf_fail(&b->op->error, SHEAF_NOT_FOUND,
                                       "%s gives no item; its first column must be their IRIs",
                                       b->request->where_name);
}

/* Check a mapping's input or output format, which may be NULL. It must not be among `barred`. */
static sheaf_status check_format(const sheaf_batch *b, const char *prefix, const char *barred)
{
    if (!prefix)
        return SHEAF_OK;
    if (!b->request->step_count)
        return sheaf_fail(&b->op->error, SHEAF_USAGE, "the format %s needs a stylesheet", prefix);
    if (!sheaf_oai_is_prefix(prefix) || sheaf_among(prefix, barred))
        return sheaf_fail_with_hint(&b->op->error, SHEAF_USAGE, SHEAF_HINT_MAP_TO_GRAPH,
                                    "\"%s\" cannot be that format", prefix);
    return SHEAF_OK;
}

static sheaf_status read_recipe(sheaf_batch *b)
{
    sheaf_op *op = b->op;
    b->recipe = (sheaf_recipe){
        .picked_by = b->request->where, .input = b->request->input, .output = b->request->output};
    sheaf_status status = check_format(b, b->recipe.input, "");
    if (!status)
        status = check_format(b, b->recipe.output, SHEAF_OAI_ORE " " SHEAF_PREFIX_OF_BYTES);
    if (status || !b->request->step_count)
        return status;
    return b->request->kind == SHEAF_MAPPING
               ? sheaf_recipe_read_mapping(&b->recipe, b->request->steps[0], &op->arena, &op->error)
               : sheaf_recipe_read_chain(&b->recipe, b->request->steps, b->request->step_count,
                                         &op->arena, &op->error);
}

static sheaf_status open_index_for_where(sheaf_batch *b, sheaf_index **index)
{
    sheaf_op *op = b->op;
    sheaf_sparql *query = NULL;
    /* It is parsed again within the snapshot that gives the hub's address, and warns then. */
    sheaf_status status = parse_where(b, "http://sheaf.invalid", NULL, &query);
    if (!status)
        status = sheaf_op_open_index(op, &(sheaf_index_request){.parts = sheaf_sparql_needs(query)},
                                     index);
    sheaf_sparql_free(query);
    return status;
}

sheaf_status sheaf_batch_select(sheaf_batch *b, sheaf_store_mode mode)
{
    sheaf_op *op = b->op;
    sheaf_index *index = NULL;
    sheaf_status status = read_recipe(b);
    if (!status)
        status = sheaf_op_open(op, mode);
    if (!status && !op->deriver)
        op->deriver = sheaf_derive_on_commit(op->store, NULL);
    if (!status && b->recipe.picked_by)
        status = open_index_for_where(b, &index);
    if (!status && !(status = sheaf_op_begin(op, SHEAF_STORE_READ))) {
        status = select_items(b, index);
        if (!status)
            status = complete_recipe(b);
        if (!status && index)
            status = keep_former_picks(b);
        status = sheaf_op_end(op, status);
    }
    sheaf_index_close(index);
    return status;
}

static void note_covered(sheaf_batch *b)
{
    const sheaf_recipe *given = &b->recipe;
    if (given->plan)
        sheaf_vec_push(&b->covered, given->id);
    for (size_t i = 0; i < b->known.count && !given->plan && !given->picked_by; i++) {
        const sheaf_recipe *known = &b->known.at[i];
        if (is_whole_hub(b) || (known->source == given->source && known->set == given->set))
            sheaf_vec_push(&b->covered, known->id);
    }
}

void sheaf_batch_remember(sheaf_batch *b)
{
    sheaf_store *store = b->op->store;
    sheaf_ids picked = {b->items.at, b->items.count};
    bool is_stale = sheaf_store_head(store) != b->selected_at;
    b->known.count = 0;
    sheaf_store_recipes(store, &b->op->arena, &b->known);
    for (size_t i = 0; i < b->known.count && b->recipe.plan && !b->recipe.id; i++) {
        const sheaf_recipe *known = &b->known.at[i];
        if (sheaf_recipe_equals(known, &b->recipe)) {
            b->recipe.id = known->id;
        } else if (sheaf_recipe_replaces(known, &b->recipe)) {
            sheaf_store_retire_recipe(store, known->id);
            sheaf_op_note(b->op, "this replaces number %lld, %s", (long long)known->id,
                          sheaf_recipe_label(known, &b->op->arena));
        }
    }
    if (b->recipe.plan && !b->recipe.id)
        sheaf_store_add_recipe(store, &b->recipe, picked);
    /* Pick again under the write lock, so that no item comes in between. */
    if (is_stale && !b->recipe.picked_by) {
        b->items.count = 0;
        sheaf_store_recipe_items(store, &b->recipe, &b->items);
    }
    note_covered(b);
    b->items.count = sheaf_ids_sort_unique(b->items.at, b->items.count);
}

void sheaf_batch_free(sheaf_batch *b)
{
    sheaf_vec_free(&b->known);
    sheaf_vec_free(&b->items);
    sheaf_vec_free(&b->covered);
}
