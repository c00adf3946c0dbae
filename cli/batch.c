#include "cli/batch.h"

#include "base/idmap.h"
#include "cli/index.h"
#include "oai/protocol.h"
#include "sparql/sparql.h"
#include "store/items/withheld.h"

static bool is_whole_hub(const cli_batch *b)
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

static sheaf_status parse_where(cli_batch *b, const char *base_url, const sheaf_reporter *reporter,
                                sheaf_sparql **query)
{
    cli *c = b->c;
    const char *given = b->recipe.picked_by;
    bool is_whole = is_whole_query(given);
    const char *text =
        is_whole ? given : sheaf_arena_format(&c->arena, "SELECT ?item {\n%s\n}", given);
    sheaf_input input = {.name = "--where", .bytes = sheaf_str_of(text), .added_lines = !is_whole};
    sheaf_status status = sheaf_sparql_parse(&input, sheaf_arena_join(&c->arena, base_url, "/"),
                                             reporter, query, &c->error);
    if (!status && (sheaf_sparql_form_of(*query) != SHEAF_SPARQL_SELECT ||
                    (!is_whole && !strstr(given, "?item") && !strstr(given, "$item"))))
        status = sheaf_fail(
            &c->error, SHEAF_USAGE,
            "--where takes a SELECT whose first column is the items, or a pattern with ?item");
    return status;
}

static sheaf_status select_by_query(cli_batch *b, sheaf_index *index, sheaf_numbers *picked)
{
    cli *c = b->c;
    sheaf_hub hub = {0};
    sheaf_hub_load(&hub, c->store, NULL);
    sheaf_sparql *query = NULL;
    sheaf_sparql_run *run = NULL;
    sheaf_status status = parse_where(b, hub.base_url, &c->reporter, &query);
    if (!status)
        status = sheaf_sparql_start(query, index, &hub, (sheaf_sparql_limits){0}, &run, &c->error);
    int64_t withheld = sheaf_store_count_withheld(c->store, b->recipe.source).all;
    if (!status && withheld)
        sheaf_warn(&c->reporter, "--where sees only what is public, and %lld item%s withheld",
                   (long long)withheld, withheld == 1 ? " is" : "s are");
    sheaf_arena arena = {0};
    sheaf_idmap seen = {0};
    sheaf_place place;
    for (const sheaf_term *row; !status && !(status = sheaf_sparql_next(run, &row, &c->error));
         sheaf_arena_clear(&arena))
        if (row->kind == SHEAF_IRI && sheaf_hub_place_named(&hub, row->text.at, &arena, &place) &&
            place.item.id && sheaf_store_recipe_is_for(c->store, &b->recipe, &place.item) &&
            !(*sheaf_idmap_at(&seen, place.item.id))++)
            sheaf_vec_push(picked, place.item.id);
    sheaf_idmap_free(&seen);
    sheaf_arena_free(&arena);
    sheaf_sparql_run_free(run);
    sheaf_sparql_free(query);
    sheaf_hub_free(&hub);
    return status == SHEAF_END ? SHEAF_OK : status;
}

static sheaf_status select_items(cli_batch *b, sheaf_index *index)
{
    cli *c = b->c;
    const char *spec = cli_value(c, "set");
    const sheaf_set *set = spec ? sheaf_store_set_with_spec(c->store, spec) : NULL;
    if (spec && !set)
        return sheaf_fail(&c->error, SHEAF_NOT_FOUND, "there is no set %s", spec);
    b->recipe.set = set ? set->id : 0;
    sheaf_store_recipes(c->store, &c->arena, &b->known);
    sheaf_status status = cli_source_id(c, &b->recipe.source);
    if (!status && index)
        status = select_by_query(b, index, &b->items);
    else if (!status)
        sheaf_store_recipe_items(c->store, &b->recipe, &b->items);
    sheaf_ids_sort(b->items.at, b->items.count);
    b->selected_at = sheaf_store_head(c->store);
    return status;
}

/* With no steps, a batch keeps the chains that it has, or else gets the usual one. */
static sheaf_status choose_usual_chain(cli_batch *b)
{
    for (size_t i = 0; i < b->known.count; i++) {
        const sheaf_recipe *known = &b->known.at[i];
        if (known->output || !(is_whole_hub(b) || sheaf_recipe_replaces(known, &b->recipe)))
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
        sheaf_vec_push(&steps, sheaf_arena_copy(&b->c->arena, name));
    sheaf_status status =
        sheaf_recipe_read_chain(&b->recipe, steps.at, steps.count, &b->c->arena, &b->c->error);
    sheaf_vec_free(&steps);
    return status;
}

static sheaf_status complete_recipe(cli_batch *b)
{
    cli *c = b->c;
    if (!b->is_mapping)
        return b->recipe.plan ? SHEAF_OK : choose_usual_chain(b);
    if (!b->recipe.plan)
        return SHEAF_OK;
    const char *input = b->recipe.input;
    bool is_known = !input || sheaf_equal(input, SHEAF_PREFIX_OF_BYTES) ||
                    sheaf_store_format_named(c->store, input);
    if (!is_known)
        cli_say("warning: the store has no format %s yet", input);
    return sheaf_derive_guess_formats(
        c->deriver, &b->recipe, (sheaf_ids){b->items.at, b->items.count}, &c->arena, &c->error);
}

/* A recipe may have changed its items so that the query no longer gives them. They stay its own. */
static sheaf_status keep_former_picks(cli_batch *b)
{
    for (size_t i = 0; i < b->known.count; i++)
        if (sheaf_recipe_replaces(&b->known.at[i], &b->recipe))
            sheaf_store_recipe_items(b->c->store, &b->known.at[i], &b->items);
    b->items.count = sheaf_ids_sort_unique(b->items.at, b->items.count);
    return b->items.count
               ? SHEAF_OK
               : sheaf_fail(&b->c->error, SHEAF_NOT_FOUND,
                            "--where gives no item; its first column must be their IRIs");
}

static sheaf_status read_recipe(cli_batch *b)
{
    cli *c = b->c;
    b->recipe = (sheaf_recipe){.picked_by = cli_value(c, "where"),
                               .input = cli_value(c, "format"),
                               .output = cli_value(c, "to")};
    const char *const prefixes[] = {b->recipe.input, b->recipe.output};
    for (size_t i = 0; i < SHEAF_COUNT(prefixes); i++)
        if (prefixes[i] &&
            (!c->operands.count || !sheaf_oai_is_prefix(prefixes[i]) ||
             (i && sheaf_among(prefixes[i], SHEAF_OAI_ORE " " SHEAF_PREFIX_OF_BYTES))))
            return sheaf_fail(&c->error, SHEAF_USAGE,
                              c->operands.count
                                  ? "\"%s\" cannot be that format; for RDF, give --to graph"
                                  : "the format %s needs a stylesheet",
                              prefixes[i]);
    if (!c->operands.count)
        return SHEAF_OK;
    return b->is_mapping
               ? sheaf_recipe_read_mapping(&b->recipe, c->operands.at[0], &c->arena, &c->error)
               : sheaf_recipe_read_chain(&b->recipe, c->operands.at, c->operands.count, &c->arena,
                                         &c->error);
}

static sheaf_status open_index_for_where(cli_batch *b, sheaf_index **index)
{
    cli *c = b->c;
    sheaf_sparql *query = NULL;
    /* It is parsed again within the snapshot that gives the hub's address, and warns then. */
    sheaf_status status = parse_where(b, "http://sheaf.invalid", NULL, &query);
    if (!status)
        status = cli_open_index(c, SHEAF_INDEX_BUILD, sheaf_sparql_needs(query), index);
    sheaf_sparql_free(query);
    return status;
}

sheaf_status cli_batch_select(cli_batch *b, sheaf_store_mode mode)
{
    cli *c = b->c;
    sheaf_index *index = NULL;
    sheaf_status status = read_recipe(b);
    if (!status)
        status = cli_open_store(c, mode);
    if (!status && !c->deriver)
        c->deriver = sheaf_derive_on_commit(c->store, NULL);
    if (!status && b->recipe.picked_by)
        status = open_index_for_where(b, &index);
    if (!status) {
        sheaf_store_begin_read(c->store);
        status = select_items(b, index);
        if (!status)
            status = complete_recipe(b);
        if (!status && index)
            status = keep_former_picks(b);
        status = sheaf_store_end(c->store, status, &c->error);
    }
    sheaf_index_close(index);
    return status;
}

static void note_covered(cli_batch *b)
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

void cli_batch_remember(cli_batch *b)
{
    sheaf_store *store = b->c->store;
    sheaf_ids picked = {b->items.at, b->items.count};
    bool is_stale = sheaf_store_head(store) != b->selected_at;
    b->known.count = 0;
    sheaf_store_recipes(store, &b->c->arena, &b->known);
    for (size_t i = 0; i < b->known.count && b->recipe.plan && !b->recipe.id; i++) {
        const sheaf_recipe *known = &b->known.at[i];
        if (sheaf_recipe_equals(known, &b->recipe)) {
            b->recipe.id = known->id;
        } else if (sheaf_recipe_replaces(known, &b->recipe)) {
            sheaf_store_retire_recipe(store, known->id);
            cli_say("this replaces number %lld, %s", (long long)known->id,
                    sheaf_recipe_label(known, &b->c->arena));
        }
    }
    if (b->recipe.plan && !b->recipe.id)
        sheaf_store_add_recipe(store, &b->recipe, picked);
    /* Under the lock, so that no item comes in between. */
    if (is_stale && !b->recipe.picked_by) {
        b->items.count = 0;
        sheaf_store_recipe_items(store, &b->recipe, &b->items);
    }
    note_covered(b);
    b->items.count = sheaf_ids_sort_unique(b->items.at, b->items.count);
}

void cli_batch_free(cli_batch *b)
{
    sheaf_vec_free(&b->known);
    sheaf_vec_free(&b->items);
    sheaf_vec_free(&b->covered);
}
