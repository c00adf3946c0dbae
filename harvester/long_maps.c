#include "harvester/long_maps.h"

sheaf_status sheaf_long_maps_read(sheaf_long_maps *maps, const char *url, sheaf_ore_map *map,
                                  sheaf_error *error)
{
    uint32_t number = sheaf_table_add(&maps->urls, sheaf_str_of(url), NULL);
    if (number > maps->maps.count)
        return SHEAF_SKIPPED;
    struct sheaf_long_map *held = &maps->maps.at[number - 1];
    if (held->status)
        return sheaf_fail_from(error, held->status, &held->error);
    return sheaf_fetched_read(&maps->fetcher, &held->fetched, &map->graph, error);
}

bool sheaf_long_maps_are_missing(const sheaf_long_maps *maps)
{
    return sheaf_table_count(&maps->urls) > maps->maps.count;
}

sheaf_status sheaf_long_maps_fetch(sheaf_long_maps *maps, sheaf_error *error)
{
    const atomic_bool *is_cancelled = maps->fetcher.request.is_cancelled;
    while (sheaf_long_maps_are_missing(maps)) {
        sheaf_vec_push(&maps->maps, (struct sheaf_long_map){0});
        struct sheaf_long_map *held = &maps->maps.at[maps->maps.count - 1];
        const char *url = sheaf_table_key(&maps->urls, (uint32_t)maps->maps.count).at;
        held->status = maps->agent
                           ? maps->agent->get_map(maps->agent->context, &maps->fetcher.request, url,
                                                  &held->fetched.response, &held->error)
                           : sheaf_fetch_rdf(&maps->fetcher, url, SHEAF_FETCH_MAP, &held->fetched,
                                             &held->error);
        if (held->status == SHEAF_NETWORK || held->status == SHEAF_IO ||
            (held->status && is_cancelled && *is_cancelled))
            return sheaf_fail_from(error, held->status, &held->error);
    }
    return SHEAF_OK;
}

void sheaf_long_maps_free(sheaf_long_maps *maps)
{
    for (size_t i = 0; i < maps->maps.count; i++) {
        sheaf_fetched_free(&maps->maps.at[i].fetched);
        sheaf_error_clear(&maps->maps.at[i].error);
    }
    sheaf_vec_free(&maps->maps);
    sheaf_table_free(&maps->urls);
}
