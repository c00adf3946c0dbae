/* The page of the hub, a set or an item: a Resource Map in HTML+RDFa. */
#include "hub/record.h"
#include "provider/frame.h"
#include "provider/rdfa_view.h"
#include "rdf/vocab.h"

/* A member as the page lists it. */
typedef struct {
    const char *iri, *title, *href;
    int64_t position;
    int64_t items; /* of a set; else 0 */
} entry;

typedef struct {
    exchange *x;
    sheaf_xml_writer html;
    rdfa_view view;
    const char *address, *next;
    sheaf_node map, aggregation;
    SHEAF_VEC(entry) entries;
    int64_t seq; /* the latest change to any place that it shows */
} page;

static void add_entry(page *p, const sheaf_hub_member *member)
{
    exchange *x = p->x;
    sheaf_arena *arena = &x->arena;
    entry e = {sheaf_arena_text(arena, member->iri),
               sheaf_hub_member_title(&x->hub, &x->place, member, arena),
               sheaf_arena_text(arena, member->place.page), member->position, 0};
    p->seq = sheaf_max(p->seq, member->place.item.seq);
    if (!e.title && member->place.item.id)
        e.title = sheaf_arena_join(arena, member->place.item.key,
                                   member->place.item.deleted ? " (deleted)" : "");
    if (member->place.scope) {
        sheaf_scope_counts counts = sheaf_store_counts(x->hub.store, member->place.scope);
        e.items = counts.items - counts.deleted;
    }
    sheaf_vec_push(&p->entries, e);
}

/* Builds the page's graph and its list of members. False when the bookmark is none. */
static bool gather(page *p, const char *bookmark)
{
    exchange *x = p->x;
    sheaf_hub_walk walk = {0};
    if (!bookmark)
        sheaf_hub_walk_start(&walk, &x->hub, &x->place, 0);
    else if (!sheaf_hub_walk_resume(&walk, &x->hub, &x->place, bookmark))
        return false;
    const char *paged = sheaf_arena_join(&x->arena, x->place.page, "?after=");
    p->address = bookmark
                     ? sheaf_arena_join(&x->arena, paged, sheaf_hub_walk_bookmark(&walk, &x->arena))
                     : x->place.page;

    sheaf_map map = {&x->hub, &x->place, p->address, sheaf_graph_sink(&p->view.graph)};
    sheaf_hub_member member;
    while ((int64_t)p->entries.count < x->hub.page_size && sheaf_hub_walk_next(&walk, &member)) {
        sheaf_map_add_member(&map, &member);
        add_entry(p, &member);
    }
    const char *reached = sheaf_hub_walk_bookmark(&walk, &x->arena);
    if (sheaf_hub_walk_next(&walk, &member))
        p->next = sheaf_arena_join(&x->arena, paged, reached);
    sheaf_hub_walk_free(&walk);

    bool is_complete = !bookmark && !p->next;
    sheaf_map_describe(&map, is_complete);
    if (is_complete && x->place.item.aggregation)
        sheaf_map_add_all(&map);
    p->map = sheaf_graph_iri(&p->view.graph, p->address);
    p->aggregation = sheaf_graph_iri(&p->view.graph, x->place.aggregation);
    return true;
}

static size_t find(page *p, sheaf_node subject, const char *predicate, sheaf_node object)
{
    return sheaf_graph_find(
        &p->view.graph, (sheaf_triple){subject, sheaf_graph_iri(&p->view.graph, predicate), object},
        0);
}

/* The name to show for a property of the aggregation, or NULL to leave it unseen. */
static const char *label_of(const sheaf_statement *statement)
{
    const char *predicate = statement->predicate.text.at;
    const char *name = sheaf_after(predicate, DC);
    if (sheaf_equal(predicate, ORE "isAggregatedBy"))
        return "Part of";
    return statement->object.kind == SHEAF_BLANK ? NULL
           : name                                ? name
                                                 : sheaf_after(predicate, DCTERMS);
}

/* Shows a property; where it leads to a place in this hub, under that place's title. */
static void show_value(page *p, size_t triple, sheaf_term object)
{
    exchange *x = p->x;
    const char *path =
        object.kind == SHEAF_IRI ? sheaf_after(object.text.at, x->hub.base_url) : NULL;
    sheaf_place place;
    if (path && sheaf_hub_place_at(
                    &x->hub, sheaf_arena_copy(&x->arena, (sheaf_str){path, strcspn(path, "#")}),
                    &x->arena, &place))
        rdfa_view_show(&p->view, triple, sheaf_hub_title(&x->hub, &place, &x->arena), place.page);
    else
        rdfa_view_show(&p->view, triple, NULL, NULL);
}

static void write_properties(page *p, size_t heading, bool of_containers)
{
    const sheaf_graph *graph = &p->view.graph;
    const char *last_label = NULL;
    for (size_t i = 0; i < sheaf_graph_size(graph); i++) {
        if (i == heading || sheaf_graph_triple(graph, i).subject != p->aggregation)
            continue;
        sheaf_statement statement = sheaf_graph_statement(graph, i);
        const char *label = label_of(&statement);
        if (!label || sheaf_term_is(statement.predicate, ORE "isAggregatedBy") != of_containers)
            continue;
        if (!sheaf_same(label, last_label))
            sheaf_xml_leaf(&p->html, "dt", label);
        last_label = label;
        sheaf_xml_open(&p->html, "dd");
        show_value(p, i, statement.object);
        sheaf_xml_close_line(&p->html);
    }
}

static void write_members(page *p)
{
    sheaf_xml_writer *html = &p->html;
    const sheaf_place *place = &p->x->place;
    sheaf_arena *arena = &p->x->arena;
    sheaf_xml_leaf(html, "h2",
                   place->scope
                       ? "Contents"
                       : sheaf_arena_format(arena, "%lld member%s", (long long)place->item.members,
                                            sheaf_plural(place->item.members)));
    sheaf_xml_open(html, place->scope ? "ul" : "ol");
    if (!place->scope)
        sheaf_xml_set_number(html, "start", p->entries.at[0].position);
    for (size_t i = 0; i < p->entries.count; i++) {
        const entry *e = &p->entries.at[i];
        sheaf_xml_open(html, "li");
        rdfa_view_show(
            &p->view,
            find(p, p->aggregation, ORE "aggregates", sheaf_graph_iri(&p->view.graph, e->iri)),
            e->title, e->href);
        if (e->items)
            sheaf_xml_leaf(html, "small",
                           sheaf_arena_format(arena, " %lld item%s", (long long)e->items,
                                              sheaf_plural(e->items)));
        sheaf_xml_close_line(html);
    }
    sheaf_xml_close_line(html);
}

static void write_aggregation(page *p, const char *title)
{
    sheaf_xml_writer *html = &p->html;
    sheaf_xml_open(html, "div");
    sheaf_xml_set(html, "class", "Aggregation");
    sheaf_xml_set(html, "id", "aggregation");
    rdfa_view_about(&p->view, p->aggregation);
    size_t heading = find(p, p->aggregation, DC "title", 0);
    sheaf_xml_open(html, "h1");
    if (heading < sheaf_graph_size(&p->view.graph))
        rdfa_view_show(&p->view, heading, NULL, NULL);
    else
        sheaf_xml_text(html, title);
    sheaf_xml_close_line(html);
    sheaf_xml_open(html, "dl");
    write_properties(p, heading, false);
    write_properties(p, heading, true);
    sheaf_xml_close_line(html);
    if (p->entries.count)
        write_members(p);
    if (p->next) {
        sheaf_xml_open(html, "p");
        frame_link(html, p->next, "Next page");
        sheaf_xml_close_line(html);
    }
    sheaf_xml_close_line(html);
}

static void write_oai_links(page *p)
{
    exchange *x = p->x;
    const sheaf_set *set = x->place.scope ? sheaf_store_set(x->hub.store, x->place.scope) : NULL;
    sheaf_ids formats = sheaf_store_formats(x->hub.store);
    sheaf_xml_text(&p->html, x->place.scope ? "Harvest with OAI-PMH: " : "OAI-PMH records: ");
    for (size_t i = 0; i < formats.count; i++) {
        const sheaf_format *format = sheaf_store_format(x->hub.store, formats.at[i]);
        if (!format ||
            (x->place.scope ? set && format->id > SHEAF_FORMAT_ORE
                            : !sheaf_hub_has_record(&x->hub, &x->place.item, format->id)))
            continue;
        const char *url =
            !x->place.scope
                ? sheaf_hub_record_url(&x->hub, &x->place.item, format->prefix, &x->arena)
                : sheaf_arena_format(&x->arena, "%s/oai?verb=ListRecords&metadataPrefix=%s%s%s",
                                     x->hub.base_url, format->prefix, set ? "&set=" : "",
                                     set ? set->spec : "");
        frame_link(&p->html, url, format->prefix);
        sheaf_xml_text(&p->html, " ");
    }
}

static void write_footer(page *p)
{
    sheaf_xml_writer *html = &p->html;
    exchange *x = p->x;
    sheaf_xml_open(html, "footer");
    sheaf_xml_open(html, "p");
    sheaf_xml_text(html, "This page is a Resource Map, last changed ");
    rdfa_view_show(&p->view, find(p, p->map, DCTERMS "modified", 0), NULL, NULL);
    sheaf_xml_text(html, ". Also as: ");
    for (const map_syntax *syntax = map_syntaxes; syntax->ending; syntax++) {
        frame_link(html, sheaf_place_map(&x->place, syntax->ending, &x->arena), syntax->label);
        sheaf_xml_text(html, " ");
    }
    sheaf_xml_close_line(html);
    sheaf_xml_open(html, "p");
    write_oai_links(p);
    sheaf_xml_close_line(html);
    sheaf_xml_close_line(html);
}

void serve_page(exchange *x)
{
    page p = {.x = x, .seq = sheaf_place_seq(&x->hub, &x->place)};
    p.view.html = &p.html;
    if (gather(&p, sheaf_form_get(&x->form, "after"))) {
        const char *title = sheaf_hub_title(&x->hub, &x->place, &x->arena);
        if (!title)
            title = x->place.scope ? x->hub.name : x->place.item.key;
        frame_open(x, &p.html, title, p.next);
        sheaf_xml_open(&p.html, "div");
        sheaf_xml_set(&p.html, "class", "ResourceMap");
        rdfa_view_about(&p.view, p.map);
        write_aggregation(&p, title);
        write_footer(&p);
        rdfa_view_hide_rest(&p.view);
        sheaf_xml_finish(&p.html);
        answer_if_unchanged(x, sheaf_buf_str(&x->response.body),
                            sheaf_store_datestamp(x->hub.store, p.seq));
    } else {
        exchange_refuse(x, 400, "The value of \"after\" is not one that this hub gave out.");
    }
    rdfa_view_free(&p.view);
    sheaf_vec_free(&p.entries);
}
