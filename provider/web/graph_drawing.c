/*
 * Drawing the graph browser's picture as SVG. Arrows branch off a vertical line, the spine, with
 * one row for each neighbour, so that labels never overlap. On a wide screen, the neighbours with
 * `is_above` are left of the focus, and the others right. On a narrow screen they are above and
 * below it.
 */
#include "base/utf8.h"
#include "provider/web/graph.h"

#include <utf8proc.h>

enum {
    NODE_WIDTH = 256,
    NODE_HEIGHT = 40,
    NODE_COLUMNS = 30,
    STUB = 44,    /* the width of a stub; see draw_stub() */
    BRANCH = 152, /* the length of an arrow in a wide picture */
    BRANCH_COLUMNS = 20,
    GAP = 16,
    TIP = 8,
    WIDE_ROW = 48,
    NARROW_ROW = 68,
    NARROW_INDENT = 44,
    LOWEST_FOCUS = 4 /* the lowest row that the focus may be in */
};

typedef struct {
    exchange *x;
    sheaf_xml_writer *svg;
} pen;

#define FORMAT(p, ...) sheaf_arena_format(&(p)->x->arena, __VA_ARGS__)

static void draw_path(const pen *p, const char *class, const char *path)
{
    html_empty(p->svg, "path", "class", class, "d", path);
}

/*
 * Return the longest start of `text` that fits in `width`, which is in thirds of a column. With
 * `at_space`, break after a space or slash if there is one in the second half.
 */
static sheaf_str fitting_prefix(sheaf_str text, int width, bool at_space)
{
    size_t size = 0;
    size_t space = 0;
    for (sheaf_str rest = text; rest.size; size = text.size - rest.size) {
        int32_t code = sheaf_utf8_next(&rest);
        space = code == ' ' || code == '/' ? size + 1 : space;
        /* Capitals are a third wider than most letters. */
        width -= code >= 'A' && code <= 'Z'
                     ? 4
                     : 3 * (int)sheaf_max(utf8proc_charwidth(code), code <= ' ');
        if (width < 0)
            return (sheaf_str){text.at, at_space && 2 * space > size ? space : size};
    }
    return text;
}

static void draw_line(const pen *p, sheaf_str text, int columns, int x, int y)
{
    sheaf_str shown = fitting_prefix(text, 3 * columns, false);
    html_open(p->svg, "text", "x", FORMAT(p, "%d", x), "y", FORMAT(p, "%d", y));
    sheaf_xml_str(p->svg, shown);
    sheaf_xml_text(p->svg, shown.size < text.size ? "…" : "");
    sheaf_xml_close(p->svg);
}

static void draw_shape(const pen *p, node_kind kind, int left, int middle, int width, int height)
{
    int top = middle - height / 2;
    int half = height / 2;
    int corner = height / 3;
    draw_path(p, "shape",
              kind == NODE_RESOURCE
                  ? FORMAT(p, "M%d %dh%da%d %d 0 0 1 0 %dh%da%d %d 0 0 1 0 %dz", left + half, top,
                           width - height, half, half, height, height - width, half, half, -height)
              : kind == NODE_MAP
                  ? FORMAT(p, "M%d %dh%dl%d %dv%dh%dzm%d 0v%dh%d", left, top, width - corner,
                           corner, corner, height - corner, -width, width - corner, corner, corner)
              : kind == NODE_LITERAL
                  ? FORMAT(p, "M%d %dh%dv%dh%dz", left, top, width, height, -width)
                  : FORMAT(p, "M%d %dl%d %dh%dl%d %dl%d %dh%dz", left, middle, half, -half,
                           width - height, half, half, -half, half, height - width));
}

static const char *const classes[] = {[NODE_RESOURCE] = "resource",
                                      [NODE_MAP] = "map",
                                      [NODE_LITERAL] = "literal",
                                      [NODE_MORE] = "more"};

static void draw_flaw(const pen *p, int x, int y)
{
    draw_path(p, "flaw", FORMAT(p, "M%d %dl10 18h-20z", x, y - 10));
    draw_path(p, "flaw-mark", FORMAT(p, "M%d %dv5m0 2v2", x, y - 3));
}

/* Draw a node. `edge` is NULL for the focus, which is not a link. */
static void draw_node(const pen *p, const graph_node *node, const graph_edge *edge, int left,
                      int middle)
{
    enum {
        MOST_SPOKEN_COLUMNS = 300
    };
    sheaf_str label = sheaf_str_trim(sheaf_str_of(node->label));
    const char *spoken_label =
        FORMAT(p, "%s%s%.*s%s", edge && edge->predicate ? edge->predicate : "",
               !edge || !edge->predicate ? ""
               : edge->points_in         ? " from "
                                         : ": ",
               SHEAF_STR_ARGS(fitting_prefix(label, 3 * MOST_SPOKEN_COLUMNS, false)),
               node->is_flawed ? " (has a finding)" : "");
    html_open(p->svg, edge ? "a" : "g", "class",
              FORMAT(p, "node %s%s", classes[node->kind], edge ? "" : " focus"), "href",
              edge ? node->href : NULL, "aria-label", edge ? spoken_label : NULL);
    html_leaf(p->svg, node->name && node->kind != NODE_LITERAL ? node->name : spoken_label,
              "title");
    draw_shape(p, node->kind, left, middle, NODE_WIDTH, NODE_HEIGHT);
    sheaf_str first = fitting_prefix(label, 3 * NODE_COLUMNS, true);
    draw_line(p, first, NODE_COLUMNS + 1, left + NODE_WIDTH / 2,
              middle + (first.size < label.size ? -3 : 5));
    if (first.size < label.size)
        draw_line(p, sheaf_str_from(label, first.size), NODE_COLUMNS - 1, left + NODE_WIDTH / 2,
                  middle + 13);
    if (node->is_flawed)
        draw_flaw(p, left + 4, middle - NODE_HEIGHT / 2 + 6);
    sheaf_xml_close_line(p->svg);
}

static void draw_arrow(const pen *p, int from, int to, int y, bool is_dotted)
{
    int back = to > from ? -TIP : TIP;
    draw_path(p, is_dotted ? "line dotted" : "line", FORMAT(p, "M%d %dH%d", from, y, to + back));
    draw_path(p, "tip", FORMAT(p, "M%d %dl%d -4v8z", to, y, back));
}

/*
 * Draw a stub: a small grey node which shows that the graph continues past a neighbour. It is
 * hidden from the keyboard and screen readers, because the neighbour has the same link.
 */
static void draw_stub(const pen *p, const graph_node *node, int from, int direction, int y)
{
    enum {
        SIZE = 14
    };
    if (node->kind == NODE_MORE || node->kind == NODE_LITERAL)
        return;
    draw_arrow(p, from, from + direction * (STUB - SIZE - 2), y, true);
    html_open(p->svg, "a", "class", "node more stub", "href", node->href, "tabindex", "-1",
              "aria-hidden", "true");
    draw_shape(p, NODE_MORE, direction > 0 ? from + STUB - SIZE - 2 : from - STUB + 2, y, SIZE,
               SIZE);
    sheaf_xml_close(p->svg);
}

/* Draw a neighbour and its arrow. `direction` is 1 for right of the spine, and -1 for left. */
static void draw_edge(const pen *p, const graph_edge *edge, int spine, int direction, int y,
                      bool is_wide)
{
    int near = spine + direction * (is_wide ? BRANCH : NARROW_INDENT - GAP);
    draw_arrow(p, edge->points_in ? near : spine, edge->points_in ? spine : near, y,
               edge->node.kind == NODE_MORE);
    html_open(p->svg, "g", "class", is_wide ? "predicate" : "predicate above", "aria-hidden",
              "true");
    if (edge->predicate)
        draw_line(p, sheaf_str_of(edge->predicate), is_wide ? BRANCH_COLUMNS : NODE_COLUMNS,
                  is_wide ? (spine + near) / 2 : near + 4, y - (is_wide ? 7 : NODE_HEIGHT / 2 + 6));
    sheaf_xml_close(p->svg);
    draw_node(p, &edge->node, edge, direction > 0 ? near : near - NODE_WIDTH, y);
    draw_stub(p, &edge->node, near + direction * NODE_WIDTH, direction, y);
}

/*
 * Draw one side's neighbours from `y` downward, and their spine, which extends to the height
 * `joint`, where it meets the focus.
 */
static void draw_side(const pen *p, const graph_view *view, bool is_above, int spine, int y,
                      int joint, bool is_wide)
{
    int first = y;
    int row = is_wide ? WIDE_ROW : NARROW_ROW;
    for (size_t i = 0; i < view->edges.count; i++) {
        if (view->edges.at[i].is_above != is_above)
            continue;
        draw_edge(p, &view->edges.at[i], spine, is_wide && is_above ? -1 : 1, y, is_wide);
        y += row;
    }
    if (y > first)
        draw_path(p, "line",
                  FORMAT(p, "M%d %dV%d", spine, (int)sheaf_min(first, joint),
                         (int)sheaf_max(y - row, joint)));
}

static void open_picture(const pen *p, const char *class, int width, int height)
{
    html_open(p->svg, "svg", "xmlns", "http://www.w3.org/2000/svg", "class", class, "width",
              FORMAT(p, "%d", width), "height", FORMAT(p, "%d", height), "viewBox",
              FORMAT(p, "0 0 %d %d", width, height), "role", "group", "aria-label", "The graph");
}

static void draw_wide(const pen *p, const graph_view *view, int above, int below)
{
    int side = STUB + NODE_WIDTH + BRANCH + GAP;
    int rows = (int)sheaf_max(sheaf_max(above, below), 1);
    int left = above ? side : TIP;
    int y = WIDE_ROW / 2 + TIP + WIDE_ROW * (int)sheaf_min((rows - 1) / 2, LOWEST_FOCUS);
    open_picture(p, "graph wide", left + NODE_WIDTH + (below ? side : TIP),
                 rows * WIDE_ROW + 2 * TIP);
    draw_path(
        p, "line",
        FORMAT(p, "M%d %dH%d", left - (above ? GAP : 0), y, left + NODE_WIDTH + (below ? GAP : 0)));
    draw_node(p, &view->focus, NULL, left, y);
    draw_side(p, view, true, left - GAP,
              (int)sheaf_max(y - (above - 1) / 2 * WIDE_ROW - (above == rows) * rows * WIDE_ROW,
                             WIDE_ROW / 2 + TIP),
              y, true);
    draw_side(p, view, false, left + NODE_WIDTH + GAP,
              (int)sheaf_max(y - (below - 1) / 2 * WIDE_ROW - (below == rows) * rows * WIDE_ROW,
                             WIDE_ROW / 2 + TIP),
              y, true);
}

/*
 * Draw the narrow layout. Too many neighbours above the focus would push it out of sight, so in
 * that case they go below it too.
 */
static void draw_narrow(const pen *p, const graph_view *view, int above, int below)
{
    int top = NARROW_ROW - NODE_HEIGHT / 2;
    int before = above > LOWEST_FOCUS ? 0 : above;
    int y = top + before * NARROW_ROW - GAP;
    open_picture(p, "graph narrow", NARROW_INDENT + NODE_WIDTH + STUB,
                 (above + below + 1) * NARROW_ROW);
    draw_side(p, view, true, GAP, before ? top : y + NARROW_ROW, y, false);
    draw_side(p, view, false, GAP, y + (1 + above - before) * NARROW_ROW, y, false);
    draw_node(p, &view->focus, NULL, 2, y);
}

void sheaf_web_graph_draw(const graph_view *view, sheaf_xml_writer *html, bool is_wide)
{
    int above = 0;
    for (size_t i = 0; i < view->edges.count; i++)
        above += view->edges.at[i].is_above;
    (is_wide ? draw_wide : draw_narrow)(&(pen){view->x, html}, view, above,
                                        (int)view->edges.count - above);
    sheaf_xml_close_line(html);
}

void sheaf_web_graph_draw_legend(exchange *x, sheaf_xml_writer *html)
{
    static const char *const names[] = {[NODE_RESOURCE] = "Resource",
                                        [NODE_MAP] = "Resource Map",
                                        [NODE_LITERAL] = "Literal",
                                        [NODE_MORE] = "The graph goes on"};
    html_open(html, "ul", "class", "legend", "aria-label", "Legend");
    for (node_kind kind = 0; kind <= NODE_MORE; kind++) {
        html_open(html, "li");
        html_open(html, "svg", "xmlns", "http://www.w3.org/2000/svg", "class",
                  sheaf_arena_join(&x->arena, "node ", classes[kind]), "width", "30", "height",
                  "18", "aria-hidden", "true");
        draw_shape(&(pen){x, html}, kind, 1, 9, 28, 16);
        sheaf_xml_close(html);
        sheaf_xml_text(html, names[kind]);
        sheaf_xml_close(html);
    }
    sheaf_xml_close_line(html);
}
