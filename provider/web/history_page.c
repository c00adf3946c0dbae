/* An item's history page. It lists the item's change sets, with a diff for the latest ones. */
#include "hub/diff.h"
#include "hub/source_settings.h"
#include "oai/private_notes.h"
#include "provider/web/pages.h"
#include "store/records/recipes.h"

enum {
    MOST_CHANGE_SETS = 50,
    MOST_DIFFS = 10,
    MOST_STATEMENTS = 40,
    MOST_MEMBERS = 1000
};

static const char *short_name(exchange *x, sheaf_term term)
{
    const char *path = term.kind == SHEAF_IRI ? sheaf_after(term.text.at, x->hub.base_url) : NULL;
    return path                       ? path
           : term.kind == SHEAF_IRI   ? sheaf_sparql_shorten(term.text.at, &x->arena)
           : term.kind == SHEAF_BLANK ? "a blank node"
                                      : term.text.at;
}

/* Write the statements that a change added and removed, but only those about the item itself. */
static void write_diff(exchange *x, sheaf_xml_writer *html, const sheaf_effect *effect)
{
    sheaf_diff diff = {0};
    sheaf_diff_read(&diff, &x->hub, effect, MOST_MEMBERS);
    int64_t count = 0;
    sheaf_statement s;
    html_open(html, "ul", "class", "diff");
    for (int of_added = 0; of_added < 2; of_added++) {
        for (size_t next = 0; sheaf_diff_next(&diff, of_added, &next, &s);) {
            if (!sheaf_term_is(s.subject, x->place.aggregation) ||
                sheaf_among(s.predicate.text.at, RDF "type " ORE "isDescribedBy") ||
                ++count > MOST_STATEMENTS)
                continue;
            html_open(html, "li");
            html_leaf(html,
                      sheaf_arena_format(&x->arena, "%s %s", of_added ? "Added" : "Removed",
                                         short_name(x, s.predicate)),
                      "small");
            html_leaf(html, short_name(x, s.object), of_added ? "ins" : "del", "dir", "auto");
            sheaf_xml_close_line(html);
        }
    }
    if (count > MOST_STATEMENTS)
        html_leaf(html, sheaf_frame_count(x, count - MOST_STATEMENTS, "more statement"), "li");
    sheaf_xml_close_line(html);
    sheaf_diff_free(&diff);
}

/* What is now hidden from an item's records, and so must be hidden from its history too. */
typedef struct {
    sheaf_recipes recipes;
    int64_t recipes_changed;
    bool has_stripping_recipe; /* a mapping, or a rule that removes, applies to the item */
    bool hides_private_notes;
} concealment;

static concealment concealment_of(exchange *x, const sheaf_item *item)
{
    sheaf_store *store = x->hub.store;
    concealment c = {.recipes_changed = sheaf_store_recipes_changed(store, item->source),
                     .hides_private_notes = !sheaf_source_shows_private_notes(store, item->source)};
    sheaf_store_recipes(store, &x->arena, &c.recipes);
    for (size_t i = 0; i < c.recipes.count; i++) {
        const sheaf_recipe *recipe = &c.recipes.at[i];
        c.has_stripping_recipe |= (recipe->output || strstr(recipe->plan, "remove=")) &&
                                  sheaf_store_recipe_is_for(store, recipe, item);
    }
    return c;
}

static bool had_same_recipes(exchange *x, const concealment *c, const sheaf_item *then)
{
    bool is_same = then->seq > c->recipes_changed && then->source == x->place.item.source;
    for (size_t i = 0; i < c->recipes.count && is_same; i++)
        is_same = sheaf_store_recipe_is_for(x->hub.store, &c->recipes.at[i], then) ==
                  sheaf_store_recipe_is_for(x->hub.store, &c->recipes.at[i], &x->place.item);
    return is_same;
}

static bool served_private_notes(sheaf_store *past, const sheaf_item *then)
{
    sheaf_stored_record record = {0};
    sheaf_buf screened = {0};
    bool has_notes = false;
    for (size_t i = 0; i < then->formats.count && !has_notes; i++)
        has_notes = sheaf_store_record(past, then->id, then->formats.at[i], &record) &&
                    sheaf_remove_private_notes(sheaf_buf_str(&record.body), &screened);
    sheaf_stored_record_free(&record);
    sheaf_buf_free(&screened);
    return has_notes;
}

/* Tell whether the item, as it was served after `seq`, may hold a value that is hidden now. */
static bool may_reveal(exchange *x, const concealment *c, int64_t seq)
{
    sheaf_item then;
    sheaf_store *past = sheaf_store_view_as_of(x->hub.store, seq);
    bool may = sheaf_store_item(past, x->place.item.id, &x->arena, &then) &&
               sheaf_item_is_public(&then) &&
               ((c->has_stripping_recipe && !had_same_recipes(x, c, &then)) ||
                (c->hides_private_notes && served_private_notes(past, &then)));
    sheaf_store_close(past);
    return may;
}

/*
 * Tell whether a change was made by a command that applies recipes. A long batch has many commits,
 * so an item may get a new datestamp before the recipe has been applied to it.
 */
static bool applies_recipes(exchange *x, const sheaf_effect *effect)
{
    static const char *const commands[] = {"map", "enrich", "queue map", "queue enrich", "upgrade"};
    const char *command =
        sheaf_store_change_set_of(x->hub.store, effect->span.after, &x->arena).command;
    for (size_t i = 0; i < SHEAF_COUNT(commands); i++)
        if (sheaf_same(command, commands[i]))
            return true;
    return false;
}

/*
 * Count the latest effects whose diffs the public may see. Earlier diffs would show values that
 * have since been removed, or a state that was withheld.
 */
static size_t count_public(exchange *x, const sheaf_effects *effects)
{
    concealment c = concealment_of(x, &x->place.item);
    size_t count = 0;
    for (; count < effects->count && count < MOST_DIFFS; count++) {
        const sheaf_effect *effect = &effects->at[count];
        if (effect->what & SHEAF_CHANGE_WITHHELD ||
            effect->span.before < sheaf_store_horizon(x->hub.store) ||
            (c.has_stripping_recipe && applies_recipes(x, effect)) ||
            may_reveal(x, &c, effect->span.after) || may_reveal(x, &c, effect->span.before))
            break;
    }
    sheaf_vec_free(&c.recipes);
    return count;
}

void sheaf_serve_history_page(exchange *x)
{
    static const char *const outcomes[] = {[SHEAF_UNCHANGED] = "Its context changed",
                                           [SHEAF_NEW] = "Added",
                                           [SHEAF_CHANGED] = "Changed",
                                           [SHEAF_DELETED] = "Deleted"};
    sheaf_xml_writer html;
    sheaf_effects effects = {0};
    const char *title = sheaf_frame_title(x, &x->place);
    sheaf_store_item_history(x->hub.store, &x->place.item, MOST_CHANGE_SETS, &effects);
    bool is_keeper = sheaf_exchange_is_keeper(x);
    size_t diffs = is_keeper ? effects.count : count_public(x, &effects);
    sheaf_frame_open(x, &html,
                     &(frame){.title = sheaf_arena_join(&x->arena, "History of ", title)});
    sheaf_exchange_vary_by_token(x);
    html_leaf(&html, "History", "h1");
    html_open(&html, "p", "class", "lead");
    sheaf_xml_text(&html, "The latest changes to ");
    sheaf_web_link(&html, x->place.page, title);
    sheaf_xml_close_line(&html);
    html_open(&html, "ol", "class", "hits prose");
    for (size_t i = 0; i < effects.count; i++) {
        const sheaf_effect *effect = &effects.at[i];
        sheaf_change_set set =
            sheaf_store_change_set_of(x->hub.store, effect->span.after, &x->arena);
        html_open(&html, "li");
        html_leaf(&html,
                  sheaf_arena_format(&x->arena, "%s%s%s", outcomes[sheaf_outcome_of(effect->what)],
                                     set.reason ? ": " : "", set.reason ? set.reason : ""),
                  "strong", "dir", "auto");
        const char *actor =
            is_keeper && set.actor ? sheaf_arena_join(&x->arena, set.actor, " · ") : "";
        html_leaf(&html,
                  sheaf_arena_format(&x->arena, "%s · %s%s · change set %lld",
                                     sheaf_frame_time(x, set.time), actor,
                                     set.command ? set.command : "", (long long)set.id),
                  "small");
        if (i < MOST_DIFFS && i < diffs && effect->span.before >= sheaf_store_horizon(x->hub.store))
            write_diff(x, &html, effect);
        sheaf_xml_close_line(&html);
    }
    sheaf_xml_close_line(&html);
    sheaf_frame_close(x, &html);
    sheaf_vec_free(&effects);
}
