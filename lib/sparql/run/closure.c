/*
 * Walking a property path with "*", "+" or "?". The walk is breadth first, visits each node once,
 * and goes only as far as the query reads.
 */
#include "sparql/plan.h"

enum {
    FIRST_SLOTS = 16,
    BYTES_PER_NODE = 48
};

static int64_t *slot_of(const sheaf_numbers *slots, int64_t node)
{
    size_t mask = slots->count - 1;
    size_t i = (size_t)((uint64_t)node * UINT64_C(0x9E3779B97F4A7C15) >> 32) & mask;
    while (slots->at[i] && slots->at[i] != node)
        i = (i + 1) & mask;
    return &slots->at[i];
}

static void add_reached_node(sparql_plan *plan, sparql_part *part, int64_t node)
{
    sheaf_numbers *slots = &part->walk.slots;
    sheaf_numbers *nodes = &part->cells;
    int64_t *slot = slot_of(slots, node);
    if (*slot)
        return;
    *slot = node;
    sheaf_vec_push(nodes, node);
    if (nodes->count > part->walk.most_nodes) {
        part->walk.most_nodes++;
        sheaf_sparql_session_spend(&plan->session, BYTES_PER_NODE);
    }
    if (2 * nodes->count < slots->count)
        return;
    sheaf_vec_zeroed(slots, 2 * slots->count);
    for (size_t i = 0; i < nodes->count; i++)
        *slot_of(slots, nodes->at[i]) = nodes->at[i];
}

/* Add the nodes that are one step from the next unexpanded node. Returns false if none is left. */
static bool expand_next_node(sparql_plan *plan, sparql_part *part)
{
    size_t turn = part->walk.followed;
    if (turn > (part->may_repeat ? part->cells.count : 0) || plan->session.status)
        return false;
    part->walk.followed++;
    int64_t start = part->walk.arguments.at[0];
    part->arguments.at[0] = turn ? part->cells.at[turn - 1] : start;
    if (turn && part->arguments.at[0] == start)
        return true;
    sparql_statement *step = part->statements.at;
    for (sheaf_sparql_restart(plan, step, part->arguments.at); sheaf_sparql_step(plan, step);)
        add_reached_node(plan, part, sqlite3_column_int64(step->prepared, 0));
    return true;
}

void sheaf_sparql_closure_begin(sparql_plan *plan, sparql_part *part)
{
    sheaf_numbers *begun = &part->walk.arguments;
    size_t count = part->arguments.count - part->has_goal;
    if (begun->count && memcmp(begun->at, part->arguments.at, count * sizeof *begun->at) == 0)
        return;
    sheaf_vec_zeroed(begun, count);
    memcpy(begun->at, part->arguments.at, count * sizeof *begun->at);
    sheaf_vec_zeroed(&part->walk.slots, FIRST_SLOTS);
    part->cells.count = part->walk.followed = 0;
    if (part->may_stay)
        add_reached_node(plan, part, begun->at[0]);
}

bool sheaf_sparql_closure_next(sparql_plan *plan, sparql_part *part, int64_t *node)
{
    int64_t goal = part->has_goal ? part->arguments.at[part->arguments.count - 1] : 0;
    if (goal && part->at)
        return false;
    while (goal ? !*slot_of(&part->walk.slots, goal) : part->at == part->cells.count)
        if (!expand_next_node(plan, part))
            return false;
    *node = goal ? goal : part->cells.at[part->at];
    part->at++;
    return true;
}
