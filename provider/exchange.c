#include "provider/exchange.h"

void exchange_header(exchange *x, const char *name, const char *value)
{
    sheaf_vec_push(&x->response.headers, (sheaf_header){name, value});
}

void exchange_vary(exchange *x, const char *name)
{
    for (size_t i = 0; i < x->response.headers.count; i++) {
        sheaf_header *header = &x->response.headers.at[i];
        if (sheaf_equal(header->name, "Vary")) {
            header->value = sheaf_arena_format(&x->arena, "%s, %s", header->value, name);
            return;
        }
    }
    exchange_header(x, "Vary", name);
}

void exchange_begin(exchange *x, int code, const char *media_type)
{
    x->response.code = code;
    x->response.headers.count = 0;
    x->response.has_more = false;
    sheaf_buf_clear(&x->response.body);
    exchange_header(x, "Content-Type", media_type);
    exchange_header(x, "X-Content-Type-Options", "nosniff");
}

void exchange_refuse(exchange *x, int code, const char *message)
{
    exchange_begin(x, code, MEDIA_TEXT);
    sheaf_buf_format(&x->response.body, "%s\n", message);
}

const char *sheaf_http_reason(int code)
{
    static const struct {
        int code;
        const char *reason;
    } reasons[] = {
        {200, "OK"},
        {204, "No Content"},
        {406, "Not Acceptable"},
        {415, "Unsupported Media Type"},
        {303, "See Other"},
        {304, "Not Modified"},
        {400, "Bad Request"},
        {404, "Not Found"},
        {405, "Method Not Allowed"},
        {410, "Gone"},
        {413, "Content Too Large"},
        {503, "Service Unavailable"},
    };
    for (size_t i = 0; i < SHEAF_COUNT(reasons); i++)
        if (reasons[i].code == code)
            return reasons[i].reason;
    return "Unknown";
}
