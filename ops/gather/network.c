#include "ops/gather/network.h"

#include "hub/settings.h"

sheaf_status sheaf_op_http_options(sheaf_op *op, const sheaf_network *network,
                                   sheaf_http_options *http)
{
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
