/* An item's change sets, the latest with what they changed. */
#include "hub/diff.h"
#include "provider/web/pages.h"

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

/* Only what is said of the item itself. */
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
        html_leaf(html, frame_count(x, count - MOST_STATEMENTS, "more statement"), "li");
    sheaf_xml_close_line(html);
    sheaf_diff_free(&diff);
}

/* Tell whether this record of the item may be served without something that its original has. */
static bool record_may_hide_values(exchange *x, const sheaf_item *item, int64_t format)
{
    sheaf_stored_record record = {0};
    const char *steps = sheaf_store_record(x->hub.store, item->id, format, &record)
                            ? sheaf_buf_text(&record.derivation)
                            : "";
    bool may_hide =
        strstr(steps, "\nmap with") || strstr(steps, " remove=") || strstr(steps, "\ntake out");
    sheaf_stored_record_free(&record);
    return may_hide;
}

/* Tell whether any of its records may. `item->formats` leaves out oai_dc and oai_ore. */
static bool may_hide_values(exchange *x, const sheaf_item *item)
{
    bool may_hide = record_may_hide_values(x, item, SHEAF_FORMAT_DC) ||
                    record_may_hide_values(x, item, SHEAF_FORMAT_ORE);
    for (size_t i = 0; i < item->formats.count && !may_hide; i++)
        may_hide = record_may_hide_values(x, item, item->formats.at[i]);
    return may_hide;
}

/*
 * Count the latest effects whose differences the public may see. Those before would show what a
 * recipe has since taken out, or a state that was withheld.
 */
static size_t count_public(exchange *x, const sheaf_effects *effects)
{
    static const char *const deriving[] = {"map",        "enrich", "queue map", "queue enrich",
                                           "source set", "revert", "upgrade"};
    bool may_hide = may_hide_values(x, &x->place.item);
    for (size_t i = 0; i < effects->count; i++) {
        const sheaf_effect *effect = &effects->at[i];
        const char *command =
            sheaf_store_change_set_of(x->hub.store, effect->span.after, &x->arena).command;
        if (effect->what & SHEAF_CHANGE_WITHHELD || (may_hide && effect->what & SHEAF_CHANGE_SETS &&
                                                     !(effect->what & SHEAF_CHANGE_CREATED)))
            return i;
        for (size_t k = 0; may_hide && k < SHEAF_COUNT(deriving); k++)
            if (sheaf_same(command, deriving[k]))
                return i;
    }
    return effects->count;
}

void serve_history_page(exchange *x)
{
    static const char *const outcomes[] = {[SHEAF_UNCHANGED] = "Its context changed",
                                           [SHEAF_NEW] = "Added",
                                           [SHEAF_CHANGED] = "Changed",
                                           [SHEAF_DELETED] = "Deleted"};
    sheaf_xml_writer html;
    sheaf_effects effects = {0};
    const char *title = frame_title(x, &x->place);
    sheaf_store_item_history(x->hub.store, &x->place.item, MOST_CHANGE_SETS, &effects);
    bool is_keeper = exchange_is_keeper(x);
    size_t diffs = is_keeper ? effects.count : count_public(x, &effects);
    frame_open(x, &html, &(frame){.title = sheaf_arena_join(&x->arena, "History of ", title)});
    exchange_vary_by_token(x);
    html_leaf(&html, "History", "h1");
    html_open(&html, "p", "class", "lead");
    sheaf_xml_text(&html, "The latest changes to ");
    html_link(&html, x->place.page, title);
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
                                     frame_time(x, set.time), actor, set.command ? set.command : "",
                                     (long long)set.id),
                  "small");
        if (i < MOST_DIFFS && i < diffs && effect->span.before >= sheaf_store_horizon(x->hub.store))
            write_diff(x, &html, effect);
        sheaf_xml_close_line(&html);
    }
    sheaf_xml_close_line(&html);
    frame_close(x, &html);
    sheaf_vec_free(&effects);
}
