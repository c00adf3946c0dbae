/* The table of commands. A new one needs its declaration and a row here, and a file. */
#include "cli/cli.h"

extern const cli_command cli_import, cli_harvest, cli_crawl, cli_validate;
extern const cli_command cli_status, cli_source_ls, cli_source_set, cli_source_set_url,
    cli_source_remove;
extern const cli_command cli_map, cli_enrich;
extern const cli_command cli_serve, cli_config, cli_token_create, cli_token_ls, cli_token_revoke;
extern const cli_command cli_search, cli_query, cli_export, cli_convert;
extern const cli_command cli_list_ls, cli_list_show, cli_list_find, cli_list_create, cli_list_copy,
    cli_list_describe, cli_list_add, cli_list_move, cli_list_remove, cli_list_sort, cli_list_fetch,
    cli_list_delete;
extern const cli_command cli_log, cli_diff, cli_revert, cli_delete, cli_purge, cli_prune;
extern const cli_command cli_index, cli_backup, cli_restore, cli_check;
extern const cli_command cli_queue, cli_queue_harvest, cli_queue_crawl, cli_queue_map,
    cli_queue_enrich, cli_queue_retry, cli_queue_cancel, cli_collector, cli_worker;
extern const cli_command cli_feed, cli_follow;

const cli_listed_command cli_commands[] = {
    {"Bring records in", &cli_import},
    {NULL, &cli_harvest},
    {NULL, &cli_crawl},
    {NULL, &cli_validate},

    {"Look after sources", &cli_status},
    {NULL, &cli_source_ls},
    {NULL, &cli_source_set},
    {NULL, &cli_source_set_url},
    {NULL, &cli_source_remove},

    {"Improve records", &cli_map},
    {NULL, &cli_enrich},

    {"Publish", &cli_serve},
    {NULL, &cli_config},
    {NULL, &cli_token_create},
    {NULL, &cli_token_ls},
    {NULL, &cli_token_revoke},

    {"Search and export", &cli_search},
    {NULL, &cli_query},
    {NULL, &cli_export},
    {NULL, &cli_convert},

    {"Keep lists", &cli_list_ls},
    {NULL, &cli_list_show},
    {NULL, &cli_list_find},
    {NULL, &cli_list_create},
    {NULL, &cli_list_copy},
    {NULL, &cli_list_describe},
    {NULL, &cli_list_add},
    {NULL, &cli_list_move},
    {NULL, &cli_list_remove},
    {NULL, &cli_list_sort},
    {NULL, &cli_list_fetch},
    {NULL, &cli_list_delete},

    {"Review, undo and delete", &cli_log},
    {NULL, &cli_diff},
    {NULL, &cli_revert},
    {NULL, &cli_delete},
    {NULL, &cli_purge},
    {NULL, &cli_prune},

    {"Maintain the store", &cli_index},
    {NULL, &cli_backup},
    {NULL, &cli_restore},
    {NULL, &cli_check},

    {"Spread work over machines", &cli_queue},
    {NULL, &cli_queue_harvest},
    {NULL, &cli_queue_crawl},
    {NULL, &cli_queue_map},
    {NULL, &cli_queue_enrich},
    {NULL, &cli_queue_retry},
    {NULL, &cli_queue_cancel},
    {NULL, &cli_collector},
    {NULL, &cli_worker},

    {"Pass changes on", &cli_feed},
    {NULL, &cli_follow},

    {NULL, NULL},
};
