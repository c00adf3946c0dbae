#include "cli/index.h"
#include "cli/rows.h"
#include "hub/settings.h"
#include "store/file/maintenance.h"

typedef struct {
    cli *c;
    cli_rows rows;
    sheaf_status status;
} report;

static void add_problem(void *context, const char *rule, const char *detail)
{
    report *r = context;
    if (!r->status)
        r->status = cli_rows_add(
            &r->rows, json_pack("{ss so}", "rule", rule, "problem", sheaf_json_text(detail)),
            &r->c->error);
    r->c->has_failed = true;
}

static sheaf_status print_problems(cli *c, sheaf_output *output)
{
    static const char *const columns[] = {"rule", "problem", NULL};
    sheaf_status status = sheaf_store_check(c->store, &c->error);
    if (status)
        return status;
    report r = {.c = c, .rows = cli_rows_begin(c, output, columns)};
    sheaf_error error = {0};
    for (const sheaf_setting *setting = sheaf_settings; setting->key; setting++) {
        const char *value = sheaf_store_setting(c->store, setting->key);
        if (value && sheaf_setting_check(setting, value, &error))
            add_problem(&r, "settings", error.message);
    }
    sheaf_error_clear(&error);
    sheaf_store_verify(c->store, &(sheaf_problem_sink){add_problem, &r});
    if (!r.rows.count)
        sheaf_buf_clear(&r.rows.held); /* a heading alone */
    cli_rows_end(&r.rows, "");
    return r.status;
}

static sheaf_status run(cli *c)
{
    sheaf_status status = cli_open_store(c, SHEAF_STORE_AS_IT_IS);
    if (!status)
        status = sheaf_store_read_migrated_copy(c->store, &c->error);
    if (!status)
        status = cli_print_from_open_store(c, print_problems);
    if (status)
        return status;
    sheaf_store_begin_read(c->store);
    bool is_behind = !c->has_failed && cli_warn_of_index_lag(c);
    status = sheaf_store_end(c->store, SHEAF_OK, &c->error);
    if (!status)
        cli_say("%s %s", c->store_path,
                c->has_failed ? "is damaged"
                : is_behind   ? "is sound, but see the warning"
                              : "is sound");
    return status;
}

const cli_command cli_check = {
    .name = "check",
    .operands = "",
    .summary = "verify the store",
    .description =
        "Verifies SQLite's integrity, sheaf's own invariants and every record's checksum.\n"
        "Prints each problem, and exits with 1 if there is any. It changes nothing, and\n"
        "may run while the store is served and written.",
    .examples = "sheaf check\n"
                "sheaf check --db /var/backups/hub.db --json",
    .options = (const cli_option[]){CLI_OPTION_JSON, CLI_OPTION_OUTPUT, {0}},
    .run = run,
};
