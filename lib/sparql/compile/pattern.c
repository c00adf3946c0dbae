/* Compiling groups, and the operators that combine patterns: OPTIONAL, MINUS, UNION and EXISTS. */
#include "sparql/compile/compile.h"
#include "sparql/functions/functions.h"

enum {
    MOST_CANDIDATES = 64, /* patterns considered for the next join, to keep planning quick */
    MOST_INLINE_TRIPLES = 8
};

/*
 * Join the patterns before the first OPTIONAL, MINUS or BIND, always choosing next the pattern with
 * the fewest estimated rows. Returns that OPTIONAL, MINUS or BIND, or NULL at the end.
 */
static sparql_pattern *join_cheapest_first(sql_context *s, sparql_pattern *list)
{
    SHEAF_VEC(sparql_pattern *) waiting = {0};
    for (; list && list->kind <= PATTERN_FILTER; list = list->next)
        if (list->kind != PATTERN_FILTER)
            sheaf_vec_push(&waiting, list);
    for (size_t done = 0; done < waiting.count && !s->compiler->session->status; done++) {
        size_t best = done;
        double fewest = 0;
        for (size_t i = done;
             done + 1 < waiting.count && i < waiting.count && i < done + MOST_CANDIDATES; i++) {
            double rows = sheaf_sparql_estimate_pattern(s, waiting.at[i]);
            best = i == done || rows < fewest ? i : best;
            fewest = best == i ? rows : fewest;
        }
        sparql_pattern *next = waiting.at[best];
        memmove(waiting.at + done + 1, waiting.at + done, (best - done) * sizeof(sparql_pattern *));
        sheaf_sql_make_room(s);
        sheaf_compile_pattern(s, next);
    }
    sheaf_vec_free(&waiting);
    return list;
}

/* Tell whether any of the expressions uses EXISTS or RAND(), which may need to join a table. */
static bool needs_table(const sparql_expression *expressions)
{
    for (const sparql_expression *e = expressions; e; e = e->next)
        if (e->pattern || needs_table(e->arguments) ||
            (e->function && sheaf_equal(e->function->name, "RAND")))
            return true;
    return false;
}

/*
 * Count a group's triples if it is small and simple enough to be a plain SQL subquery. Otherwise
 * return -1.
 */
static int count_plain_triples(const sparql_pattern *list)
{
    int triples = 0;
    for (int count = 0; list; list = list->next) {
        if (++count > MOST_INLINE_TRIPLES ||
            (list->kind != PATTERN_TRIPLE &&
             (list->kind != PATTERN_FILTER || needs_table(list->expression))))
            return -1;
        triples += list->kind == PATTERN_TRIPLE;
    }
    return triples;
}

/*
 * The right side of OPTIONAL or MINUS, or the pattern of EXISTS. Only values from the left side may
 * narrow it, not values from enclosing groups.
 */
typedef struct {
    sql_context left, right;
    sql_block block;
    sql_parameters parameters;
} right_side;

static void begin_right(right_side *r, const sql_context *s, bool is_inline)
{
    *r = (right_side){.left = *s,
                      .right.compiler = s->compiler,
                      .block.parameters = is_inline ? NULL : &r->parameters};
    r->left.joined = NULL;
    r->right = sheaf_sql_inner_context(&r->left, &r->block);
}

static const char *finish_exists(const sql_context *s, right_side *r)
{
    const char *sql = sheaf_sql_finish(&r->right, "");
    if (!r->block.parameters)
        return sheaf_sql_format(s, "EXISTS (%s)", sql);
    sparql_part *part = sheaf_sql_new_part(s, PART_LATERAL);
    sheaf_vec_push(&part->statements, (sparql_statement){.sql = sql});
    sql_context inner = sheaf_sql_inner_context(s, &(sql_block){0});
    sheaf_sql_join_part(&inner, part, &r->parameters, NULL);
    return sheaf_sql_format(s, "EXISTS (%s)", sheaf_sql_finish(&inner, ""));
}

const char *sheaf_compile_exists(const sql_context *s, sparql_pattern *list)
{
    right_side r;
    begin_right(&r, s, count_plain_triples(list) >= 0);
    r.right.bindings = r.right.given = s->bindings;
    sheaf_compile_joins(&r.right, list);
    sheaf_compile_filters(&r.right, list);
    return finish_exists(s, &r);
}

static void compile_minus(sql_context *s, sparql_pattern *list)
{
    right_side r;
    begin_right(&r, s, count_plain_triples(list) >= 0);
    sheaf_compile_joins(&r.right, list);
    sheaf_compile_filters(&r.right, list);
    sheaf_buf overlap = {0};
    bool is_sure = false;
    for (const sql_binding *right = NULL; (right = sheaf_sql_next_variable(&r.right, right));) {
        const sql_binding *left = sheaf_sql_find_variable(s, right->variable);
        is_sure |= left && left->is_certain && right->is_certain;
        if (!left || (left->slot == right->slot && left->is_certain))
            continue;
        const char *same = sheaf_sql_format(s, "(%s = %s)", sheaf_sql_use(&r.right, left->slot),
                                            sheaf_sql_use(&r.right, right->slot));
        sheaf_sql_require(&r.right, "%s IS NOT 0", same);
        sheaf_buf_format(&overlap, " OR %s", same);
    }
    if (!is_sure)
        sheaf_sql_require(&r.right, "(0%s)", sheaf_buf_text(&overlap));
    sheaf_buf_free(&overlap);
    sheaf_sql_require(s, "NOT %s", finish_exists(s, &r));
}

/* Tell whether the right side of OPTIONAL can give a variable a value that the left side lacks. */
static bool may_add_value(const sql_context *s, const sql_binding *right)
{
    const sql_binding *left = sheaf_sql_find_variable(s, right->variable);
    return !left || !left->is_certain;
}

static const char *join_as_part(const sql_context *s, right_side *r)
{
    sparql_part *part = sheaf_sql_new_part(s, PART_LATERAL);
    sheaf_buf columns = {0};
    for (const sql_binding *b = NULL; (b = sheaf_sql_next_variable(&r->right, b));)
        if (may_add_value(s, b))
            sheaf_buf_format(&columns, "%s%s", part->width++ ? ", " : "",
                             sheaf_sql_use(&r->right, b->slot));
    sheaf_vec_push(&part->statements, (sparql_statement){.sql = sheaf_sql_finish(
                                                             &r->right, sheaf_buf_text(&columns))});
    sheaf_buf_free(&columns);
    return sheaf_sql_join_part(s, part, &r->parameters, "");
}

/*
 * Return a context that binds the variables which filters such as `?x = <iri>` fix to one term. It
 * narrows the group's tables as a join with those values would.
 */
static sql_context fixed_by_filters(const sql_context *s, const sparql_pattern *list)
{
    sql_context fixed = {.compiler = s->compiler, .block = s->block, .joined = s->joined};
    for (; list; list = list->next) {
        int variable;
        sheaf_term term;
        if (list->kind == PATTERN_FILTER &&
            sheaf_sparql_filter_names_term(list->expression, &variable, &term) &&
            !sheaf_sql_find_variable(&fixed, variable))
            sheaf_sql_bind(&fixed, variable, sheaf_sql_constant(s, term), true);
    }
    return fixed;
}

static void compile_optional(sql_context *s, sparql_pattern *list)
{
    right_side r;
    begin_right(&r, s, true);
    sparql_pattern *triple = list;
    while (triple && triple->kind == PATTERN_FILTER)
        triple = triple->next;
    /*
     * Use a plain LEFT JOIN only if no filter fixes a variable to a constant, because the constant
     * would not become NULL where the join finds nothing.
     */
    bool is_inline = triple && count_plain_triples(list) == 1 &&
                     sheaf_sparql_triple_is_one_table(&r.right, triple) &&
                     !fixed_by_filters(&r.right, list).bindings;
    r.block.parameters = is_inline ? NULL : &r.parameters;
    sheaf_compile_joins(&r.right, list);

    /* The filters of an OPTIONAL see the variables of both sides. */
    sql_context both = r.right;
    both.bindings = s->bindings;
    sheaf_sql_merge_variables(&both, &r.right);
    sheaf_compile_filters(&both, list);

    const char *alias = is_inline ? NULL : join_as_part(s, &r);
    if (is_inline) {
        sheaf_sql_join(s, r.block.from.at, "", sheaf_buf_text(&r.block.where));
        sheaf_sql_finish(&r.right, "");
    }
    sql_context before = *s;
    int column = 0;
    for (const sql_binding *b = NULL; (b = sheaf_sql_next_variable(&r.right, b));)
        if (may_add_value(&before, b))
            sheaf_sql_bind(
                s, b->variable,
                sheaf_sql_slot_of(s, is_inline ? b->slot->sql
                                               : sheaf_sql_format(s, "%s.c%d", alias, column++)),
                false);
}

static void compile_union(sql_context *s, sparql_pattern *sides)
{
    variable_set all = {0};
    sheaf_sparql_find_variables(sides, &all);
    variable_set uncertain = {0};
    sparql_part *part = sheaf_sql_new_part(s, PART_LATERAL);
    sql_parameters parameters = {0};
    int last = (int)s->compiler->session->query->variables.count;
    for (sparql_pattern *side = sides; side && !s->compiler->session->status; side = side->next) {
        sql_context inner = sheaf_sql_inner_context(s, &(sql_block){.parameters = &parameters});
        sheaf_compile_pattern(&inner, side);
        sheaf_buf columns = {0};
        for (int variable = 1; variable <= last; variable++) {
            if (!variables_have(&all, variable))
                continue;
            const sql_binding *b = sheaf_sql_find_variable(&inner, variable);
            sheaf_buf_format(&columns, "%s%s", columns.size ? ", " : "",
                             sheaf_sql_use(&inner, b ? b->slot : NULL));
            variables_add(&uncertain, b && b->is_certain ? 0 : variable);
        }
        sheaf_vec_push(
            &part->statements,
            (sparql_statement){.sql = sheaf_sql_finish(&inner, sheaf_buf_text(&columns))});
        sheaf_buf_free(&columns);
    }
    const char *alias = sheaf_sql_join_part(s, part, &parameters, NULL);
    for (int variable = 1; variable <= last; variable++)
        if (variables_have(&all, variable))
            sheaf_sql_bind(
                s, variable,
                sheaf_sql_slot_of(s, sheaf_sql_format(s, "%s.c%zu", alias, part->width++)),
                !variables_have(&uncertain, variable));
}

void sheaf_compile_joins(sql_context *s, sparql_pattern *list)
{
    const sql_context *joined = s->joined;
    sql_context fixed = fixed_by_filters(s, list);
    s->joined = &fixed;
    for (const sparql_pattern *previous = NULL;
         (list = join_cheapest_first(s, list)) && !s->compiler->session->status;
         list = list->next) {
        /* Inside GRAPH, OPTIONAL, MINUS and BIND apply to each graph separately. */
        sheaf_compile_graph_name(s);
        sheaf_sql_make_room(s);
        if (list->kind == PATTERN_OPTIONAL)
            compile_optional(s, list->children);
        else if (list->kind == PATTERN_MINUS)
            compile_minus(s, list->children);
        else
            sheaf_compile_bind(
                s, list, !previous || previous->next != list || previous->kind != PATTERN_BIND);
        previous = list;
    }
    s->joined = joined;
}

void sheaf_compile_filters(sql_context *s, const sparql_pattern *list)
{
    for (; list && !s->compiler->session->status; list = list->next)
        if (list->kind == PATTERN_FILTER)
            sheaf_compile_filter(s, list->expression);
}

static void compile_group(sql_context *s, sparql_pattern *list)
{
    sql_context inner = sheaf_sql_inner_context(s, NULL);
    sheaf_compile_joins(&inner, list);
    sheaf_compile_filters(&inner, list);
    sheaf_sql_merge_variables(s, &inner);
}

void sheaf_compile_pattern(sql_context *s, sparql_pattern *pattern)
{
    switch (pattern->kind) {
    case PATTERN_TRIPLE:
        sheaf_compile_triple(s, pattern);
        break;
    case PATTERN_CLOSURE:
        sheaf_compile_closure(s, pattern);
        break;
    case PATTERN_MATCH:
        sheaf_compile_match(s, pattern);
        break;
    case PATTERN_VALUES:
        sheaf_compile_values(s, pattern->values);
        break;
    case PATTERN_UNION:
        compile_union(s, pattern->children);
        break;
    case PATTERN_GRAPH:
        sheaf_compile_graph(s, pattern);
        break;
    case PATTERN_SELECT:
        sheaf_compile_subquery(s, pattern->select);
        break;
    default:
        compile_group(s, pattern->children);
    }
}
