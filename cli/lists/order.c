#include "cli/lists/order.h"

sheaf_status cli_order(cli *c, const char *option, const char *allowed, sheaf_order *order)
{
    const char *name = cli_value(c, option);
    *order = (sheaf_order){name ? sheaf_field_named(sheaf_str_of(name)) : SHEAF_NO_FIELD,
                           cli_value(c, "reverse") != NULL};
    if (!name && order->is_reversed)
        return sheaf_fail(&c->op.error, SHEAF_USAGE, "--reverse needs --%s", option);
    if (name && !sheaf_among(sheaf_field_name(order->field), allowed))
        return sheaf_fail(&c->op.error, SHEAF_USAGE, "--%s takes one of %s; not \"%s\"", option,
                          allowed, name);
    return SHEAF_OK;
}
