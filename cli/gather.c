#include "cli/gather.h"

#include "base/json.h"
#include "oai/protocol.h"
#include "pipeline/sources.h"

sheaf_status cli_check_names(cli *c)
{
    const char *source = cli_value(c, "source");
    const char *format = cli_value(c, "format");
    if (format && !sheaf_oai_is_prefix(format))
        return sheaf_fail(&c->error, SHEAF_USAGE,
                          "--format takes a metadataPrefix, such as oai_dc, not \"%s\"", format);
    return source ? sheaf_source_check_name(source, &c->error) : SHEAF_OK;
}

sheaf_status cli_summarise(cli *c, const char *from, const char *source, const sheaf_tally *tally)
{
    long long added = tally->of[SHEAF_NEW];
    long long changed = tally->of[SHEAF_CHANGED];
    long long unchanged = tally->of[SHEAF_UNCHANGED];
    long long deleted = tally->of[SHEAF_DELETED];
    long long repaired = tally->repaired;
    long long set_aside = tally->set_aside;
    bool is_dry_run = cli_value(c, "dry-run") != NULL;
    c->has_set_aside |= set_aside > 0;
    cli_say(
        "%s: %lld new, %lld changed, %lld unchanged, %lld deleted, %lld repaired, %lld set aside (source %s%s)",
        from, added, changed, unchanged, deleted, repaired, set_aside, source,
        is_dry_run ? "; a dry run, so nothing was written" : "");
    if (!cli_value(c, "json"))
        return SHEAF_OK;
    sheaf_output output;
    sheaf_status status = sheaf_output_open(&output, NULL, &c->error);
    if (status)
        return status;
    json_t *summary =
        json_pack("{so ss sI sI sI sI sI sI}", "from", sheaf_json_text(from), "source", source,
                  "new", added, "changed", changed, "unchanged", unchanged, "deleted", deleted,
                  "repaired", repaired, "set_aside", set_aside);
    if (is_dry_run)
        json_object_set_new(summary, "dry_run", json_true());
    sheaf_json_write(&output.pending, summary);
    sheaf_buf_char(&output.pending, '\n');
    return sheaf_output_close(&output, status, &c->error);
}

sheaf_status cli_syntax(cli *c, const sheaf_export_syntax **syntax)
{
    const char *named = cli_value(c, "as");
    const char *path = cli_value(c, "output");
    const char *dot = path ? strrchr(path, '.') : NULL;
    const char *ending = dot && !strchr(dot, '/') ? dot + 1 : "nt";
    *syntax = sheaf_export_syntax_named(named ? named : ending);
    if (*syntax)
        return SHEAF_OK;
    if (named)
        return sheaf_fail(&c->error, SHEAF_USAGE,
                          "--as takes one of " SHEAF_EXPORT_SYNTAX_NAMES ", not \"%s\"", named);
    return sheaf_fail(
        &c->error, SHEAF_USAGE,
        "the ending of %s names no syntax; give --as with one of " SHEAF_EXPORT_SYNTAX_NAMES, path);
}

sheaf_status cli_write_export(cli *c, sheaf_export *export)
{
    sheaf_output output;
    sheaf_status status = cli_open_output(c, &output);
    if (status)
        return status;
    export->reporter = &c->reporter;
    return sheaf_output_close(&output, sheaf_export_run(export, c->store, &output, &c->error),
                              &c->error);
}
