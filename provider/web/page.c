/* The page of the hub, a set or an item: a Resource Map in HTML+RDFa. */
#include "hub/record.h"
#include "provider/web/pages.h"
#include "provider/web/rdfa_view.h"
#include "rdf/vocab.h"

/* A member as the page lists it. */
typedef struct {
    const char *iri, *title, *href;
    int64_t position;
    int64_t items;   /* a set's number of live items; 0 for anything else */
    int64_t members; /* an item's number of members */
} entry;

typedef struct {
    exchange *x;
    sheaf_xml_writer html;
    rdfa_view view;
    const char *address, *next;
    sheaf_node map, aggregation;
    SHEAF_VEC(entry) entries;
    int64_t seq; /* the latest change to any place that the page shows */
} page;

static void add_entry(page *p, const sheaf_hub_member *member)
{
    exchange *x = p->x;
    sheaf_arena *arena = &x->arena;
    entry e = {sheaf_arena_text(arena, member->iri),
               sheaf_hub_member_title(&x->hub, &x->place, member, arena),
               sheaf_arena_text(arena, member->place.page), member->position,
               .members = member->place.item.members};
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

/* Build the page's graph and its entries. Returns false if the bookmark is not valid. */
static bool load_page(page *p, const char *bookmark)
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

static size_t find_triple(page *p, sheaf_node subject, const char *predicate, sheaf_node object)
{
    return sheaf_graph_find(
        &p->view.graph, (sheaf_triple){subject, sheaf_graph_iri(&p->view.graph, predicate), object},
        0);
}

/* Return the name under which to show a property of the aggregation, or NULL to hide it. */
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

/* Turn a property name into words, such as "isPartOf" into "Is part of". */
static const char *in_words(const char *name, sheaf_arena *arena)
{
    sheaf_buf words = {0};
    for (const char *at = name; *at; at++) {
        sheaf_buf_put(&words, at > name && sheaf_lower(*at) != *at ? " " : "");
        sheaf_buf_char(&words, (char)(at == name && *at >= 'a' ? *at - 'a' + 'A'
                                      : at == name             ? *at
                                                               : sheaf_lower(*at)));
    }
    return sheaf_arena_take(arena, &words);
}

/* Show a property's value. A place in this hub is shown by its title, and links to its page. */
static void show_value(page *p, size_t triple, sheaf_term object)
{
    exchange *x = p->x;
    sheaf_place place;
    if (object.kind == SHEAF_IRI &&
        sheaf_hub_place_named(&x->hub, object.text.at, &x->arena, &place) &&
        !sheaf_hub_hides(&x->hub, &place.item))
        sheaf_rdfa_view_show(&p->view, triple, sheaf_hub_title(&x->hub, &place, &x->arena),
                             place.page);
    else
        sheaf_rdfa_view_show(&p->view, triple, NULL, NULL);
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
            sheaf_xml_leaf(&p->html, "dt", in_words(label, &p->x->arena));
        last_label = label;
        sheaf_xml_open(&p->html, "dd");
        show_value(p, i, statement.object);
        sheaf_xml_close_line(&p->html);
    }
}

/*
 * Write the Dublin Core elements that no direct property of the aggregation shows. They come from
 * deeper in the item's graph, as a creator's name may.
 */
static void write_unshown_fields(page *p)
{
    const sheaf_graph *graph = &p->view.graph;
    sheaf_table shown = {0};
    sheaf_table_add(&shown, sheaf_str_of("title"), NULL);
    for (size_t i = 0; i < sheaf_graph_size(graph); i++) {
        if (sheaf_graph_triple(graph, i).subject != p->aggregation)
            continue;
        sheaf_statement statement = sheaf_graph_statement(graph, i);
        const char *element =
            label_of(&statement) ? sheaf_dc_reduce(statement.predicate.text.at) : NULL;
        if (element)
            sheaf_table_add(&shown, sheaf_str_of(element), NULL);
    }
    sheaf_dc dc = {0};
    sheaf_hub_dc(&p->x->hub, &p->x->place, &dc);
    const char *last = NULL;
    for (size_t i = 0; i < dc.fields.count; i++) {
        const char *element = sheaf_dc_element(&dc.fields.at[i]);
        if (!element || sheaf_table_find(&shown, sheaf_str_of(element)))
            continue;
        if (!sheaf_same(element, last))
            html_leaf(&p->html, in_words(element, &p->x->arena), "dt");
        html_leaf(&p->html, dc.fields.at[i].value, "dd", "dir", "auto");
        last = element;
    }
    sheaf_dc_free(&dc);
    sheaf_table_free(&shown);
}

/* Write the entries in [from, to) under one heading. They must be all sets, or contain no sets. */
static void write_entries(page *p, size_t from, size_t to)
{
    sheaf_xml_writer *html = &p->html;
    const sheaf_place *place = &p->x->place;
    if (from == to)
        return;
    bool of_sets = p->entries.at[from].items > 0;
    html_leaf(html,
              of_sets        ? "Sets"
              : place->scope ? "Items"
                             : sheaf_frame_count(p->x, place->item.members, "member"),
              "h2");
    html_open(html, place->scope ? "ul" : "ol", "class", of_sets ? "sets" : "entries");
    if (!place->scope)
        sheaf_xml_set_number(html, "start", p->entries.at[0].position);
    for (const entry *e = p->entries.at + from; e < p->entries.at + to; e++) {
        html_open(html, "li");
        sheaf_rdfa_view_show(&p->view,
                             find_triple(p, p->aggregation, ORE "aggregates",
                                         sheaf_graph_iri(&p->view.graph, e->iri)),
                             e->title, e->href);
        if (e->items || e->members) {
            sheaf_xml_text(html, " ");
            html_leaf(html,
                      sheaf_frame_count(p->x, e->items + e->members, e->items ? "item" : "member"),
                      "small");
        }
        sheaf_xml_close_line(html);
    }
    sheaf_xml_close_line(html);
}

static void write_members(page *p)
{
    sheaf_xml_writer *html = &p->html;
    /* The sets come first among the entries, and then the items. */
    size_t sets = 0;
    while (sets < p->entries.count && p->entries.at[sets].items)
        sets++;
    write_entries(p, 0, sets);
    write_entries(p, sets, p->entries.count);
    if (!p->next && p->address == p->x->place.page)
        return;
    html_open(html, "nav", "class", "pager", "aria-label", "Pages");
    if (p->address != p->x->place.page)
        sheaf_web_link(html, p->x->place.page, "First page");
    if (p->next)
        sheaf_web_link(html, p->next, "Next page");
    sheaf_xml_close_line(html);
}

static void write_aggregation(page *p, const char *title)
{
    sheaf_xml_writer *html = &p->html;
    html_open(html, "div", "class", "Aggregation", "id", "aggregation");
    sheaf_rdfa_view_about(&p->view, p->aggregation);
    size_t heading = find_triple(p, p->aggregation, DC "title", 0);
    html_open(html, "h1");
    if (heading < sheaf_graph_size(&p->view.graph))
        sheaf_rdfa_view_show(&p->view, heading, NULL, NULL);
    else
        sheaf_xml_text(html, title);
    sheaf_xml_close_line(html);
    if (p->x->place.scope) {
        sheaf_web_write_scope_intro(p->x, html);
    } else {
        html_open(html, "dl", "class", "fields");
        write_properties(p, heading, false);
        write_unshown_fields(p);
        write_properties(p, heading, true);
        sheaf_xml_close_line(html);
    }
    write_members(p);
    sheaf_xml_close_line(html);
}

static void write_formats(page *p)
{
    sheaf_xml_writer *html = &p->html;
    exchange *x = p->x;
    html_leaf(html, "Linked data", "h2");
    html_open(html, "p");
    sheaf_xml_text(html, "This page is a Resource Map, last changed ");
    sheaf_rdfa_view_show(&p->view, find_triple(p, p->map, DCTERMS "modified", 0), NULL, NULL);
    sheaf_xml_text(html, ".");
    sheaf_xml_close_line(html);
    html_open(html, "ul", "class", "chips");
    sheaf_web_item_link(html, sheaf_frame_graph_url(x, sheaf_iri(x->place.aggregation)), "Graph");
    for (const map_syntax *syntax = sheaf_map_syntaxes; syntax->ending; syntax++)
        sheaf_web_item_link(html, sheaf_place_map(&x->place, syntax->ending, &x->arena),
                            syntax->label);
    sheaf_xml_close_line(html);
}

void sheaf_serve_page(exchange *x)
{
    page p = {.x = x, .seq = sheaf_place_seq(&x->hub, &x->place)};
    p.view.html = &p.html;
    if (load_page(&p, sheaf_form_get(&x->form, "after"))) {
        const char *title = sheaf_frame_title(x, &x->place);
        sheaf_frame_open(x, &p.html, &(frame){.title = title, .is_map = true, .next = p.next});
        sheaf_web_write_breadcrumbs(x, &p.html);
        html_open(&p.html, "div", "class", "ResourceMap");
        sheaf_rdfa_view_about(&p.view, p.map);
        write_aggregation(&p, title);
        html_open(&p.html, "div", "class", "side");
        sheaf_web_write_side(x, &p.html);
        write_formats(&p);
        sheaf_xml_close_line(&p.html);
        sheaf_rdfa_view_hide_rest(&p.view);
        sheaf_xml_close_line(&p.html);
        sheaf_frame_close(x, &p.html);
        sheaf_exchange_if_unchanged(x, sheaf_buf_str(&x->response.body),
                                    sheaf_store_datestamp(x->hub.store, p.seq));
    } else {
        sheaf_exchange_refuse(x, 400, "The value of \"after\" is not one that this hub gave out.");
    }
    sheaf_rdfa_view_free(&p.view);
    sheaf_vec_free(&p.entries);
}
