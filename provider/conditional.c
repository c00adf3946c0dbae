/* Validators and conditional requests: RFC 9110, 8.8 and 13. */
#include "base/date.h"
#include "provider/exchange.h"

#include <zlib.h>

/*
 * Tell whether a header's comma-separated ETags include "*", or an ETag that begins with `start`. A
 * weak ETag counts only if `may_be_weak` (RFC 9110, 8.8.3.2).
 */
static bool has_etag(const char *list, const char *start, bool may_be_weak)
{
    sheaf_str rest = sheaf_str_of(list);
    for (sheaf_str tag; sheaf_str_split(&rest, ",", &tag);) {
        tag = sheaf_str_trim(tag);
        if (sheaf_str_is(tag, "*") ||
            sheaf_str_starts(
                sheaf_str_from(tag, may_be_weak && sheaf_str_starts(tag, "W/") ? 2 : 0), start))
            return true;
    }
    return false;
}

static bool answer_not_modified(exchange *x, bool is_unchanged)
{
    if (is_unchanged) {
        x->response.code = 304;
        sheaf_buf_clear(&x->response.body);
    }
    return is_unchanged;
}

bool sheaf_exchange_if_unchanged(exchange *x, sheaf_str version, int64_t modified)
{
    const char *known = sheaf_exchange_request_header(x, "If-None-Match");
    const char *tag = sheaf_arena_format(&x->arena, "\"%llx-%08lx\"", (long long)modified,
                                         crc32_z(0, (const Bytef *)version.at, version.size));
    /* The ETag is weak, because the gzipped and plain responses share it. */
    sheaf_exchange_add_header(x, "ETag", sheaf_arena_join(&x->arena, "W/", tag));
    sheaf_exchange_add_header(x, "Last-Modified", sheaf_date_format_http(modified, &x->arena));
    sheaf_exchange_add_header(x, "Cache-Control", "no-cache");
    int64_t since;
    return answer_not_modified(
        x, *known ? has_etag(known, tag, true)
                  : sheaf_date_read_http(sheaf_exchange_request_header(x, "If-Modified-Since"),
                                         &since) &&
                        modified <= since);
}

/*
 * The version includes the log's id, because after a restore the log reuses sequence numbers for
 * other changes.
 */
const char *sheaf_exchange_version_at(exchange *x, int64_t seq)
{
    return sheaf_arena_format(&x->arena, "%lld.%.8s", (long long)seq,
                              sheaf_store_log_id(x->hub.store));
}

static const char *strong_tag(exchange *x, int64_t seq, const char *variant)
{
    return sheaf_arena_format(&x->arena, "\"%s%s%s\"", sheaf_exchange_version_at(x, seq),
                              *variant ? "-" : "", variant);
}

void sheaf_exchange_tag_version(exchange *x, int64_t seq, const char *variant)
{
    x->has_strong_tag = true;
    sheaf_exchange_add_header(x, "ETag", strong_tag(x, seq, variant));
    sheaf_exchange_add_header(x, "Cache-Control", "no-cache");
}

bool sheaf_exchange_if_same_version(exchange *x, int64_t seq, const char *variant)
{
    sheaf_exchange_tag_version(x, seq, variant);
    return answer_not_modified(x, has_etag(sheaf_exchange_request_header(x, "If-None-Match"),
                                           strong_tag(x, seq, variant), true));
}

/*
 * Only the start of an ETag is compared. So the ETag of any representation matches, even with a
 * suffix that a web server has added.
 */
sheaf_status sheaf_exchange_check_preconditions(exchange *x, int64_t seq, bool needs_match)
{
    const char *match = sheaf_exchange_request_header(x, "If-Match");
    const char *start = sheaf_arena_join(&x->arena, "\"", sheaf_exchange_version_at(x, seq));
    if (*match && !(seq && has_etag(match, start, false)))
        return sheaf_exchange_refuse(
            x, 412, "This has changed since it was read, so nothing was done. Read it again.");
    if (seq && has_etag(sheaf_exchange_request_header(x, "If-None-Match"), start, true))
        return sheaf_exchange_refuse(x, 412, "This exists already, so nothing was done.");
    if (seq && needs_match && !*match)
        return sheaf_exchange_refuse(
            x, 428,
            "Send If-Match with the ETag that this was read with, or with * to overrule other writers.");
    return SHEAF_OK;
}
