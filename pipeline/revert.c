#include "pipeline/revert.h"

#include "hub/source_settings.h"
#include "pipeline/lists/lists.h"
#include "store/history/history.h"

sheaf_status sheaf_revert(sheaf_store *store, int64_t change_set, const sheaf_reporter *reporter,
                          sheaf_error *error)
{
    sheaf_numbers regrouped = {0};
    sheaf_table settings = {0};
    sheaf_arena arena = {0};
    sheaf_hub hub = {.store = store};
    sheaf_item item;
    sheaf_status status =
        sheaf_store_revert(store, change_set, reporter, &regrouped, &settings, error);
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
