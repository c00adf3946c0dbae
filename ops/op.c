#include "ops/op.h"

#include "index/index.h"
#include "ops/admin/admin.h"
#include "pipeline/derive/derive.h"

#include <unistd.h>

/* A store that was opened as it is may be of an older format, or a private copy. */
static bool is_open_for(const sheaf_op *op, sheaf_store_mode mode)
{
    if (!op->store)
        return false;
    return sheaf_store_mode_writes(mode)
               ? sheaf_store_mode_writes(op->mode)
               : mode == SHEAF_STORE_READ && op->mode != SHEAF_STORE_AS_IT_IS;
}

void sheaf_op_name_changes(sheaf_op *op, const char *actor, const char *command, const char *reason)
{
    op->actor = actor;
    op->command = command;
    op->reason = reason;
    if (is_open_for(op, SHEAF_STORE_WRITE))
        sheaf_store_name_change_set(op->store, actor, command, reason);
}

void sheaf_op_set_cancel_flag(sheaf_op *op, const atomic_bool *is_cancelled)
{
    op->is_cancelled = is_cancelled;
    if (op->store)
        sheaf_store_set_cancel_flag(op->store, is_cancelled);
}

void sheaf_op_keep_index_current(sheaf_op *op)
{
    if (!op->store || !op->may_have_written)
        return;
    sheaf_op_begin_stage(op, "changes indexed");
    sheaf_index_keep_current(op->store, op->reporter,
                             (sheaf_index_progress){sheaf_op_progress, op});
}

static void close_store(sheaf_op *op)
{
    sheaf_store_close(op->store);
    op->store = NULL;
    op->deriver = NULL;
}

void sheaf_op_close(sheaf_op *op)
{
    close_store(op);
    sheaf_hub_free(&op->hub);
    sheaf_arena_free(&op->arena);
    sheaf_error_clear(&op->error);
    op->hub = (sheaf_hub){0};
    op->may_have_written = false;
}

bool sheaf_op_store_exists(const sheaf_op *op)
{
    return access(op->store_path, F_OK) == 0;
}

sheaf_status sheaf_op_open_without_upgrade(sheaf_op *op, sheaf_store_mode mode)
{
    op->may_have_written |= sheaf_store_mode_writes(mode);
    if (is_open_for(op, mode))
        return SHEAF_OK;
    close_store(op);
    sheaf_status status =
        sheaf_store_open(op->store_path, mode, op->reporter, &op->store, &op->error);
    if (status)
        return status;
    sheaf_store_set_cancel_flag(op->store, op->is_cancelled);
    op->mode = mode;
    if (!sheaf_store_mode_writes(mode))
        return SHEAF_OK;
    if (op->lock_timeout)
        sheaf_store_set_lock_timeout(op->store, op->lock_timeout);
    sheaf_store_share_write_lock(op->store, op->write_lock);
    sheaf_op_name_changes(op, op->actor, op->command, op->reason);
    op->deriver = sheaf_derive_on_commit(op->store, op->reporter);
    return SHEAF_OK;
}

sheaf_status sheaf_op_open_for_dry_run(sheaf_op *op)
{
    if (sheaf_op_store_exists(op)) {
        bool had_written = op->may_have_written;
        sheaf_status status = sheaf_op_open_without_upgrade(op, SHEAF_STORE_CREATE);
        op->may_have_written = had_written;
        return status ? status : sheaf_op_upgrade_if_due(op);
    }
    close_store(op);
    op->mode = SHEAF_STORE_AS_IT_IS; /* so that no later operation takes it for the store */
    sheaf_status status = sheaf_store_open_temporary(&op->store, &op->error);
    sheaf_op_set_cancel_flag(op, op->is_cancelled);
    return status;
}

sheaf_status sheaf_op_open(sheaf_op *op, sheaf_store_mode mode)
{
    bool was_open = is_open_for(op, mode);
    sheaf_status status = sheaf_op_open_without_upgrade(op, mode);
    if (status || was_open || mode == SHEAF_STORE_AS_IT_IS)
        return status;
    status = sheaf_op_upgrade_if_due(op);
    if (status)
        close_store(op);
    return status;
}

sheaf_status sheaf_op_begin(sheaf_op *op, sheaf_store_mode mode)
{
    sheaf_status status = op->depth ? SHEAF_OK : sheaf_op_open(op, mode);
    if (status || op->depth++)
        return status;
    if (sheaf_store_mode_writes(mode))
        sheaf_store_begin_write(op->store);
    else
        sheaf_store_begin_read(op->store);
    sheaf_hub_load(&op->hub, op->store, op->own_url);
    return SHEAF_OK;
}

sheaf_status sheaf_op_end(sheaf_op *op, sheaf_status status)
{
    if (--op->depth)
        return status;
    return sheaf_op_outcome(op, sheaf_store_end(op->store, status, &op->error));
}

sheaf_status sheaf_op_outcome(sheaf_op *op, sheaf_status status)
{
    if (status && sheaf_op_is_cancelled(op))
        return sheaf_fail(&op->error, SHEAF_CANCELLED, "the work was cancelled");
    return status;
}

sheaf_op sheaf_op_copy_caller(const sheaf_op *op)
{
    return (sheaf_op){.store_path = op->store_path,
                      .actor = op->actor,
                      .command = op->command,
                      .reason = op->reason,
                      .own_url = op->own_url,
                      .reporter = op->reporter,
                      .is_cancelled = op->is_cancelled,
                      .lock_timeout = op->lock_timeout,
                      .write_lock = op->write_lock};
}
