/*
 * Running a query: turning rows of term numbers into solutions, or into the triples of CONSTRUCT
 * and DESCRIBE.
 */
#include "base/date.h"
#include "sparql/functions/functions.h"
#include "sparql/plan.h"

#include <stdlib.h>

enum {
    BYTES_PER_KEY = 72,
    READING_TIME_FACTOR = 10 /* a slow reader may hold the snapshot for this many time limits */
};

struct sheaf_sparql_run {
    sparql_plan plan;
    sparql_statement solutions, description;
    const char **columns;
    sheaf_term *row;
    sheaf_arena terms; /* holds the strings of `row` */
    double paused_at;  /* 0 unless the run is paused */
    /* A paused run cannot be resumed after this time. */
    double reading_deadline;
    bool has_ended;

    int64_t values[SPARQL_MOST_VARIABLES + 1]; /* the current solution, indexed by variable */
    int64_t solution_count;
    const sparql_pattern *next_triple; /* of the template */
    sheaf_table seen; /* CONSTRUCT: the triples given. DESCRIBE: the queue of nodes */
    uint32_t described;
    bool is_describing;
};

/* Add a key to `run->seen`. Returns true if it was not there, and the query may go on. */
static bool add_if_new(sheaf_sparql_run *run, sheaf_str key)
{
    bool is_added;
    sheaf_table_add(&run->seen, key, &is_added);
    return is_added && sheaf_sparql_session_spend(&run->plan.session, BYTES_PER_KEY);
}

sheaf_status sheaf_sparql_start(sheaf_sparql *query, sheaf_index *index, const sheaf_hub *hub,
                                sheaf_sparql_limits limits, sheaf_sparql_run **run,
                                sheaf_error *error)
{
    sheaf_sparql_run *r = *run = sheaf_alloc(sizeof *r);
    sparql_session *session = &r->plan.session;
    sheaf_sparql_session_begin(session, query, index, hub->base_url, limits);
    r->reading_deadline = sheaf_seconds() + READING_TIME_FACTOR * limits.seconds;
    size_t count = query->form == SHEAF_SPARQL_SELECT ? query->select.column_count : 0;
    r->columns = sheaf_arena_alloc(&session->arena, (count + 1) * sizeof *r->columns);
    r->row = sheaf_arena_alloc(&session->arena, (count + 3) * sizeof *r->row);
    for (size_t i = 0; i < count; i++)
        r->columns[i] = query->variables.at[query->select.columns[i] - 1];
    for (const sparql_pattern *p = query->template; p && query->form == SHEAF_SPARQL_DESCRIBE;
         p = p->next) {
        int64_t id = sheaf_sparql_session_id(session, p->subject.term);
        if (id)
            add_if_new(r, SHEAF_KEY(id));
    }
    r->solutions.sql = sheaf_sparql_compile(&r->plan, index, hub, &r->description.sql);
    sheaf_sparql_add_functions(&r->plan);
    sheaf_sparql_add_aggregates(&r->plan);
    sheaf_sparql_add_parts(&r->plan);
    sheaf_sparql_restart(&r->plan, &r->solutions, NULL);
    return sheaf_sparql_session_tick(session)
               ? SHEAF_OK
               : sheaf_fail_from(error, session->status, &session->error);
}

const char *const *sheaf_sparql_columns(const sheaf_sparql_run *run)
{
    return run->columns;
}

static bool next_solution(sheaf_sparql_run *run)
{
    const sparql_select *select = &run->plan.session.query->select;
    run->has_ended = run->has_ended || !sheaf_sparql_step(&run->plan, &run->solutions);
    for (size_t i = 0; !run->has_ended && i < select->column_count; i++)
        run->values[select->columns[i]] = sqlite3_column_int64(run->solutions.prepared, (int)i);
    run->solution_count++;
    return !run->has_ended;
}

static bool next_row(sheaf_sparql_run *run)
{
    sparql_session *session = &run->plan.session;
    if (!next_solution(run))
        return false;
    for (size_t i = 0; run->columns[i]; i++) {
        run->row[i] = sheaf_sparql_session_term(
            session, run->values[session->query->select.columns[i]], &run->terms);
        sheaf_sparql_session_affords(session, i * run->row[i].text.size);
    }
    run->has_ended = session->query->form == SHEAF_SPARQL_ASK;
    return true;
}

/*
 * Put a template triple in `run->row`, filled in from the current solution. Returns false if it
 * must be left out: it has an unbound variable or a term that is illegal in its position (SPARQL
 * 1.1, 16.2), or it has been given before.
 */
static bool instantiate_triple(sheaf_sparql_run *run, const sparql_pattern *triple)
{
    sparql_session *session = &run->plan.session;
    const sparql_node *nodes[] = {&triple->subject, &triple->predicate, &triple->object};
    int64_t ids[3] = {0};
    bool has_new_blank = false;
    sheaf_arena_clear(&run->terms);
    sheaf_arena_clear(&session->scratch);
    for (size_t i = 0; i < 3; i++) {
        sheaf_term term = nodes[i]->term;
        has_new_blank |= term.kind == SHEAF_BLANK;
        if (term.kind == SHEAF_BLANK)
            term = sheaf_blank(sheaf_arena_format(&run->terms, "t%lld%s",
                                                  (long long)run->solution_count, term.text.at));
        else
            ids[i] = nodes[i]->variable ? run->values[nodes[i]->variable]
                                        : sheaf_sparql_session_id(session, term);
        run->row[i] = term.kind ? term : sheaf_sparql_session_term(session, ids[i], &run->terms);
    }
    return run->row[0].kind && run->row[0].kind != SHEAF_LITERAL && run->row[1].kind == SHEAF_IRI &&
           run->row[2].kind && (has_new_blank || add_if_new(run, SHEAF_KEY(ids)));
}

static bool next_constructed(sheaf_sparql_run *run)
{
    for (;;) {
        while (!run->next_triple) {
            if (!next_solution(run))
                return false;
            run->next_triple = run->plan.session.query->template;
        }
        const sparql_pattern *triple = run->next_triple;
        run->next_triple = triple->next;
        if (instantiate_triple(run, triple))
            return true;
    }
}

/*
 * Get DESCRIBE's next triple. It gives every statement about each node, and about the blank nodes
 * that those statements lead to.
 */
static bool next_described(sheaf_sparql_run *run)
{
    sparql_session *session = &run->plan.session;
    const sparql_select *select = &session->query->select;
    while (!run->is_describing || !sheaf_sparql_step(&run->plan, &run->description)) {
        run->is_describing = run->described < sheaf_table_count(&run->seen) && !session->status;
        if (run->is_describing)
            sheaf_sparql_restart(&run->plan, &run->description,
                                 &(int64_t){sheaf_table_id(&run->seen, ++run->described)});
        else if (!select->column_count || !next_solution(run))
            return false;
        for (size_t i = 0; !run->is_describing && i < select->column_count; i++)
            add_if_new(run, SHEAF_KEY(run->values[select->columns[i]]));
    }
    const int64_t ids[] = {sheaf_table_id(&run->seen, run->described),
                           sqlite3_column_int64(run->description.prepared, 0),
                           sqlite3_column_int64(run->description.prepared, 1)};
    for (size_t i = 0; i < 3; i++)
        run->row[i] = sheaf_sparql_session_term(session, ids[i], &run->terms);
    if (run->row[2].kind == SHEAF_BLANK)
        add_if_new(run, SHEAF_KEY(ids[2]));
    return true;
}

sheaf_status sheaf_sparql_next(sheaf_sparql_run *run, const sheaf_term **row, sheaf_error *error)
{
    sparql_session *session = &run->plan.session;
    sheaf_sparql_form form = session->query->form;
    if (run->paused_at > 0) {
        double now = sheaf_seconds();
        session->deadline += now - run->paused_at;
        run->paused_at = 0;
        if (session->limits.seconds > 0 && now > run->reading_deadline)
            sheaf_sparql_session_fail(
                session, SHEAF_LIMIT,
                "the query was stopped, since its result was not read within %g s",
                READING_TIME_FACTOR * session->limits.seconds);
    }
    sheaf_arena_clear(&run->terms);
    bool has_row = (form == SHEAF_SPARQL_CONSTRUCT  ? next_constructed
                    : form == SHEAF_SPARQL_DESCRIBE ? next_described
                                                    : next_row)(run);
    *row = run->row;
    if (session->db->failure.message)
        sheaf_sparql_session_fail_in_sql(session);
    return session->status ? sheaf_fail_from(error, session->status, &session->error)
           : has_row       ? SHEAF_OK
                           : SHEAF_END;
}

void sheaf_sparql_pause(sheaf_sparql_run *run)
{
    run->paused_at = sheaf_seconds();
}

void sheaf_sparql_run_free(sheaf_sparql_run *run)
{
    if (!run)
        return;
    sparql_plan *plan = &run->plan;
    sqlite3_finalize(run->solutions.prepared);
    sqlite3_finalize(run->description.prepared);
    sheaf_sparql_free_parts(plan);
    sheaf_sparql_free_regexes(&plan->session);
    sheaf_sparql_session_end(&plan->session);
    sheaf_vec_free(&plan->formulas);
    sheaf_vec_free(&plan->unpacked);
    sheaf_buf_free(&plan->key);
    sheaf_arena_free(&run->terms);
    sheaf_table_free(&run->seen);
    free(run);
}
