/* Groups, and the operators that combine patterns. */
#include "sparql/compile.h"
#include "sparql/functions.h"

enum {
    MOST_CANDIDATES = 64, /* for the next join, so that planning a long query stays quick */
    MOST_INLINE_TRIPLES = 8
};

/*
 * Joins patterns up to the first that must wait for them, always taking the one with the fewest
 * rows.
 */
static sparql_pattern *join_run(sql_scope *s, sparql_pattern *list)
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
            double rows = estimate(s, waiting.at[i]);
            best = i == done || rows < fewest ? i : best;
            fewest = best == i ? rows : fewest;
        }
        sparql_pattern *next = waiting.at[best];
        memmove(waiting.at + done + 1, waiting.at + done, (best - done) * sizeof(sparql_pattern *));
        sql_make_room(s);
        compile_pattern(s, next);
    }
    sheaf_vec_free(&waiting);
    return list;
}

static bool needs_table(const sparql_expression *expressions)
{
    for (const sparql_expression *e = expressions; e; e = e->next)
        if (e->pattern || needs_table(e->arguments) ||
            (e->function && sheaf_equal(e->function->name, "RAND")))
            return true;
    return false;
}

/* The number of triples in a list that can be a subquery of plain SQL; else -1. */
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
 * The right side of OPTIONAL or MINUS. Only the left may narrow it, and nothing that lies outside.
 */
typedef struct {
    sql_scope left, right;
    sql_block block;
    sql_parameters parameters;
} right_side;

static void begin_right(right_side *r, const sql_scope *s, bool is_inline)
{
    *r = (right_side){.left = *s,
                      .right.compiler = s->compiler,
                      .block.parameters = is_inline ? NULL : &r->parameters};
    r->left.joined = NULL;
    r->right = scope_within(&r->left, &r->block);
}

static const char *finish_exists(const sql_scope *s, right_side *r)
{
    const char *sql = sql_finish(&r->right, "");
    if (!r->block.parameters)
        return sql_format(s, "EXISTS (%s)", sql);
    sparql_part *part = sql_new_part(s, PART_LATERAL);
    sheaf_vec_push(&part->statements, (sparql_statement){.sql = sql});
    sql_scope inner = scope_within(s, &(sql_block){0});
    sql_join_part(&inner, part, &r->parameters, NULL);
    return sql_format(s, "EXISTS (%s)", sql_finish(&inner, ""));
}

const char *compile_exists(const sql_scope *s, sparql_pattern *list)
{
    right_side r;
    begin_right(&r, s, count_plain_triples(list) >= 0);
    r.right.bindings = r.right.given = s->bindings;
    compile_joins(&r.right, list);
    compile_filters(&r.right, list);
    return finish_exists(s, &r);
}

static void compile_minus(sql_scope *s, sparql_pattern *list)
{
    right_side r;
    begin_right(&r, s, count_plain_triples(list) >= 0);
    compile_joins(&r.right, list);
    compile_filters(&r.right, list);
    sheaf_buf overlap = {0};
    bool is_sure = false;
    for (const sql_binding *right = NULL; (right = scope_next(&r.right, right));) {
        const sql_binding *left = scope_find(s, right->variable);
        is_sure |= left && left->is_certain && right->is_certain;
        if (!left || (left->slot == right->slot && left->is_certain))
            continue;
        const char *same = sql_format(s, "(%s = %s)", sql_use(&r.right, left->slot),
                                      sql_use(&r.right, right->slot));
        sql_require(&r.right, "%s IS NOT 0", same);
        sheaf_buf_format(&overlap, " OR %s", same);
    }
    if (!is_sure)
        sql_require(&r.right, "(0%s)", sheaf_buf_text(&overlap));
    sheaf_buf_free(&overlap);
    sql_require(s, "NOT %s", finish_exists(s, &r));
}

/* Whether the right side of OPTIONAL can give the variable anything new. */
static bool is_brought(const sql_scope *s, const sql_binding *right)
{
    const sql_binding *left = scope_find(s, right->variable);
    return !left || !left->is_certain;
}

static const char *join_as_part(const sql_scope *s, right_side *r)
{
    sparql_part *part = sql_new_part(s, PART_LATERAL);
    sheaf_buf columns = {0};
    for (const sql_binding *b = NULL; (b = scope_next(&r->right, b));)
        if (is_brought(s, b))
            sheaf_buf_format(&columns, "%s%s", part->width++ ? ", " : "",
                             sql_use(&r->right, b->slot));
    sheaf_vec_push(&part->statements,
                   (sparql_statement){.sql = sql_finish(&r->right, sheaf_buf_text(&columns))});
    sheaf_buf_free(&columns);
    return sql_join_part(s, part, &r->parameters, "");
}

/* A filter such as `?x = <iri>` narrows the group's tables as a join with that one value would. */
static sql_scope promised_by_filters(const sql_scope *s, const sparql_pattern *list)
{
    sql_scope promised = {.compiler = s->compiler, .block = s->block, .joined = s->joined};
    for (; list; list = list->next) {
        int variable;
        sheaf_term term;
        if (list->kind == PATTERN_FILTER && filter_names_term(list->expression, &variable, &term) &&
            !scope_find(&promised, variable))
            scope_bind(&promised, variable, sql_constant(s, term), true);
    }
    return promised;
}

static void compile_optional(sql_scope *s, sparql_pattern *list)
{
    right_side r;
    begin_right(&r, s, true);
    sparql_pattern *triple = list;
    while (triple && triple->kind == PATTERN_FILTER)
        triple = triple->next;
    /* A constant in a variable's place would not turn to NULL where a left join finds nothing. */
    bool is_inline = triple && count_plain_triples(list) == 1 &&
                     triple_is_one_table(&r.right, triple) &&
                     !promised_by_filters(&r.right, list).bindings;
    r.block.parameters = is_inline ? NULL : &r.parameters;
    compile_joins(&r.right, list);

    /* Its filters see both sides. */
    sql_scope both = r.right;
    both.bindings = s->bindings;
    scope_merge(&both, &r.right);
    compile_filters(&both, list);

    const char *alias = is_inline ? NULL : join_as_part(s, &r);
    if (is_inline) {
        sql_join(s, r.block.from.at, "", sheaf_buf_text(&r.block.where));
        sql_finish(&r.right, "");
    }
    sql_scope before = *s;
    int column = 0;
    for (const sql_binding *b = NULL; (b = scope_next(&r.right, b));)
        if (is_brought(&before, b))
            scope_bind(
                s, b->variable,
                sql_slot_of(s, is_inline ? b->slot->sql : sql_format(s, "%s.c%d", alias, column++)),
                false);
}

static void compile_union(sql_scope *s, sparql_pattern *sides)
{
    variable_set all = {0};
    sparql_find_variables(sides, &all);
    variable_set uncertain = {0};
    sparql_part *part = sql_new_part(s, PART_LATERAL);
    sql_parameters parameters = {0};
    int last = (int)s->compiler->session->query->variables.count;
    for (sparql_pattern *side = sides; side && !s->compiler->session->status; side = side->next) {
        sql_scope inner = scope_within(s, &(sql_block){.parameters = &parameters});
        compile_pattern(&inner, side);
        sheaf_buf columns = {0};
        for (int variable = 1; variable <= last; variable++) {
            if (!variables_have(&all, variable))
                continue;
            const sql_binding *b = scope_find(&inner, variable);
            sheaf_buf_format(&columns, "%s%s", columns.size ? ", " : "",
                             sql_use(&inner, b ? b->slot : NULL));
            variables_add(&uncertain, b && b->is_certain ? 0 : variable);
        }
        sheaf_vec_push(&part->statements,
                       (sparql_statement){.sql = sql_finish(&inner, sheaf_buf_text(&columns))});
        sheaf_buf_free(&columns);
    }
    const char *alias = sql_join_part(s, part, &parameters, NULL);
    for (int variable = 1; variable <= last; variable++)
        if (variables_have(&all, variable))
            scope_bind(s, variable, sql_slot_of(s, sql_format(s, "%s.c%zu", alias, part->width++)),
                       !variables_have(&uncertain, variable));
}

void compile_joins(sql_scope *s, sparql_pattern *list)
{
    const sql_scope *joined = s->joined;
    sql_scope promised = promised_by_filters(s, list);
    s->joined = &promised;
    for (const sparql_pattern *previous = NULL;
         (list = join_run(s, list)) && !s->compiler->session->status; list = list->next) {
        /* These apply to each graph by itself. */
        compile_graph_name(s);
        sql_make_room(s);
        if (list->kind == PATTERN_OPTIONAL)
            compile_optional(s, list->children);
        else if (list->kind == PATTERN_MINUS)
            compile_minus(s, list->children);
        else
            compile_bind(s, list,
                         !previous || previous->next != list || previous->kind != PATTERN_BIND);
        previous = list;
    }
    s->joined = joined;
}

void compile_filters(sql_scope *s, const sparql_pattern *list)
{
    for (; list && !s->compiler->session->status; list = list->next)
        if (list->kind == PATTERN_FILTER)
            compile_filter(s, list->expression);
}

static void compile_group(sql_scope *s, sparql_pattern *list)
{
    sql_scope inner = scope_within(s, NULL);
    compile_joins(&inner, list);
    compile_filters(&inner, list);
    scope_merge(s, &inner);
}

void compile_pattern(sql_scope *s, sparql_pattern *pattern)
{
    switch (pattern->kind) {
    case PATTERN_TRIPLE:
        compile_triple(s, pattern);
        break;
    case PATTERN_CLOSURE:
        compile_closure(s, pattern);
        break;
    case PATTERN_MATCH:
        compile_match(s, pattern);
        break;
    case PATTERN_VALUES:
        compile_values(s, pattern->values);
        break;
    case PATTERN_UNION:
        compile_union(s, pattern->children);
        break;
    case PATTERN_GRAPH:
        compile_graph(s, pattern);
        break;
    case PATTERN_SELECT:
        compile_subquery(s, pattern->select);
        break;
    default:
        compile_group(s, pattern->children);
    }
}
