#include "pipeline/revert.h"

#include "hub/source_settings.h"
#include "pipeline/gate.h"
#include "pipeline/lists/lists.h"
#include "store/history/revert.h"

static void restore_graph(sheaf_store *store, const sheaf_named_graph *graph, int64_t as_of)
{
    sheaf_store *past = sheaf_store_view_as_of(store, as_of);
    sheaf_graph_edit draft = sheaf_gate_begin_graph(store, graph->iri, graph->source);
    sheaf_buf text = {0};
    for (int64_t part = 1; sheaf_store_graph_text(past, graph->id, part, &text); part++)
        sheaf_gate_add_graph_part(store, &draft, sheaf_buf_str(&text));
    sheaf_gate_end_graph(store, &draft, NULL);
    sheaf_buf_free(&text);
    sheaf_store_close(past);
}

/* Carry out one step. Each own item whose members are restored is appended to `regrouped`. */
static sheaf_status take_step(sheaf_store *store, const sheaf_revert_step *step,
                              sheaf_numbers *regrouped, sheaf_error *error)
{
    sheaf_status status = SHEAF_OK;
    sheaf_put_result result;
    switch (step->kind) {
    case SHEAF_REVERT_ITEM:
        status = sheaf_gate_put(store, &step->update, NULL, &result, error);
        if (!status && step->update.space == SHEAF_SPACE_OWN && step->update.member_count)
            sheaf_vec_push(regrouped, result.id);
        break;
    case SHEAF_REVERT_RESTORE_GRAPH:
        restore_graph(store, &step->graph, step->as_of);
        break;
    case SHEAF_REVERT_DELETE_GRAPH:
        sheaf_gate_delete_graph(store, &step->graph);
        break;
    }
    return status;
}

sheaf_status sheaf_revert(sheaf_store *store, int64_t change_set, const sheaf_reporter *reporter,
                          sheaf_error *error)
{
    sheaf_table settings = {0};
    sheaf_revert_plan *plan;
    sheaf_status status =
        sheaf_store_begin_revert(store, change_set, reporter, &settings, &plan, error);
    if (status)
        return status;
    sheaf_numbers regrouped = {0};
    for (sheaf_revert_step step; !status && sheaf_store_next_revert_step(plan, &step);)
        status = take_step(store, &step, &regrouped, error);
    status = sheaf_store_end_revert(plan, status, error);

    sheaf_arena arena = {0};
    sheaf_hub hub = {.store = store};
    sheaf_item item;
    for (size_t i = 0;
         !status && i < regrouped.count && sheaf_store_item(store, regrouped.at[i], &arena, &item);
         i++)
        status = sheaf_list_check_cycle(&hub, &item, error);
    for (uint32_t i = 1; !status && i <= sheaf_table_count(&settings); i++) {
        const char *key = sheaf_table_key(&settings, i).at;
        const sheaf_setting *setting = sheaf_setting_named(sheaf_settings, key);
        sheaf_source_setting_changed(store, key);
        if (setting && setting->is_in_maps)
            sheaf_store_restamp_all(store);
    }
    sheaf_vec_free(&regrouped);
    sheaf_table_free(&settings);
    sheaf_arena_free(&arena);
    return status;
}
