/* Showing and changing the settings of the hub, or of one source. */
#include "hub/source_settings.h"
#include "ops/admin/admin.h"
#include "ops/recipes/batch.h"

static const sheaf_setting *table_for(const sheaf_setting_request *request)
{
    return request->source ? sheaf_source_settings : sheaf_settings;
}

static sheaf_status refuse_key(sheaf_op *op, const sheaf_setting_request *request)
{
    sheaf_error *error = &op->error;
    sheaf_error_set(error, "there is no setting \"%s\"; the settings are", request->key);
    for (const sheaf_setting *setting = table_for(request); setting->key; setting++)
        sheaf_error_set(error, "%s %s%s", error->message, setting->key, setting[1].key ? "," : "");
    return SHEAF_USAGE;
}

/* Without a store, the hub's settings have their defaults. */
static sheaf_status read_values(sheaf_op *op, const sheaf_setting_request *request,
                                sheaf_result *result)
{
    int64_t source;
    sheaf_status status = sheaf_op_find_source(op, request->source, &source);
    if (status)
        return status;
    sheaf_result_set_json(result, json_object());
    for (const sheaf_setting *setting = table_for(request); setting->key; setting++) {
        if (request->key && !sheaf_equal(request->key, setting->key))
            continue;
        const char *value = source ? sheaf_source_setting_value(op->store, source, setting->key)
                                   : sheaf_setting_value(op->store, setting->key);
        json_object_set_new(result->json, setting->key, sheaf_json_text(value));
    }
    return SHEAF_OK;
}

sheaf_status sheaf_op_show_settings(sheaf_op *op, const sheaf_setting_request *request,
                                    sheaf_result *result)
{
    if (request->key && !sheaf_setting_named(table_for(request), request->key))
        return refuse_key(op, request);
    if (!request->source && !sheaf_op_store_exists(op))
        return read_values(op, request, result);
    sheaf_status status = sheaf_op_begin(op, SHEAF_STORE_READ);
    return status ? status : sheaf_op_end(op, read_values(op, request, result));
}

static sheaf_status change_for_hub(sheaf_op *op, const sheaf_setting *setting, const char *value,
                                   sheaf_result *result)
{
    sheaf_status status = sheaf_op_begin(op, SHEAF_STORE_CREATE);
    if (status)
        return status;
    int64_t restamped = sheaf_setting_change(op->store, setting, value);
    sheaf_result_set_json(result, json_pack("{sI}", "changed", (json_int_t)restamped));
    if (restamped)
        sheaf_result_say(result, "%s is part of every map, so %lld item%s got a new datestamp",
                         setting->key, (long long)restamped, sheaf_plural(restamped));
    return sheaf_op_end(op, SHEAF_OK);
}

static sheaf_status change_for_source(sheaf_op *op, const sheaf_setting_request *request,
                                      const char *value, sheaf_result *result)
{
    sheaf_status status = sheaf_op_begin(op, SHEAF_STORE_WRITE);
    if (status)
        return status;
    int64_t source;
    status = sheaf_op_find_source(op, request->source, &source);
    if (status)
        return sheaf_op_end(op, status);
    sheaf_source_setting_change(op->store, source, request->key, value);
    sheaf_tally tally = {0};
    status = sheaf_op_end_by_deriving_stale(op, &tally);
    int64_t changed = tally.of[SHEAF_CHANGED];
    result->needs_attention = tally.set_aside > 0;
    sheaf_result_set_json(result, json_pack("{sI}", "changed", (json_int_t)changed));
    if (changed)
        sheaf_result_say(result, "%lld item%s changed", (long long)changed, sheaf_plural(changed));
    return status;
}

sheaf_status sheaf_op_change_setting(sheaf_op *op, const sheaf_setting_request *request,
                                     sheaf_result *result)
{
    const sheaf_setting *setting = sheaf_setting_named(table_for(request), request->key);
    if (!setting)
        return refuse_key(op, request);
    const char *value = *request->value ? request->value : NULL;
    sheaf_status status = value ? sheaf_setting_check(setting, value, &op->error) : SHEAF_OK;
    if (status)
        return status;
    return request->source ? change_for_source(op, request, value, result)
                           : change_for_hub(op, setting, value, result);
}
