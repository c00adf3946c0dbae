#include "ops/gather/network.h"

#include "hub/settings.h"

sheaf_status sheaf_op_http_options(sheaf_op *op, const sheaf_network *network,
                                   sheaf_http_options *http)
{
    if (network->requests_at_once < 1 || network->requests_at_once > SHEAF_MOST_THREADS)
        return sheaf_fail(&op->error, SHEAF_USAGE, "there may be from 1 to %d requests at once",
                          SHEAF_MOST_THREADS);
    *http = (sheaf_http_options){.timeout = network->timeout,
                                 .contact = sheaf_setting_value(NULL, "admin-email"),
                                 .ca_file = network->ca_file,
                                 .reporter = op->reporter};
    if (!sheaf_op_store_exists(op))
        return SHEAF_OK;
    sheaf_status status = sheaf_op_begin(op, SHEAF_STORE_READ);
    if (status)
        return status;
    http->contact = sheaf_arena_text(&op->arena, op->hub.admin_email);
    return sheaf_op_end(op, SHEAF_OK);
}
