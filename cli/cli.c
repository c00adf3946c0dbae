#include "cli/cli.h"

#include "base/decompress.h"
#include "base/iri.h"
#include "net/hosts.h"
#include "pipeline/derive/derive.h"
#include "pipeline/derive/upgrade.h"
#include "pipeline/sources/sources.h"

#include <pwd.h>
#include <sys/stat.h>
#include <unistd.h>

void cli_report(cli *c)
{
    if (!cli_reader_has_gone())
        cli_say("%s", sheaf_error_text(&c->error, &c->reporter));
    c->has_failed = true;
}

const char *cli_actor(sheaf_arena *arena)
{
    char room[4096];
    struct passwd entry;
    struct passwd *user = NULL;
    getpwuid_r(geteuid(), &entry, room, sizeof room, &user);
    return sheaf_arena_text(arena, user ? user->pw_name : "");
}

static sheaf_status connect_to(const cli *c, sheaf_store_mode mode, sheaf_store **store,
                               sheaf_deriver **deriver, sheaf_error *error)
{
    sheaf_status status = sheaf_store_open(c->store_path, mode, &c->reporter, store, error);
    if (!status && sheaf_store_mode_writes(mode)) {
        sheaf_arena arena = {0};
        sheaf_store_name_change_set(*store, cli_actor(&arena), c->command->name,
                                    cli_value(c, "message"));
        sheaf_arena_free(&arena);
        *deriver = sheaf_derive_on_commit(*store, &c->reporter);
    }
    return status;
}

sheaf_status cli_connect(const cli *c, sheaf_store_mode mode, sheaf_store **store,
                         sheaf_error *error)
{
    return connect_to(c, mode, store, &(sheaf_deriver *){0}, error);
}

sheaf_status cli_open_without_upgrade(cli *c, sheaf_store_mode mode)
{
    c->may_have_written |= sheaf_store_mode_writes(mode);
    return connect_to(c, mode, &c->store, &c->deriver, &c->error);
}

sheaf_status cli_upgrade(cli *c)
{
    sheaf_store_begin_read(c->store);
    bool is_due = sheaf_upgrade_is_due(c->store);
    sheaf_status status = sheaf_store_end(c->store, SHEAF_OK, &c->error);
    c->may_have_written |= is_due;
    return status || !is_due ? status : sheaf_upgrade(c->store_path, &c->reporter, &c->error);
}

sheaf_status cli_open_store(cli *c, sheaf_store_mode mode)
{
    sheaf_status status = cli_open_without_upgrade(c, mode);
    return status || mode == SHEAF_STORE_AS_IT_IS ? status : cli_upgrade(c);
}

static bool has_host(const char *url)
{
    sheaf_buf host = {0};
    bool has = sheaf_host_of(url, &host) > 0;
    sheaf_buf_free(&host);
    return has;
}

sheaf_status cli_url(cli *c, const char **operand)
{
    const char *url = sheaf_iri_resolve(&c->arena, NULL, sheaf_str_of(*operand));
    const char *at = strrchr(*operand, '@'); /* a password may come before it */
    if (!url || !sheaf_iri_is_web(url))
        return sheaf_fail(&c->error, SHEAF_USAGE,
                          "\"%s\" is no URL: it must start with http:// or https://",
                          at ? at + 1 : *operand);
    if (at && !has_host(url))
        return sheaf_fail(
            &c->error, SHEAF_USAGE,
            "the URL for %s is malformed; in a password, write / as %%2F, ? as %%3F and # as %%23",
            at + 1);
    *operand = url;
    return SHEAF_OK;
}

const char *cli_output_path(const cli *c)
{
    const char *path = cli_value(c, "output");
    return sheaf_same(path, "-") ? NULL : path;
}

bool cli_prints_to_terminal(const cli *c)
{
    return !cli_output_path(c) && isatty(STDOUT_FILENO);
}

sheaf_status cli_open_standard_output(cli *c, sheaf_output *output)
{
    sheaf_status status = sheaf_output_open(output, NULL, &c->error);
    output->file = cli_standard_output();
    return status;
}

sheaf_status cli_print_summary(cli *c, json_t *summary)
{
    sheaf_output output = {0};
    sheaf_status status = cli_value(c, "json") ? cli_open_standard_output(c, &output) : SHEAF_OK;
    if (status || !output.file) {
        json_decref(summary);
        return status;
    }
    sheaf_json_write(&output.pending, summary);
    sheaf_buf_char(&output.pending, '\n');
    return sheaf_output_close(&output, SHEAF_OK, &c->error);
}

const char *cli_output_ending(cli *c)
{
    const char *path = cli_output_path(c);
    sheaf_str ending = sheaf_file_name_of(path ? path : "").ending;
    return ending.size ? sheaf_arena_copy(&c->arena, ending) : NULL;
}

sheaf_status cli_open_output(cli *c, sheaf_output *output)
{
    const char *path = cli_output_path(c);
    if (!path)
        return cli_open_standard_output(c, output);
    struct stat target;
    struct stat store;
    if (stat(path, &target) == 0 && stat(c->store_path, &store) == 0 &&
        target.st_dev == store.st_dev && target.st_ino == store.st_ino)
        return sheaf_fail(&c->error, SHEAF_USAGE, "%s is the store itself; give -o another file",
                          path);
    sheaf_status status = sheaf_output_open(output, path, &c->error);
    if (!status)
        output->compressor = sheaf_compressor_for(path);
    if (!status && !output->compressor && sheaf_is_packed_name(path))
        sheaf_warn(&c->reporter,
                   "%s is written uncompressed; sheaf compresses what ends in .gz or .zst", path);
    return status;
}

sheaf_status cli_print_from_store(cli *c, sheaf_status (*print)(cli *c, sheaf_output *output))
{
    sheaf_status status = cli_open_store(c, SHEAF_STORE_READ);
    return status ? status : cli_print_from_open_store(c, print);
}

sheaf_status cli_print_from_open_store(cli *c, sheaf_status (*print)(cli *c, sheaf_output *output))
{
    sheaf_output output;
    sheaf_status status = cli_open_output(c, &output);
    if (status)
        return status;
    sheaf_store_begin_read(c->store);
    status = sheaf_store_end(c->store, print(c, &output), &c->error);
    return sheaf_output_close(&output, status, &c->error);
}

sheaf_status cli_iri(cli *c, const char *name, const char **iri)
{
    const char *given = cli_value(c, name);
    *iri = given ? sheaf_iri_resolve(&c->arena, NULL, sheaf_str_of(given)) : NULL;
    if (given && !*iri)
        return sheaf_fail(&c->error, SHEAF_USAGE,
                          "--%s takes an absolute IRI, such as https://example.org/, not \"%s\"",
                          name, given);
    return SHEAF_OK;
}

sheaf_status cli_source_id(cli *c, int64_t *source)
{
    const char *name = cli_value(c, "source");
    const sheaf_source *found = NULL;
    sheaf_status status = name ? sheaf_source_find(c->store, name, &found, &c->error) : SHEAF_OK;
    *source = found ? found->id : 0;
    return status;
}
