/* Finding the neighbours of any term in the quad index. */
#include "provider/web/graph.h"

#define OUTWARD "SELECT ?p ?other { VALUES ?focus { UNDEF } ?focus ?p ?other }"
#define INWARD "SELECT ?p ?other { VALUES ?focus { UNDEF } ?other ?p ?focus }"

/* Start a query with the focus as ?focus, skipping its first `skip` rows. */
static sheaf_status start_focus_query(graph_view *view, const char *query, int64_t skip,
                                      sheaf_error *error)
{
    exchange *x = view->x;
    sheaf_query_stream_free(&x->query);
    sheaf_status status = sheaf_exchange_read_query(
        x, sheaf_str_of(sheaf_arena_format(&x->arena, "%s OFFSET %lld", query, (long long)skip)),
        error);
    if (status)
        return status;
    sheaf_sparql_set_parameter(x->query.query, view->term);
    return sheaf_exchange_start_query(x, error);
}

sheaf_status sheaf_web_graph_turn_to_literal(graph_view *view, int64_t digest, sheaf_error *error)
{
    sheaf_arena *arena = &view->x->arena;
    sheaf_status status = start_focus_query(view, OUTWARD, 0, error);
    for (const sheaf_term *row;
         !status && !(status = sheaf_sparql_next(view->x->query.run, &row, error));) {
        if (row[1].kind != SHEAF_LITERAL || sheaf_web_graph_digest(row[1]) != digest)
            continue;
        view->focus = sheaf_web_graph_node_of(view, row[1]);
        view->term = (sheaf_term){SHEAF_LITERAL,
                                  {view->focus.name, row[1].text.size},
                                  sheaf_arena_text(arena, row[1].datatype),
                                  sheaf_arena_text(arena, row[1].language)};
        return SHEAF_OK;
    }
    return status == SHEAF_END
               ? sheaf_fail(error, SHEAF_NOT_FOUND, "That value is no longer there.")
               : status;
}

static sheaf_status add_side(graph_view *view, bool points_in, sheaf_error *error)
{
    const char *key = points_in ? "skip-in" : "skip";
    int64_t skip = sheaf_exchange_number(view->x, key, 0);
    sheaf_status status = start_focus_query(view, points_in ? INWARD : OUTWARD, skip, error);
    int count = 0;
    for (const sheaf_term *row;
         !status && !(status = sheaf_sparql_next(view->x->query.run, &row, error)) &&
         count < 2 * GRAPH_PAGE;
         count++)
        sheaf_web_graph_add(view, row[0], row[1], points_in, points_in);
    if (!status)
        sheaf_web_graph_add_more(
            view, "More",
            sheaf_web_url_with_argument(view->x, sheaf_web_graph_url_with(view, key, skip + count),
                                        "all", "1"),
            points_in);
    return status == SHEAF_END ? SHEAF_OK : status;
}

sheaf_status sheaf_web_graph_of_term(graph_view *view, sheaf_error *error)
{
    sheaf_status status = add_side(view, true, error);
    return status || view->term.kind == SHEAF_LITERAL ? status : add_side(view, false, error);
}
