/* Importing files, folders or a HUBzero database. */
#include "hub/source_settings.h"
#include "ops/gather/gather.h"
#include "pipeline/sources/sources.h"

typedef struct {
    sheaf_op *op;
    sheaf_result *result;
    sheaf_import_options options;
    bool has_ended_well; /* the latest transaction, whatever became of its summary */
} importing;

static void show_progress(void *context, int64_t records)
{
    sheaf_op_progress(((importing *)context)->op, records, -1);
}

/* In this and the next, `error` is the operation's own. */
static sheaf_status add_change(void *context, sheaf_outcome outcome, const char *identifier,
                               sheaf_error *error)
{
    (void)error;
    const char *word = outcome == SHEAF_NEW       ? "new"
                       : outcome == SHEAF_CHANGED ? "changed"
                                                  : "deleted";
    return sheaf_op_add_row(
        ((importing *)context)->op,
        json_pack("{ss so}", "change", word, "identifier", sheaf_json_text(identifier)));
}

static sheaf_status summarise(void *context, const char *from, const char *source,
                              const sheaf_tally *tally, sheaf_error *error)
{
    (void)error;
    importing *im = context;
    im->has_ended_well = true;
    sheaf_result part = sheaf_result_of_tally(from, source, tally, im->options.is_dry_run);
    return sheaf_op_end_part(im->op, &part, im->result);
}

static sheaf_status check_options(sheaf_op *op, const sheaf_import_options *options)
{
    const sheaf_setting *id_prefix = sheaf_setting_named(sheaf_source_settings, SHEAF_ID_PREFIX);
    if (options->id_prefix && *options->id_prefix &&
        sheaf_setting_check(id_prefix, options->id_prefix, &op->error))
        return SHEAF_USAGE;
    return options->source_name ? sheaf_source_check_name(options->source_name, &op->error)
                                : SHEAF_OK;
}

/* Each path has a transaction of its own, unless all must be seen together. */
static sheaf_status import_paths(importing *im, const sheaf_import_request *request)
{
    sheaf_op *op = im->op;
    size_t step = im->options.syncs || im->options.is_dry_run ? request->count : 1;
    for (size_t i = 0; i < request->count; i += step) {
        sheaf_op_begin_stage(op, "records");
        im->has_ended_well = false;
        sheaf_status status = sheaf_op_outcome(
            op, sheaf_import_paths(op->store, &im->options, request->paths + i, step, &op->error));
        if (status == SHEAF_CANCELLED)
            return status;
        if (status && !im->has_ended_well)
            sheaf_error_set(&op->error, "%s (nothing %swas imported)",
                            sheaf_error_text(&op->error, op->reporter),
                            step == request->count
                                ? ""
                                : sheaf_arena_format(&op->arena, "from %s ", request->paths[i]));
        if (status)
            sheaf_op_fail_part(op, &op->error, im->result);
    }
    return SHEAF_OK;
}

sheaf_status sheaf_op_import(sheaf_op *op, const sheaf_import_request *request,
                             sheaf_result *result)
{
    sheaf_hubzero hubzero = request->hubzero;
    sheaf_status status = check_options(op, &request->options);
    if (!status && hubzero.option_file)
        status = sheaf_op_check_url(op, &hubzero.url);
    if (!status)
        status = request->options.is_dry_run ? sheaf_op_open_for_dry_run(op)
                                             : sheaf_op_open(op, SHEAF_STORE_CREATE);
    if (status)
        return status;

    importing im = {.op = op, .result = result, .options = request->options};
    im.options.reporter = op->reporter;
    im.options.listener = (sheaf_import_listener){show_progress, add_change, summarise, &im};
    sheaf_table file_ids = {0};
    im.options.file_ids = &file_ids;
    if (hubzero.option_file) {
        sheaf_op_begin_stage(op, "resources");
        status = sheaf_import_hubzero(op->store, &im.options, &hubzero, &op->error);
    } else {
        status = import_paths(&im, request);
    }
    sheaf_table_free(&file_ids);
    return sheaf_op_outcome(op, status);
}
