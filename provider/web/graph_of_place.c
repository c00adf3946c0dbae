/* Finding the neighbours of an aggregation or a map in the store, which needs no index. */
#include "ore/rules.h"
#include "provider/web/graph.h"

enum {
    MOST_CHECKED_MEMBERS = 2000,
    MOST_FINDINGS = 20,
    PAGE_OF_STATEMENTS = 20
};

static void note_finding(void *context, const sheaf_finding *finding)
{
    graph_view *view = context;
    sheaf_arena *arena = &view->x->arena;
    for (size_t i = 0; i < SHEAF_COUNT(finding->iris) && finding->iris[i]; i++)
        sheaf_table_add(&view->flawed, sheaf_str_of(finding->iris[i]), NULL);
    if (view->findings.count < MOST_FINDINGS)
        sheaf_vec_push(&view->findings,
                       (graph_finding){sheaf_arena_text(arena, finding->message),
                                       finding->rule->section, finding->rule->is_error});
}

/*
 * Validate a place's map, and record the findings. A remote map is checked as it was received. For
 * a scope, or an item with many members, only the description is checked.
 */
static void validate_map(graph_view *view, const sheaf_place *place)
{
    const sheaf_hub *hub = &view->x->hub;
    const sheaf_item *item = &place->item;
    bool is_short = !place->scope && item->members <= MOST_CHECKED_MEMBERS;
    sheaf_ore_map read = {0};
    sheaf_map map = {hub, place, place->page, sheaf_graph_sink(&read.graph)};
    for (int64_t part = SHEAF_PART_DESCRIPTION;
         item->aggregation && (is_short || part == SHEAF_PART_DESCRIPTION) &&
         sheaf_store_statements(hub->store, item->id, item->map_format, part, map.sink);)
        part++;
    if (!item->aggregation)
        sheaf_map_describe(&map, is_short);
    if (!item->aggregation && is_short)
        sheaf_map_add_all(&map);
    if (sheaf_ore_find_aggregation(&read, place->page))
        (item->aggregation && !is_short ? sheaf_ore_check_metadata : sheaf_ore_check)(
            &read, (sheaf_finding_sink){note_finding, view});
    sheaf_ore_map_free(&read);
}

static void add_description(graph_view *view, const sheaf_place *place, const char *map_iri)
{
    sheaf_graph graph = {0};
    sheaf_map_describe(&(sheaf_map){&view->x->hub, place, map_iri, sheaf_graph_sink(&graph)}, true);
    int64_t skip = sheaf_exchange_number(view->x, "skip", 0);
    int64_t count = 0;
    for (size_t i = 0; i < sheaf_graph_size(&graph); i++) {
        sheaf_statement s = sheaf_graph_statement(&graph, i);
        bool is_map = sheaf_term_is(s.subject, map_iri) && sheaf_term_equal(s.object, view->term);
        /* Skip ore:isDescribedBy for the place's own maps: the arrow from the map says the same. */
        bool is_repeated = sheaf_term_is(s.predicate, ORE "isDescribedBy") &&
                           sheaf_after(s.object.text.at, place->page);
        if (!is_map && (is_repeated || !sheaf_term_equal(s.subject, view->term)))
            continue;
        if (++count > skip && count <= skip + PAGE_OF_STATEMENTS)
            sheaf_web_graph_add(view, s.predicate, is_map ? s.subject : s.object,
                                is_map || sheaf_among(s.predicate.text.at,
                                                      ORE "isAggregatedBy " ORE "isDescribedBy"),
                                is_map);
    }
    if (count > skip + PAGE_OF_STATEMENTS)
        sheaf_web_graph_add_more(
            view, sheaf_frame_count(view->x, count - skip - PAGE_OF_STATEMENTS, "more statement"),
            sheaf_web_graph_url_with(view, "skip", skip + PAGE_OF_STATEMENTS), false);
    sheaf_graph_free(&graph);
}

static void add_members(graph_view *view, const sheaf_place *place, const char *bookmark)
{
    exchange *x = view->x;
    sheaf_hub_walk walk = {0};
    sheaf_hub_member member;
    if (!bookmark || !sheaf_hub_walk_resume(&walk, &x->hub, place, bookmark))
        sheaf_hub_walk_start(&walk, &x->hub, place, 0);
    for (int count = 0;
         count < GRAPH_PAGE * (bookmark ? 2 : 1) && sheaf_hub_walk_next(&walk, &member); count++) {
        sheaf_web_graph_add(view, sheaf_iri(ORE "aggregates"), sheaf_iri(member.iri), false, false);
        graph_node *node = &view->edges.at[view->edges.count - 1].node;
        node->is_flawed |=
            member.proxy && sheaf_table_find(&view->flawed, sheaf_str_of(member.proxy));
        if (member.position)
            node->label =
                sheaf_arena_format(&x->arena, "%s. %s", sheaf_frame_number(x, member.position),
                                   member.title ? member.title : node->label);
    }
    const char *next = sheaf_web_url_with_argument(x, view->focus.href, "after",
                                                   sheaf_hub_walk_bookmark(&walk, &x->arena));
    int64_t left = place->item.members - walk.position;
    if (sheaf_hub_walk_next(&walk, &member))
        sheaf_web_graph_add_more(
            view, place->scope ? "More members" : sheaf_frame_count(x, left, "more member"), next,
            false);
    sheaf_hub_walk_free(&walk);
}

bool sheaf_web_graph_of_place(graph_view *view)
{
    exchange *x = view->x;
    sheaf_place place;
    bool is_map;
    if (view->term.kind != SHEAF_IRI ||
        !sheaf_web_graph_find_place(x, view->term.text.at, &place, &is_map))
        return false;
    const char *bookmark = sheaf_form_get(&x->form, "after");
    view->page = place.page;
    validate_map(view, &place);
    view->focus.is_flawed = view->findings.count > 0;
    if (bookmark)
        sheaf_web_graph_add_more(view, "Its description", view->focus.href, true);
    else
        add_description(view, &place,
                        is_map ? view->term.text.at : sheaf_place_map(&place, "rdf", &x->arena));
    if (!is_map && !sheaf_form_get(&x->form, "skip"))
        add_members(view, &place, bookmark);
    sheaf_web_graph_add_more(view, "All that points here", sheaf_web_graph_url_with(view, "all", 1),
                             true);
    return true;
}
