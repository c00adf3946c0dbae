#include "pipeline/gate.h"

sheaf_status sheaf_gate_put(sheaf_store *store, const sheaf_update *update,
                            sheaf_put_result *result, sheaf_error *error)
{
    return sheaf_store_put(store, update, result, error);
}

sheaf_status sheaf_gate_delete(sheaf_store *store, const sheaf_item *item, sheaf_put_result *result,
                               sheaf_error *error)
{
    return sheaf_store_delete(store, item, result, error);
}

bool sheaf_gate_delete_graph(sheaf_store *store, const sheaf_named_graph *graph)
{
    return sheaf_store_delete_graph(store, graph);
}

sheaf_status sheaf_gate_purge(sheaf_store *store, const sheaf_item *item, sheaf_error *error)
{
    return sheaf_store_purge(store, item, error);
}
