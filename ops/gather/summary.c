/* Saying what became of the records from one file or URL. */
#include "ops/gather/gather.h"

void sheaf_put_tally(sheaf_buf *out, const sheaf_tally *tally)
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

sheaf_result sheaf_result_of_tally(const char *from, const char *source, const sheaf_tally *tally,
                                   bool is_dry_run)
{
    sheaf_result result = {
        .json = json_pack("{so ss}", "from", sheaf_json_text(from), "source", source),
        .needs_attention = sheaf_tally_needs_attention(tally)};
    json_object_update_new(result.json, sheaf_tally_json(tally));
    if (is_dry_run)
        json_object_set_new(result.json, "dry_run", json_true());
    sheaf_buf counts = {0};
    sheaf_put_tally(&counts, tally);
    sheaf_result_say(&result, "%s: %s (source %s%s)", from, counts.at, source,
                     is_dry_run ? "; a dry run, so nothing was written" : "");
    sheaf_buf_free(&counts);
    return result;
}
