/*
 * The graph browser's page. Every picture has its own URL; assets/graph.js adds panning and
 * zooming.
 */
#include "base/iri.h"
#include "provider/web/graph.h"
#include "provider/web/pages.h"

static sheaf_term term_asked_for(exchange *x)
{
    const char *iri = sheaf_form_get(&x->form, "iri");
    const char *blank = sheaf_form_get(&x->form, "blank");
    const char *text = sheaf_form_get(&x->form, "text");
    const char *datatype = sheaf_form_get(&x->form, "datatype");
    if (text)
        return datatype ? sheaf_typed(text, datatype)
                        : sheaf_literal(text, sheaf_form_get(&x->form, "lang"));
    if (blank)
        return sheaf_blank(blank);
    return sheaf_iri(iri && *iri
                         ? sheaf_arena_copy(&x->arena, sheaf_str_trim(sheaf_str_of(iri)))
                         : sheaf_hub_scope_place(&x->hub, SHEAF_HUB, &x->arena).aggregation);
}

static void write_heading(const graph_view *view, sheaf_xml_writer *html)
{
    enum {
        MOST_HEADING_BYTES = 120
    };
    const graph_node *focus = &view->focus;
    bool is_long = strlen(focus->label) > MOST_HEADING_BYTES || !*focus->label;
    html_leaf(html,
              is_long ? (focus->kind == NODE_LITERAL ? "A value" : "A resource") : focus->label,
              "h1", "dir", "auto");
    html_open(html, "p", "class", "lead name");
    if (focus->kind == NODE_LITERAL)
        sheaf_xml_text(html, is_long ? focus->name : "Everything that has this value.");
    else if (view->page)
        sheaf_web_link(html, view->page, focus->name);
    else
        sheaf_web_iri(html, focus->name);
    sheaf_xml_close_line(html);
}

static void write_findings(const graph_view *view, sheaf_xml_writer *html)
{
    if (!view->findings.count)
        return;
    html_open(html, "section", "class", "problem", "aria-labelledby", "findings");
    html_leaf(html, "What validation finds in this map", "h2", "id", "findings");
    html_open(html, "ul");
    for (size_t i = 0; i < view->findings.count; i++) {
        const graph_finding *finding = &view->findings.at[i];
        html_open(html, "li");
        html_leaf(html, finding->is_error ? "Error: " : "Warning: ", "strong");
        sheaf_xml_text(html, finding->message);
        html_leaf(html, sheaf_arena_format(&view->x->arena, " (%s)", finding->rule), "small");
        sheaf_xml_close_line(html);
    }
    sheaf_xml_close(html);
    sheaf_xml_close_line(html);
}

static void write_picture(const graph_view *view, sheaf_xml_writer *html)
{
    html_open(html, "div", "class", "bar");
    sheaf_web_graph_draw_legend(view->x, html);
    html_open(html, "div", "id", "zoom", "class", "row", "hidden", "");
    html_leaf(html, "−", "button", "id", "zoom-out", "aria-label", "Zoom out");
    html_leaf(html, "+", "button", "id", "zoom-in", "aria-label", "Zoom in");
    html_leaf(html, "Reset", "button", "id", "zoom-reset");
    sheaf_xml_close(html);
    sheaf_xml_close_line(html);
    html_open(html, "div", "id", "stage", "class", "stage");
    sheaf_web_graph_draw(view, html, true);
    sheaf_web_graph_draw(view, html, false);
    sheaf_xml_close_line(html);
    html_leaf(
        html,
        "Each arrow is one statement: a subject, a predicate and an object. Choose a node to put it in the middle.",
        "p", "class", "hint");
    html_leaf(html,
              "Drag or use the arrow keys to pan. To zoom, hold Ctrl and scroll, or press + and −.",
              "p", "id", "how", "class", "hint", "hidden", "");
}

static void write_page(const graph_view *view, const char *problem)
{
    exchange *x = view->x;
    sheaf_xml_writer html;
    sheaf_frame_open(x, &html,
                     &(frame){.title = sheaf_arena_join(
                                  &x->arena, "Graph: ",
                                  view->focus.kind == NODE_LITERAL ? "a value" : view->focus.label),
                              .section = "/graph",
                              .script = "graph.js",
                              .keeps_response = problem != NULL});
    write_heading(view, &html);
    if (problem)
        html_leaf(&html, problem, "p", "class", "problem sentence");
    else if (!view->edges.count)
        html_leaf(&html, "This hub says nothing of it.", "p", "class", "problem");
    write_findings(view, &html);
    write_picture(view, &html);
    html_open(&html, "form", "class", "search", "action", sheaf_frame_path(x, "/graph"));
    html_empty(&html, "input", "name", "iri", "aria-label", "An IRI to show", "placeholder",
               "Any IRI", "required", "");
    html_leaf(&html, "Show", "button");
    sheaf_xml_close_line(&html);
    sheaf_frame_close(x, &html);
}

void sheaf_serve_graph_page(exchange *x, const char *rest)
{
    (void)rest;
    graph_view view = {x, .term = term_asked_for(x)};
    view.focus = sheaf_web_graph_node_of(&view, view.term);
    sheaf_error error = {0};
    int64_t digest = sheaf_exchange_number(x, "value", 0);
    sheaf_status status =
        digest ? sheaf_web_graph_turn_to_literal(&view, digest, &error) : SHEAF_OK;
    if (!status && (sheaf_form_get(&x->form, "all") || !sheaf_web_graph_of_place(&view)))
        status = sheaf_web_graph_of_term(&view, &error);
    if (status)
        sheaf_exchange_fail(x, status, &error);
    write_page(&view, status ? sheaf_exchange_take_refusal(x) : NULL);
    sheaf_vec_free(&view.edges);
    sheaf_vec_free(&view.findings);
    sheaf_table_free(&view.flawed);
    sheaf_error_clear(&error);
}
