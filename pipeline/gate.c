#include "pipeline/gate.h"

#include "store/items/write.h"

/* One change of content. Only the fields that its kind names are set. */
typedef struct {
    enum {
        UPDATE_ITEM, /* `update` */
        PURGE_ITEM,  /* `item` */
        BEGIN_GRAPH, /* `graph`, of which only the IRI and source are used; `draft` is filled in */
        ADD_GRAPH_PART, /* `draft` and `ntriples` */
        END_GRAPH,      /* `draft` */
        DELETE_GRAPH,   /* `graph` */
    } kind;
    const sheaf_update *update;
    const sheaf_item *item;
    const sheaf_named_graph *graph;
    sheaf_graph_edit *draft;
    sheaf_str ntriples;

    sheaf_tally *tally; /* may be NULL */
    sheaf_put_result result;
} change;

/*
 * Return the outcome to count in the tally. OAI-PMH deletes records, not items (2.5.1), so losing
 * one original counts as a deletion.
 */
static sheaf_outcome outcome_to_count(const change *c)
{
    for (size_t i = 0; c->result.outcome && c->update && i < c->update->record_count; i++)
        if (c->update->records[i].is_withdrawn &&
            c->update->records[i].stage == SHEAF_STAGE_ORIGINAL)
            return SHEAF_DELETED;
    return c->result.outcome;
}

/*
 * Write a change to the store, and count it. Every public function of the gate calls this one. A
 * change to a graph can fail only with an error of the store, which the store remembers, so `error`
 * may then be NULL.
 */
static sheaf_status pass(sheaf_store *store, change *c, sheaf_error *error)
{
    sheaf_status status = SHEAF_OK;
    switch (c->kind) {
    case UPDATE_ITEM:
        status = sheaf_store_put(store, c->update, &c->result, error);
        break;
    case PURGE_ITEM:
        status = sheaf_store_purge(store, c->item, error);
        break;
    case BEGIN_GRAPH:
        *c->draft = sheaf_store_begin_graph(store, c->graph->iri, c->graph->source);
        break;
    case ADD_GRAPH_PART:
        sheaf_store_add_graph_part(store, c->draft, c->ntriples);
        break;
    case END_GRAPH:
        sheaf_store_end_graph(store, c->draft);
        c->result.outcome = c->draft->outcome;
        break;
    case DELETE_GRAPH:
        c->result.outcome =
            sheaf_store_delete_graph(store, c->graph) ? SHEAF_DELETED : SHEAF_UNCHANGED;
        break;
    }
    if (!status && c->tally)
        c->tally->of[outcome_to_count(c)]++;
    return status;
}

sheaf_status sheaf_gate_put(sheaf_store *store, const sheaf_update *update, sheaf_tally *tally,
                            sheaf_put_result *result, sheaf_error *error)
{
    change c = {UPDATE_ITEM, .update = update, .tally = tally};
    sheaf_status status = pass(store, &c, error);
    if (result)
        *result = c.result;
    return status;
}

sheaf_status sheaf_gate_delete(sheaf_store *store, const sheaf_item *item, sheaf_put_result *result,
                               sheaf_error *error)
{
    sheaf_update deletion = sheaf_update_deleting(item);
    return sheaf_gate_put(store, &deletion, NULL, result, error);
}

sheaf_status sheaf_gate_purge(sheaf_store *store, const sheaf_item *item, sheaf_error *error)
{
    return pass(store, &(change){PURGE_ITEM, .item = item}, error);
}

sheaf_graph_edit sheaf_gate_begin_graph(sheaf_store *store, const char *iri, int64_t source)
{
    sheaf_graph_edit draft;
    const sheaf_named_graph graph = {.iri = iri, .source = source};
    pass(store, &(change){BEGIN_GRAPH, .graph = &graph, .draft = &draft}, NULL);
    return draft;
}

void sheaf_gate_add_graph_part(sheaf_store *store, sheaf_graph_edit *draft, sheaf_str ntriples)
{
    pass(store, &(change){ADD_GRAPH_PART, .draft = draft, .ntriples = ntriples}, NULL);
}

void sheaf_gate_end_graph(sheaf_store *store, sheaf_graph_edit *draft, sheaf_tally *tally)
{
    pass(store, &(change){END_GRAPH, .draft = draft, .tally = tally}, NULL);
}

bool sheaf_gate_delete_graph(sheaf_store *store, const sheaf_named_graph *graph)
{
    change c = {DELETE_GRAPH, .graph = graph};
    pass(store, &c, NULL);
    return c.result.outcome == SHEAF_DELETED;
}
