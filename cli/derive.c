/* `map` and `enrich` */
#include "pipeline/derive/derive.h"
#include "base/idmap.h"
#include "base/utf8.h"
#include "cli/index.h"
#include "cli/progress.h"
#include "cli/rows.h"
#include "oai/protocol.h"
#include "sparql/sparql.h"

enum {
    ITEMS_A_COMMIT = 5000
};

typedef struct {
    cli *c;
    bool is_mapping;
    sheaf_recipe recipe; /* has no plan if the remembered ones are to be run again */
    sheaf_recipes known;
    sheaf_numbers items;
    int64_t selected_at;   /* the head of the log then */
    sheaf_numbers covered; /* the recipes whose items are all among them */
} batch;

static bool is_whole_hub(const batch *b)
{
    return !b->recipe.source && !b->recipe.set && !b->recipe.picked_by;
}

static sheaf_status select_by_query(batch *b, sheaf_index *index, sheaf_numbers *picked)
{
    cli *c = b->c;
    const char *text = b->recipe.picked_by;
    sheaf_hub hub = {0};
    sheaf_hub_load(&hub, c->store, NULL);
    if (!strcasestr(text, "SELECT"))
        text = sheaf_arena_format(&c->arena, "SELECT ?item {\n%s\n}", text);
    sheaf_sparql *query = NULL;
    sheaf_sparql_run *run = NULL;
    sheaf_status status = sheaf_sparql_parse(
        &(sheaf_input){.name = "--where", .bytes = sheaf_str_of(text)},
        sheaf_arena_join(&c->arena, hub.base_url, "/"), &c->reporter, &query, &c->error);
    if (!status && (sheaf_sparql_form_of(query) != SHEAF_SPARQL_SELECT ||
                    (text != b->recipe.picked_by && !strstr(b->recipe.picked_by, "?item"))))
        status = sheaf_fail(
            &c->error, SHEAF_USAGE,
            "--where takes a SELECT whose first column is the items, or a pattern with ?item");
    if (!status)
        status = sheaf_sparql_start(query, index, &hub, (sheaf_sparql_limits){0}, &run, &c->error);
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
    return status == SHEAF_STOP ? SHEAF_OK : status;
}

static sheaf_status select_items(batch *b, sheaf_index *index)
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
static sheaf_status choose_usual_chain(batch *b)
{
    for (size_t i = 0; i < b->known.count; i++) {
        const sheaf_recipe *known = &b->known.at[i];
        if (!known->output && !b->recipe.picked_by &&
            (is_whole_hub(b) || sheaf_recipe_replaces(known, &b->recipe)))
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

static sheaf_status complete_recipe(batch *b)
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

static sheaf_status preview(batch *b, int64_t wanted)
{
    cli *c = b->c;
    const sheaf_recipe *trial = b->recipe.plan ? &b->recipe : NULL;
    for (size_t i = 0; i < b->known.count && !trial && !b->is_mapping; i++)
        trial = b->known.at[i].output ? NULL : &b->known.at[i];
    sheaf_output output;
    sheaf_status status = sheaf_output_open(&output, NULL, &c->error);
    if (status)
        return status;
    sheaf_buf text = {0};
    int64_t shown = 0;
    for (size_t i = 0; !status && i < b->items.count && shown < wanted;
         i++, sheaf_buf_clear(&text)) {
        sheaf_status outcome =
            sheaf_derive_preview(c->deriver, b->items.at[i], trial, &text, &c->error);
        shown += outcome != SHEAF_STOP;
        c->has_set_aside |= outcome == SHEAF_BAD_INPUT;
        if (outcome == SHEAF_BAD_INPUT)
            cli_say("warning: %s", c->error.message);
        sheaf_str rest = sheaf_buf_str(&text);
        for (sheaf_str line; text.size && sheaf_str_split(&rest, "\n", &line);
             sheaf_buf_char(&output.pending, '\n'))
            sheaf_utf8_printable(&output.pending, line);
        status = sheaf_output_drain(&output, &c->error);
    }
    if (!shown)
        cli_say("this would change nothing in the batch");
    sheaf_buf_free(&text);
    return sheaf_output_close(&output, status, &c->error);
}

static void note_covered(batch *b)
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

/* Returns the recipe if only it has to be run. */
static const sheaf_recipe *remember(batch *b)
{
    sheaf_store *store = b->c->store;
    sheaf_ids picked = {b->items.at, b->items.count};
    sheaf_numbers former = {0};
    bool is_stale = sheaf_store_head(store) != b->selected_at;
    b->known.count = 0;
    sheaf_store_recipes(store, &b->c->arena, &b->known);
    for (size_t i = 0; i < b->known.count && b->recipe.plan && !b->recipe.id; i++) {
        const sheaf_recipe *known = &b->known.at[i];
        if (sheaf_recipe_equals(known, &b->recipe)) {
            b->recipe.id = known->id;
        } else if (sheaf_recipe_replaces(known, &b->recipe)) {
            sheaf_store_retire_recipe(store, known->id);
            if (known->picked_by)
                sheaf_store_recipe_items(store, known, &former);
        }
    }
    if (b->recipe.plan && !b->recipe.id)
        sheaf_store_add_recipe(store, &b->recipe, picked);
    /* Under the lock, so that no item comes in between. */
    if (is_stale && !b->recipe.picked_by) {
        b->items.count = 0;
        sheaf_store_recipe_items(store, &b->recipe, &b->items);
    }
    for (size_t i = 0; i < former.count; i++)
        sheaf_vec_push(&b->items, former.at[i]);
    sheaf_vec_free(&former);
    note_covered(b);
    return b->recipe.plan ? &b->recipe : NULL;
}

static sheaf_status forget(batch *b, int64_t id)
{
    sheaf_store_recipes(b->c->store, &b->c->arena, &b->known);
    for (size_t i = 0; i < b->known.count; i++) {
        if (b->known.at[i].id == id && (b->known.at[i].output != NULL) == b->is_mapping) {
            sheaf_store_recipe_items(b->c->store, &b->known.at[i], &b->items);
            sheaf_store_retire_recipe(b->c->store, id);
            return SHEAF_OK;
        }
    }
    return sheaf_fail(&b->c->error, SHEAF_NOT_FOUND, "there is no number %lld in `sheaf %s --list`",
                      (long long)id, b->c->command->name);
}

static sheaf_status summarise(batch *b, const sheaf_tally *tally)
{
    cli *c = b->c;
    long long changed = tally->of[SHEAF_CHANGED];
    long long unchanged = tally->of[SHEAF_UNCHANGED];
    c->has_set_aside = tally->set_aside > 0;
    cli_say("%lld changed, %lld unchanged, %lld failed", changed, unchanged,
            (long long)tally->set_aside);
    sheaf_output output;
    if (!cli_value(c, "json") || sheaf_output_open(&output, NULL, &c->error))
        return SHEAF_OK;
    sheaf_buf_format(&output.pending, "{\"changed\":%lld,\"unchanged\":%lld,\"failed\":%lld}\n",
                     changed, unchanged, (long long)tally->set_aside);
    return sheaf_output_close(&output, SHEAF_OK, &c->error);
}

/* The transaction has begun. */
static sheaf_status derive_all(batch *b, const sheaf_recipe *changed)
{
    cli *c = b->c;
    cli_progress progress = cli_progress_begin("items");
    sheaf_tally tally = {0};
    size_t count = sheaf_ids_sort_unique(b->items.at, b->items.count);
    sheaf_status status = SHEAF_OK;
    for (size_t done = 0; !status; sheaf_store_begin_write(c->store)) {
        sheaf_ids some = {count ? b->items.at + done : NULL,
                          count - done < ITEMS_A_COMMIT ? count - done : ITEMS_A_COMMIT};
        status = sheaf_derive(c->deriver, some, changed, &tally, &c->error);
        done += some.count;
        for (size_t i = 0; done == count && i < b->covered.count; i++)
            sheaf_store_note_applied(c->store, b->covered.at[i]);
        status = sheaf_store_end(c->store, status, &c->error);
        if (status || done == count)
            break;
        cli_progress_show(&progress, (int64_t)done, (int64_t)(count - done));
    }
    cli_progress_clear(&progress);
    return status ? status : summarise(b, &tally);
}

static sheaf_status work(batch *b)
{
    cli *c = b->c;
    int64_t shown = 0;
    int64_t unwanted = 0;
    sheaf_index *index = NULL;
    if (cli_number(c, "preview", 1, &shown) || cli_number(c, "forget", 1, &unwanted))
        return SHEAF_USAGE;
    if (unwanted && (shown || c->operands.count))
        return sheaf_fail(&c->error, SHEAF_USAGE, "--forget stands alone");
    sheaf_status status = cli_open_store(c, shown ? SHEAF_STORE_READ : SHEAF_STORE_WRITE);
    if (!status && shown)
        c->deriver = sheaf_derive_on_commit(c->store, NULL);
    if (!status && b->recipe.picked_by)
        status = cli_open_index(
            c, SHEAF_INDEX_BUILD,
            strstr(b->recipe.picked_by, "matches") ? SHEAF_INDEX_ALL : SHEAF_INDEX_QUADS, &index);
    if (!status && !unwanted) {
        sheaf_store_begin_read(c->store);
        if (!(status = select_items(b, index)) && !(status = complete_recipe(b)) && shown)
            status = preview(b, shown);
        status = sheaf_store_end(c->store, status, &c->error);
    }
    sheaf_index_close(index);
    if (status || shown)
        return status;
    sheaf_store_begin_write(c->store);
    if (unwanted && (status = forget(b, unwanted)))
        return sheaf_store_end(c->store, status, &c->error);
    return derive_all(b, unwanted ? NULL : remember(b));
}

static sheaf_status print_recipes(cli *c, sheaf_output *output)
{
    static const char *const of_mappings[] = {"id",     "source", "set",  "where",
                                              "format", "to",     "plan", NULL};
    static const char *const of_chains[] = {"id", "source", "set", "where", "plan", NULL};
    cli_rows rows = cli_rows_begin(c, output, c->command == &cli_map ? of_mappings : of_chains);
    sheaf_recipes recipes = {0};
    sheaf_status status = SHEAF_OK;
    sheaf_store_recipes(c->store, &c->arena, &recipes);
    for (size_t i = 0; i < recipes.count && !status; i++) {
        const sheaf_recipe *r = &recipes.at[i];
        const sheaf_source *source = r->source ? sheaf_store_source(c->store, r->source) : NULL;
        const sheaf_set *set = r->set ? sheaf_store_set(c->store, r->set) : NULL;
        if ((r->output != NULL) == (c->command == &cli_map))
            status =
                cli_rows_add(&rows,
                             json_pack("{sI so so so so so so}", "id", (json_int_t)r->id, "source",
                                       sheaf_json_text(source ? source->name : NULL), "set",
                                       sheaf_json_text(set ? set->spec : NULL), "where",
                                       sheaf_json_text(r->picked_by), "format",
                                       sheaf_json_text(r->input), "to", sheaf_json_text(r->output),
                                       "plan", sheaf_json_text(sheaf_recipe_label(r, &c->arena))),
                             &c->error);
    }
    cli_rows_end(&rows, "");
    sheaf_vec_free(&recipes);
    return status;
}

static sheaf_status run(cli *c)
{
    if (cli_value(c, "list"))
        return cli_print_from_store(c, print_recipes);
    batch b = {c, c->command == &cli_map,
               .recipe = {.picked_by = cli_value(c, "where"),
                          .input = cli_value(c, "format"),
                          .output = cli_value(c, "to")}};
    const char *const prefixes[] = {b.recipe.input, b.recipe.output};
    for (size_t i = 0; i < SHEAF_COUNT(prefixes); i++)
        if (prefixes[i] &&
            (!c->operands.count || !sheaf_oai_is_prefix(prefixes[i]) ||
             (i && sheaf_among(prefixes[i], SHEAF_OAI_ORE " " SHEAF_PREFIX_OF_BYTES))))
            return sheaf_fail(&c->error, SHEAF_USAGE,
                              c->operands.count
                                  ? "\"%s\" cannot be that format; for RDF, give --to graph"
                                  : "the format %s needs a stylesheet",
                              prefixes[i]);
    sheaf_status status =
        !c->operands.count ? SHEAF_OK
        : b.is_mapping
            ? sheaf_recipe_read_mapping(&b.recipe, c->operands.at[0], &c->arena, &c->error)
            : sheaf_recipe_read_chain(&b.recipe, c->operands.at, c->operands.count, &c->arena,
                                      &c->error);
    if (!status)
        status = work(&b);
    sheaf_vec_free(&b.known);
    sheaf_vec_free(&b.items);
    sheaf_vec_free(&b.covered);
    return status;
}

// clang-format off
#define OPTIONS_BATCH \
    {"source", "NAME", "only this source, now and later", 0}, \
    {"set", "SPEC", "only this set and its subsets, now and later", 0}, \
    {"where", "SPARQL", "only the items that a SELECT, or a pattern with ?item, gives now", 0}, \
    {"preview", "N", "print N results, and write nothing", 0}, \
    {"list", NULL, "list those that are remembered", 0}, \
    {"forget", "NUMBER", "forget one of those, and undo what it did", 0}, \
    CLI_OPTION_JSON, CLI_OPTION_MESSAGE
// clang-format on

const cli_command cli_map = {
    .name = "map",
    .operands = "[STYLESHEET]",
    .most = 1,
    .summary = "map records to another format, or to RDF",
    .description =
        "Maps originals with XSLT 1.0, and remembers to do so for what comes later. The\n"
        "originals stay as they are. With no stylesheet, it runs all that is remembered\n"
        "again. MODS, MARCXML, DataCite and qualified DC get Dublin Core by themselves.",
    .examples = "sheaf map mods-to-edm.xsl --source library --preview 3\n"
                "sheaf map museum.xsl --source museum --format json --to oai_dc",
    .options =
        (const cli_option[]){
            {"format", "PREFIX", "the records to map, or json (default: the batch's only format)",
             0},
            {"to", "PREFIX", "the format to make, or graph (default: by the first result)", 0},
            OPTIONS_BATCH,
            {0}},
    .run = run,
};

const cli_command cli_enrich = {
    .name = "enrich",
    .operands = "[STEP...]",
    .most = CLI_ANY,
    .summary = "tidy and link items' descriptions, and apply rules",
    .description =
        "Runs a chain of steps over each item's description, and remembers to do so for what\n"
        "comes later. The originals stay as they are. A step is tidy, split, dates, languages,\n"
        "licences, identifiers or dedupe; or add=FILE or remove=FILE, with a SPARQL CONSTRUCT.\n"
        "With none, the batch's chain is run again, or else it gets all seven.",
    .examples = "sheaf enrich --source library --preview 3\n"
                "sheaf enrich tidy dates add=types.rq remove=placeholders.rq --source library",
    .options = (const cli_option[]){OPTIONS_BATCH, {0}},
    .run = run,
};
