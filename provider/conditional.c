/* Validators and conditional requests: RFC 9110, 8.8 and 13. */
#include "base/date.h"
#include "provider/exchange.h"

#include <zlib.h>

/* 8.8.3.2: the weak comparison. */
static bool names_tag(const char *list, const char *quoted)
{
    sheaf_str rest = sheaf_str_of(list);
    for (sheaf_str tag; sheaf_str_split(&rest, ",", &tag);) {
        tag = sheaf_str_trim(tag);
        if (sheaf_str_is(tag, "*") ||
            sheaf_str_is(sheaf_str_from(tag, sheaf_str_starts(tag, "W/") ? 2 : 0), quoted))
            return true;
    }
    return false;
}

bool answer_if_unchanged(exchange *x, sheaf_str version, int64_t modified)
{
    const sheaf_request *request = x->request;
    const char *tag = sheaf_arena_format(&x->arena, "\"%llx-%08lx\"", (long long)modified,
                                         crc32_z(0, (const Bytef *)version.at, version.size));
    /* Weak, since it holds with gzip and without. */
    exchange_header(x, "ETag", sheaf_arena_join(&x->arena, "W/", tag));
    exchange_header(x, "Last-Modified", sheaf_date_format_http(modified, &x->arena));
    exchange_header(x, "Cache-Control", "no-cache");
    int64_t since;
    bool is_unchanged =
        *request->if_none_match
            ? names_tag(request->if_none_match, tag)
            : sheaf_date_read_http(request->if_modified_since, &since) && modified <= since;
    if (is_unchanged) {
        x->response.code = 304;
        sheaf_buf_clear(&x->response.body);
    }
    return is_unchanged;
}
