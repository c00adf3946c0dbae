#include "hub/diff.h"

#include "base/date.h"
#include "hub/map.h"
#include "rdf/vocab.h"
#include "store/items/graphs.h"

#define CS "http://purl.org/vocab/changeset/schema#"

static void read_map(sheaf_diff *diff, const sheaf_hub *hub, int64_t id, bool with_members,
                     sheaf_statement_sink sink)
{
    sheaf_item item;
    if (!sheaf_store_item(hub->store, id, &diff->arena, &item) || !sheaf_hub_shows(hub, &item))
        return;
    sheaf_place place = sheaf_hub_item_place(hub, &item, &diff->arena);
    sheaf_map map = {hub, &place, diff->graph, sink};
    sheaf_map_describe(&map, true);
    if (with_members)
        sheaf_map_add_all(&map);
}

void sheaf_diff_read(sheaf_diff *diff, const sheaf_hub *hub, const sheaf_effect *effect,
                     int64_t most_members)
{
    sheaf_store *store = hub->store;
    sheaf_item item = {0};
    sheaf_named_graph named = {0};
    const sheaf_hub sides[] = {
        sheaf_hub_over(hub, sheaf_store_view_as_of(store, effect->span.before)),
        sheaf_hub_over(hub, sheaf_store_view_as_of(store, effect->span.after))};
    /* An own item's members are the same on both sides unless they have been edited. */
    bool with_members = effect->what & ~(SHEAF_CHANGE_CONTEXT | SHEAF_CHANGE_SETS);
    sheaf_diff_free(diff);
    if (effect->graph)
        sheaf_store_graph(store, diff->graph = effect->graph, &diff->arena, &named);
    for (size_t side = 0; side < 2 && !effect->graph; side++)
        with_members &= !sheaf_store_item(sides[side].store, effect->item, &diff->arena, &item) ||
                        item.members <= most_members;
    if (item.id) {
        sheaf_place place = sheaf_hub_item_place(hub, &item, &diff->arena);
        diff->graph = sheaf_place_map(&place, "rdf", &diff->arena);
    }
    for (size_t side = 0; side < 2; side++) {
        sheaf_statement_sink sink = sheaf_graph_sink(&diff->sides[side]);
        if (item.id)
            read_map(diff, &sides[side], item.id, with_members, sink);
        for (int64_t part = 1;
             named.id && sheaf_store_graph_part(sides[side].store, named.id, part, sink);)
            part++;
        sheaf_store_close(sides[side].store);
    }
}

bool sheaf_diff_next(sheaf_diff *diff, bool of_added, size_t *next, sheaf_statement *statement)
{
    sheaf_graph *other = &diff->sides[!of_added];
    while (*next < sheaf_graph_size(&diff->sides[of_added])) {
        *statement = sheaf_graph_statement(&diff->sides[of_added], (*next)++);
        sheaf_triple there = {sheaf_graph_known(other, statement->subject),
                              sheaf_graph_known(other, statement->predicate),
                              sheaf_graph_known(other, statement->object)};
        if (!there.subject || !there.predicate || !there.object || !sheaf_graph_has(other, there))
            return true;
    }
    return false;
}

static void state_change_set(const sheaf_diff *diff, sheaf_term node, sheaf_term subject,
                             const sheaf_change_set *set, sheaf_statement_sink sink)
{
    sheaf_date_text date = sheaf_date_format(set->time);
    const char *reason = set->reason ? set->reason : set->command;
    sheaf_emit(sink, node, RDF "type", sheaf_iri(CS "ChangeSet"));
    sheaf_emit(sink, node, CS "subjectOfChange", subject);
    sheaf_emit(sink, node, "urn:sheaf:graph", sheaf_iri(diff->graph));
    sheaf_emit(sink, node, CS "createdDate", sheaf_typed(date.text, XSD "dateTime"));
    sheaf_emit(sink, node, CS "creatorName", sheaf_literal(set->actor ? set->actor : "", NULL));
    sheaf_emit(sink, node, CS "changeReason", sheaf_literal(reason ? reason : "", NULL));
}

void sheaf_diff_state(sheaf_diff *diff, const sheaf_change_set *set, int64_t *blanks,
                      sheaf_statement_sink sink)
{
    sheaf_table subjects = {0};
    sheaf_arena arena = {0};
    int64_t graph = ++*blanks;
    sheaf_statement s;
    for (int of_added = 0; of_added < 2; of_added++) {
        for (size_t next = 0; sheaf_diff_next(diff, of_added, &next, &s);
             sheaf_arena_clear(&arena)) {
            bool is_new;
            sheaf_term change = sheaf_blank(
                sheaf_arena_format(&arena, "c%lld_%u", (long long)graph,
                                   sheaf_table_add(&subjects, s.subject.text, &is_new)));
            sheaf_term reified =
                sheaf_blank(sheaf_arena_format(&arena, "s%lld", (long long)++*blanks));
            if (is_new)
                state_change_set(diff, change, s.subject, set, sink);
            sheaf_emit(sink, change, of_added ? CS "addition" : CS "removal", reified);
            sheaf_emit(sink, reified, RDF "type", sheaf_iri(RDF "Statement"));
            sheaf_emit(sink, reified, RDF "subject", s.subject);
            sheaf_emit(sink, reified, RDF "predicate", s.predicate);
            sheaf_emit(sink, reified, RDF "object", s.object);
        }
    }
    sheaf_table_free(&subjects);
    sheaf_arena_free(&arena);
}

void sheaf_diff_free(sheaf_diff *diff)
{
    sheaf_graph_free(&diff->sides[0]);
    sheaf_graph_free(&diff->sides[1]);
    sheaf_arena_free(&diff->arena);
}
