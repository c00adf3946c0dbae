/*
 * Estimating the rows of a pattern, to choose the order of joins. Estimates come from the index's
 * statistics for each predicate, and from counting the rows that match a constant.
 */
#include "sparql/compile/compile.h"

#include <math.h>

#define MOST_COUNTED 2000
#define COUNT_UP_TO(rows) "SELECT count(*) FROM (SELECT 1 FROM " rows " LIMIT ?3)"

/* Guessed numbers of rows, for patterns that have no statistics. */
enum {
    STEPS_OF_A_CLOSURE = 8,
    HITS_OF_A_SEARCH = 20,
    ROWS_OF_A_SUBQUERY = 50
};

static predicate_counts counts_of(const sql_context *s, sparql_node predicate)
{
    sparql_session *session = s->compiler->session;
    predicate_counts *all = &s->compiler->all;
    if (predicate.variable && all->triples > 0)
        return *all;
    predicate_counts counts = {0};
    DB_EACH (row, session->db,
             predicate.variable
                 ? "SELECT total(triples), max(subjects), total(objects) FROM predicate WHERE p > ?"
                 : "SELECT triples, subjects, objects FROM predicate WHERE p = ?",
             sheaf_db_int(sheaf_sparql_session_id(session, predicate.term)))
        counts = (predicate_counts){sqlite3_column_double(row, 0), sqlite3_column_double(row, 1),
                                    sqlite3_column_double(row, 2)};
    /* The index does not lower these two counts when statements are removed, so cap them. */
    counts.subjects = fmax(fmin(counts.subjects, counts.triples), 1);
    counts.objects = fmax(fmin(counts.objects, counts.triples), 1);
    return predicate.variable ? *all = counts : counts;
}

static double count_constant(const sql_context *s, sparql_pattern *triple, double usual)
{
    sparql_session *session = s->compiler->session;
    bool is_subject = !triple->subject.variable;
    if (triple->estimate <= 0) {
        int64_t count =
            db_number(session->db,
                      is_subject ? COUNT_UP_TO("spo WHERE p = ?1 AND s = ?2")
                                 : COUNT_UP_TO("pos WHERE p = ?1 AND o = ?2"),
                      sheaf_db_int(sheaf_sparql_session_id(session, triple->predicate.term)),
                      sheaf_db_int(sheaf_sparql_session_id(
                          session, (is_subject ? triple->subject : triple->object).term)),
                      sheaf_db_int(MOST_COUNTED));
        triple->estimate = count < MOST_COUNTED ? (double)count + 0.01 : fmax(MOST_COUNTED, usual);
    }
    return triple->estimate;
}

static bool is_known(const sql_context *s, sparql_node node)
{
    return !node.variable || sheaf_sql_known_value(s, node);
}

double sheaf_sparql_estimate_triple(const sql_context *s, sparql_pattern *triple)
{
    predicate_counts counts = counts_of(s, triple->predicate);
    bool has_subject = is_known(s, triple->subject);
    bool has_object = is_known(s, triple->object);
    double rows = counts.triples / (has_subject  ? counts.subjects
                                    : has_object ? counts.objects
                                                 : 1);
    if (has_subject && has_object)
        return fmin(rows, 0.5);
    if (triple->predicate.variable)
        return is_known(s, triple->predicate) ? sqrt(rows) : rows;
    return triple->subject.variable && triple->object.variable ? rows
                                                               : count_constant(s, triple, rows);
}

double sheaf_sparql_estimate_graph_size(const sql_context *s)
{
    compiler *c = s->compiler;
    database *db = c->session->db;
    const sql_slot *name = s->graph ? *s->graph : c->only_graph;
    if (!name)
        return INFINITY;
    if (!name->home) {
        int64_t count =
            db_number(db, COUNT_UP_TO("gspo WHERE g = CAST(?1 AS INT)"), sheaf_db_text(name->sql),
                      sheaf_db_int(0), sheaf_db_int(MOST_COUNTED));
        return count < MOST_COUNTED ? (double)count : INFINITY;
    }
    if (c->graph_size <= 0)
        c->graph_size =
            1 + (double)db_number(
                    db, "SELECT (SELECT sum(quads) FROM predicate) / count(*) FROM graph");
    return c->graph_size;
}

static double estimate_closure(const sql_context *s, const sparql_pattern *pattern)
{
    bool has_subject = is_known(s, pattern->subject);
    bool has_object = is_known(s, pattern->object);
    if (has_subject || has_object)
        return has_subject && has_object ? 0.9 : STEPS_OF_A_CLOSURE;
    return STEPS_OF_A_CLOSURE * (pattern->closure->may_stay
                                     ? counts_of(s, (sparql_node){.variable = 1}).triples
                                     : sheaf_sparql_estimate_pattern(s, pattern->closure->step));
}

static bool has_any_known(const sql_context *s, const int *variables, size_t count)
{
    for (size_t i = 0; i < count; i++)
        if (sheaf_sql_known_value(s, (sparql_node){.variable = variables[i]}))
            return true;
    return false;
}

/* Estimate a group as the smallest of the patterns that could be joined first. */
static double estimate_group(const sql_context *s, sparql_pattern *list)
{
    double best = INFINITY;
    for (; list && list->kind <= PATTERN_FILTER; list = list->next)
        if (list->kind != PATTERN_FILTER)
            best = fmin(best, sheaf_sparql_estimate_pattern(s, list));
    return isinf(best) ? 1 : best;
}

double sheaf_sparql_estimate_pattern(const sql_context *s, sparql_pattern *pattern)
{
    double rows = 0;
    sql_context inner = *s;
    const sql_slot *name = NULL;
    if (!sheaf_sparql_session_tick(s->compiler->session))
        return 0;
    switch (pattern->kind) {
    case PATTERN_TRIPLE:
        return fmin(sheaf_sparql_estimate_triple(s, pattern), sheaf_sparql_estimate_graph_size(s));
    case PATTERN_CLOSURE:
        return estimate_closure(s, pattern);
    case PATTERN_MATCH:
        return is_known(s, pattern->subject) ? 0.1 : HITS_OF_A_SEARCH;
    case PATTERN_VALUES:
        return fmin(
            (double)pattern->values->rows,
            has_any_known(s, pattern->values->variables, pattern->values->width) ? 0.5 : INFINITY);
    case PATTERN_SELECT:
        if (has_any_known(s, pattern->select->columns, pattern->select->column_count) ||
            (pattern->select->is_grouped && !pattern->select->keys))
            return 1;
        return pattern->select->limit < 0
                   ? ROWS_OF_A_SUBQUERY
                   : fmin((double)pattern->select->limit, ROWS_OF_A_SUBQUERY);
    case PATTERN_UNION:
        for (sparql_pattern *side = pattern->children; side; side = side->next)
            rows += sheaf_sparql_estimate_pattern(s, side);
        return rows;
    case PATTERN_GRAPH:
        name = sheaf_sql_known_value(s, pattern->subject);
        inner.graph = &name;
        return sheaf_sparql_estimate_pattern(&inner, pattern->children);
    default:
        return estimate_group(s, pattern->children);
    }
}
