/* Operations that look after the hub: its settings, access tokens, indexes and file. */
#ifndef SHEAF_OPS_ADMIN_ADMIN_H
#define SHEAF_OPS_ADMIN_ADMIN_H

#include "hub/settings.h"
#include "index/index.h"
#include "ops/op.h"

/* config.c */

typedef struct {
    const char *source; /* NULL for a setting of the hub itself */
    const char *key;    /* NULL to show all */
    const char *value;  /* for a change; "" unsets it */
} sheaf_setting_request;

/* Show settings. The result's JSON has each key with its value, or its default. */
SHEAF_CHECKED sheaf_status sheaf_op_show_settings(sheaf_op *op,
                                                  const sheaf_setting_request *request,
                                                  sheaf_result *result);

/* Change one setting, and update the items that it bears on. */
SHEAF_CHECKED sheaf_status sheaf_op_change_setting(sheaf_op *op,
                                                   const sheaf_setting_request *request,
                                                   sheaf_result *result);

/* Access tokens */

typedef struct {
    const char *owner;
    bool is_admin;
} sheaf_create_token_request;

/* Make an access token. Its secret is in the result's JSON, as "token", and nowhere else. */
SHEAF_CHECKED sheaf_status sheaf_op_create_token(sheaf_op *op,
                                                 const sheaf_create_token_request *request,
                                                 sheaf_result *result);

/* Give a row for each access token. */
SHEAF_CHECKED sheaf_status sheaf_op_list_tokens(sheaf_op *op);

SHEAF_CHECKED sheaf_status sheaf_op_revoke_token(sheaf_op *op, int64_t id, sheaf_result *result);

/* index.c */

typedef struct {
    unsigned parts; /* SHEAF_INDEX_SEARCH and so on */
    bool rebuilds;  /* delete the file first */
} sheaf_index_request;

/* Build the indexes, or finish what was interrupted. */
SHEAF_CHECKED sheaf_status sheaf_op_build_index(sheaf_op *op, const sheaf_index_request *request,
                                                sheaf_result *result);

/* Open the index, and bring its parts up to date. Close `*index` whether or not this succeeds. */
SHEAF_CHECKED sheaf_status sheaf_op_open_index(sheaf_op *op, const sheaf_index_request *request,
                                               sheaf_index **index);

/* Warn if the index is behind the snapshot, or a purge has not finished. Tell whether it warned. */
bool sheaf_op_warn_of_index_lag(sheaf_op *op);

/* The store's file */

/* Verify the store, and give a row for each problem. Any problem sets `has_failures`. */
SHEAF_CHECKED sheaf_status sheaf_op_check(sheaf_op *op, sheaf_result *result);

/* Copy one snapshot of the store to a file. */
SHEAF_CHECKED sheaf_status sheaf_op_back_up(sheaf_op *op, const char *path, sheaf_result *result);

/* Replace all that the store holds with a backup. */
SHEAF_CHECKED sheaf_status sheaf_op_restore(sheaf_op *op, const char *path, sheaf_result *result);

/*
 * Finish the store's upgrade from an older format, on a connection and in a change set of its own.
 */
SHEAF_CHECKED sheaf_status sheaf_op_upgrade(sheaf_op *op);

/* Do that if any of the open store's upgrade is left to do. */
SHEAF_CHECKED sheaf_status sheaf_op_upgrade_if_due(sheaf_op *op);

#endif
