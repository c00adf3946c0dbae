/* `map` and `enrich` */
#include "base/utf8.h"
#include "cli/batch.h"
#include "cli/rows.h"
#include "store/records/stale.h"

enum {
    ITEMS_A_COMMIT = 5000
};

static sheaf_status preview(cli_batch *b, int64_t wanted)
{
    cli *c = b->c;
    const sheaf_recipe *trial = b->recipe.plan ? &b->recipe : NULL;
    for (size_t i = 0; i < b->known.count && !trial && !b->is_mapping; i++)
        trial = b->known.at[i].output ? NULL : &b->known.at[i];
    sheaf_output output;
    sheaf_status status = cli_open_standard_output(c, &output);
    if (status)
        return status;
    sheaf_buf text = {0};
    int64_t shown = 0;
    for (size_t i = 0; !status && i < b->items.count && shown < wanted;
         i++, sheaf_buf_clear(&text)) {
        sheaf_status outcome =
            sheaf_derive_preview(c->deriver, b->items.at[i], trial, &text, &c->error);
        shown += outcome != SHEAF_SKIPPED;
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

static sheaf_status forget(cli_batch *b, int64_t id)
{
    sheaf_store_recipes(b->c->store, &b->c->arena, &b->known);
    for (size_t i = 0; i < b->known.count; i++) {
        if (b->known.at[i].id == id && (b->known.at[i].output != NULL) == b->is_mapping) {
            sheaf_store_recipe_items(b->c->store, &b->known.at[i], &b->items);
            sheaf_store_mark_stale(b->c->store, (sheaf_ids){b->items.at, b->items.count});
            b->items.count = 0;
            sheaf_store_retire_recipe(b->c->store, id);
            return SHEAF_OK;
        }
    }
    /* The same command may have been interrupted. */
    if (sheaf_store_count_stale(b->c->store))
        return SHEAF_OK;
    return sheaf_fail(&b->c->error, SHEAF_NOT_FOUND, "there is no number %lld in `sheaf %s --list`",
                      (long long)id, b->c->command->name);
}

static sheaf_status summarise(cli_batch *b, const sheaf_tally *tally)
{
    cli *c = b->c;
    long long changed = tally->of[SHEAF_CHANGED];
    long long unchanged = tally->of[SHEAF_UNCHANGED];
    c->has_set_aside = tally->set_aside > 0;
    cli_say("%lld changed, %lld unchanged, %lld failed", changed, unchanged,
            (long long)tally->set_aside);
    return cli_print_summary(c, json_pack("{sI sI sI}", "changed", changed, "unchanged", unchanged,
                                          "failed", (json_int_t)tally->set_aside));
}

sheaf_status cli_derive_stale(cli *c, sheaf_tally *tally)
{
    cli_progress progress = cli_progress_begin("items");
    sheaf_arena arena = {0};
    sheaf_status status = SHEAF_OK;
    int64_t count = sheaf_store_count_stale(c->store);
    for (int64_t done = 0;; sheaf_store_begin_write(c->store)) {
        sheaf_arena_clear(&arena);
        sheaf_ids some = sheaf_store_take_stale(c->store, ITEMS_A_COMMIT, &arena);
        if (some.count)
            status = sheaf_derive(c->deriver, some, 0, tally, &c->error);
        status = sheaf_store_end(c->store, status, &c->error);
        if (status || some.count < ITEMS_A_COMMIT)
            break;
        done += ITEMS_A_COMMIT;
        cli_progress_show(&progress, done, count - done);
    }
    c->has_set_aside |= tally->set_aside > 0;
    sheaf_arena_free(&arena);
    return status;
}

/* The transaction has begun. */
static sheaf_status derive_all(cli_batch *b)
{
    cli *c = b->c;
    cli_progress progress = cli_progress_begin("items");
    sheaf_tally tally = {0};
    size_t count = sheaf_ids_sort_unique(b->items.at, b->items.count);
    sheaf_status status = SHEAF_OK;
    for (size_t done = 0; !status; sheaf_store_begin_write(c->store)) {
        sheaf_ids some = {count ? b->items.at + done : NULL,
                          count - done < ITEMS_A_COMMIT ? count - done : ITEMS_A_COMMIT};
        status = sheaf_derive(c->deriver, some, b->recipe.id, &tally, &c->error);
        done += some.count;
        for (size_t i = 0; done == count && i < b->covered.count; i++)
            sheaf_store_note_applied(c->store, b->covered.at[i]);
        status = !status && done == count ? cli_derive_stale(c, &tally)
                                          : sheaf_store_end(c->store, status, &c->error);
        if (status || done == count)
            break;
        cli_progress_show(&progress, (int64_t)done, (int64_t)(count - done));
    }
    return status ? status : summarise(b, &tally);
}

static sheaf_status work(cli_batch *b)
{
    cli *c = b->c;
    int64_t shown = 0;
    int64_t unwanted = 0;
    if (cli_number(c, "preview", 1, &shown) || cli_number(c, "forget", 1, &unwanted))
        return SHEAF_USAGE;
    if (unwanted && (shown || c->operands.count))
        return sheaf_fail(&c->error, SHEAF_USAGE, "--forget stands alone");
    sheaf_status status = unwanted
                              ? cli_open_store(c, SHEAF_STORE_WRITE)
                              : cli_batch_select(b, shown ? SHEAF_STORE_READ : SHEAF_STORE_WRITE);
    if (status)
        return status;
    if (shown) {
        sheaf_store_begin_read(c->store);
        return sheaf_store_end(c->store, preview(b, shown), &c->error);
    }
    sheaf_store_begin_write(c->store);
    if (!unwanted)
        cli_batch_remember(b);
    else if ((status = forget(b, unwanted)))
        return sheaf_store_end(c->store, status, &c->error);
    return derive_all(b);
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
    cli_batch b = {c, .is_mapping = c->command == &cli_map};
    sheaf_status status = work(&b);
    cli_batch_free(&b);
    return status;
}

// clang-format off
#define OPTIONS_BATCH \
    CLI_OPTIONS_BATCH, \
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
    .options = (const cli_option[]){CLI_OPTIONS_MAPPING, OPTIONS_BATCH, {0}},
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
