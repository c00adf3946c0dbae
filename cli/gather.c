#include "cli/gather.h"

#include "base/json.h"
#include "oai/protocol.h"
#include "pipeline/sources/sources.h"

sheaf_status cli_check_names(cli *c)
{
    const char *source = cli_value(c, "source");
    const char *format = cli_value(c, "format");
    if (format && !sheaf_oai_is_prefix(format))
        return sheaf_fail(&c->error, SHEAF_USAGE,
                          "--format takes a metadataPrefix, such as oai_dc, not \"%s\"", format);
    return source ? sheaf_source_check_name(source, &c->error) : SHEAF_OK;
}

void cli_put_tally(sheaf_buf *out, const sheaf_tally *tally)
{
    sheaf_buf_format(
        out, "%lld new, %lld changed, %lld unchanged, %lld deleted, %lld repaired, %lld set aside",
        (long long)tally->of[SHEAF_NEW], (long long)tally->of[SHEAF_CHANGED],
        (long long)tally->of[SHEAF_UNCHANGED], (long long)tally->of[SHEAF_DELETED],
        (long long)tally->repaired, (long long)tally->set_aside);
    if (tally->withheld)
        sheaf_buf_format(out, ", %lld withheld", (long long)tally->withheld);
    if (tally->replaced)
        sheaf_buf_format(out, ", %lld taken from another source", (long long)tally->replaced);
}

sheaf_status cli_summarise(cli *c, const char *from, const char *source, const sheaf_tally *tally)
{
    bool is_dry_run = cli_value(c, "dry-run") != NULL;
    sheaf_buf counts = {0};
    cli_put_tally(&counts, tally);
    c->has_set_aside |= sheaf_tally_needs_attention(tally);
    cli_say("%s: %s (source %s%s)", from, counts.at, source,
            is_dry_run ? "; a dry run, so nothing was written" : "");
    sheaf_buf_free(&counts);
    json_t *summary = json_pack("{so ss}", "from", sheaf_json_text(from), "source", source);
    json_object_update_new(summary, sheaf_tally_json(tally));
    if (is_dry_run)
        json_object_set_new(summary, "dry_run", json_true());
    return cli_print_summary(c, summary);
}

sheaf_status cli_syntax(cli *c, const sheaf_export_syntax **syntax)
{
    const char *named = cli_value(c, "as");
    const char *path = cli_value(c, "output");
    const char *ending = cli_output_ending(c);
    ending = ending ? ending : "nt";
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
