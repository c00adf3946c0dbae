#include "provider/exchange.h"

#include "base/escape.h"
#include "provider/accept.h"

const char *sheaf_exchange_request_header(const exchange *x, const char *name)
{
    const char *value = x->request->header(x->request->context, name);
    return value ? value : "";
}

int64_t sheaf_exchange_number(const exchange *x, const char *key, int64_t fallback)
{
    const char *text = sheaf_form_get(&x->form, key);
    int64_t number;
    return text && sheaf_str_number(sheaf_str_of(text), &number) && number ? number : fallback;
}

bool sheaf_exchange_method_is(const exchange *x, const char *methods)
{
    return sheaf_among(x->request->method, methods);
}

bool sheaf_exchange_body_is(const exchange *x, const char *media_type)
{
    const char *given = x->request->content_type;
    return sheaf_str_is_nocase(sheaf_str_trim((sheaf_str){given, strcspn(given, ";")}), media_type);
}

/* Java's default Accept header has HTML and two image types, so it is excluded by name. */
bool sheaf_exchange_is_from_browser(const exchange *x)
{
    const char *accept = x->request->accept;
    return sheaf_after(accept, "text/html") && !strstr(accept, "image/gif, image/jpeg, *") &&
           sheaf_accept_quality(accept, "text/html") > sheaf_accept_quality(accept, "text/xml");
}

const char *sheaf_exchange_url(exchange *x, const char *path)
{
    return sheaf_arena_join(&x->arena, x->hub.base_url, path);
}

bool sheaf_exchange_find_item(exchange *x, const char *slug, sheaf_place *place)
{
    return sheaf_hub_place_at(&x->hub, sheaf_arena_join(&x->arena, "/items/", slug), &x->arena,
                              place);
}

const char *sheaf_exchange_uri(exchange *x, const char *iri)
{
    sheaf_buf uri = {0};
    sheaf_escape(&uri, sheaf_str_of(iri), '%', SHEAF_URL_UNRESERVED "%:/?#[]@!$&'()*+,;=");
    return sheaf_arena_take(&x->arena, &uri);
}

void sheaf_exchange_add_header(exchange *x, const char *name, const char *value)
{
    sheaf_vec_push(&x->response.headers, (sheaf_header){name, value});
}

static sheaf_header *header_named(const exchange *x, const char *name)
{
    for (size_t i = 0; i < x->response.headers.count; i++)
        if (sheaf_equal(x->response.headers.at[i].name, name))
            return &x->response.headers.at[i];
    return NULL;
}

void sheaf_exchange_set_header(exchange *x, const char *name, const char *value)
{
    sheaf_header *header = header_named(x, name);
    if (header)
        header->value = value;
    else
        sheaf_exchange_add_header(x, name, value);
}

void sheaf_exchange_vary(exchange *x, const char *name)
{
    const sheaf_header *header = header_named(x, "Vary");
    sheaf_exchange_set_header(
        x, "Vary", header ? sheaf_arena_format(&x->arena, "%s, %s", header->value, name) : name);
}

void sheaf_exchange_begin(exchange *x, int code, const char *media_type)
{
    x->response.code = code;
    x->response.headers.count = 0;
    x->response.has_more = x->has_strong_tag = false;
    sheaf_buf_clear(&x->response.body);
    sheaf_exchange_add_header(x, "Content-Type", media_type);
    sheaf_exchange_add_header(x, "X-Content-Type-Options", "nosniff");
    /*
     * Forbid scripts, since a harvested record may hold XHTML. Inline styles are allowed because a
     * browser's built-in XML viewer needs them.
     */
    sheaf_exchange_add_header(
        x, "Content-Security-Policy",
        "default-src 'none'; style-src 'unsafe-inline'; img-src data:; form-action 'none'");
}

sheaf_status sheaf_exchange_refuse(exchange *x, int code, const char *message)
{
    sheaf_exchange_begin(x, code, MEDIA_TEXT);
    sheaf_buf_format(&x->response.body, "%s\n", message);
    return SHEAF_ANSWERED;
}

const char *sheaf_exchange_take_refusal(exchange *x)
{
    const sheaf_header *type = header_named(x, "Content-Type");
    if (x->response.code < 400 || !type || !sheaf_equal(type->value, MEDIA_TEXT))
        return NULL;
    const char *line =
        sheaf_arena_copy(&x->arena, sheaf_str_trim(sheaf_buf_str(&x->response.body)));
    sheaf_buf_clear(&x->response.body);
    return line;
}

bool sheaf_exchange_allows(exchange *x, const char *methods)
{
    sheaf_str rest = sheaf_str_of(methods);
    for (sheaf_str method; sheaf_str_split(&rest, ", ", &method);)
        if (sheaf_str_is(method, x->request->method))
            return true;
    sheaf_exchange_refuse(x, 405, "That method is not allowed here.");
    sheaf_exchange_add_header(x, "Allow", methods);
    return false;
}

void sheaf_exchange_fail(exchange *x, sheaf_status status, sheaf_error *error)
{
    static const int codes[] = {
        [SHEAF_USAGE] = 400,     [SHEAF_BAD_INPUT] = 400, [SHEAF_LIMIT] = 503,
        [SHEAF_NOT_FOUND] = 404, [SHEAF_CLASH] = 409,     [SHEAF_REFUSED] = 409};
    if (status == SHEAF_ANSWERED)
        return;
    if (status < SHEAF_COUNT(codes) && codes[status]) {
        sheaf_exchange_refuse(x, codes[status], error->message);
        if (x->retry_after)
            sheaf_exchange_add_header(x, "Retry-After",
                                      sheaf_arena_format(&x->arena, "%d", x->retry_after));
        return;
    }
    sheaf_warn(&x->request->log, "%s", sheaf_error_text(error, &x->request->log));
    sheaf_exchange_refuse(x, 503, "The hub's store cannot be used just now, so nothing was done.");
    sheaf_exchange_add_header(x, "Retry-After", "30");
}

void sheaf_exchange_redirect(exchange *x, const char *url)
{
    sheaf_exchange_refuse(x, 303, url);
    sheaf_exchange_add_header(x, "Location", sheaf_exchange_uri(x, url));
}

const char *sheaf_http_reason(int code)
{
    static const struct {
        int code;
        const char *reason;
    } reasons[] = {
        {200, "OK"},
        {201, "Created"},
        {204, "No Content"},
        {303, "See Other"},
        {304, "Not Modified"},
        {400, "Bad Request"},
        {401, "Unauthorized"},
        {403, "Forbidden"},
        {404, "Not Found"},
        {405, "Method Not Allowed"},
        {406, "Not Acceptable"},
        {409, "Conflict"},
        {410, "Gone"},
        {412, "Precondition Failed"},
        {413, "Content Too Large"},
        {415, "Unsupported Media Type"},
        {428, "Precondition Required"},
        {503, "Service Unavailable"},
    };
    for (size_t i = 0; i < SHEAF_COUNT(reasons); i++)
        if (reasons[i].code == code)
            return reasons[i].reason;
    return "Unknown";
}
