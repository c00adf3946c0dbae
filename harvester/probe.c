#include "harvester/probe.h"

#include "base/escape.h"
#include "base/limits.h"
#include "oai/protocol.h"
#include "xml/parser.h"

static const sheaf_rule status_code = {"http-status", PROTOCOL "3.1.2.2", true};
static const sheaf_rule content_type = {"content-type", PROTOCOL "3.1.2.1", true};
static const sheaf_rule compression = {"compression", PROTOCOL "3.1.3", true};
static const sheaf_rule envelope = {"response", PROTOCOL "3.2", true};

void sheaf_probe_report(const audit *a, const sheaf_rule *rule, const char *format, ...)
{
    sheaf_buf message = {0};
    va_list args;
    va_start(args, format);
    sheaf_buf_vformat(&message, format, args);
    va_end(args);
    sheaf_finding_send(a->validation->findings,
                       (sheaf_finding){.rule = rule, .message = sheaf_buf_text(&message)});
    sheaf_buf_free(&message);
}

typedef struct {
    probe *p;
    int depth;
    int foreign_from; /* the depth at which metadata or the like began; 0 within the envelope */
    size_t open[SHEAF_MAX_NESTING + 1];
    sheaf_buf text;
} reader;

static sheaf_status on_start(void *context, const sheaf_xml_element *element, sheaf_error *error)
{
    reader *r = context;
    probe *p = r->p;
    sheaf_arena *arena = &p->response.arena;
    if (++r->depth == 1) {
        p->seems_oai = sheaf_equal(element->name, "OAI-PMH");
        if (!p->seems_oai || !sheaf_equal(element->ns, SHEAF_NS_OAI))
            return sheaf_fail(error, SHEAF_BAD_INPUT, "its root is not <OAI-PMH> of " SHEAF_NS_OAI);
    }
    if (r->foreign_from)
        return SHEAF_OK;
    if (sheaf_among(element->name, "metadata about description setDescription"))
        r->foreign_from = r->depth;
    r->open[r->depth] = p->fields.count;
    sheaf_vec_push(&p->fields, (probe_field){sheaf_arena_text(arena, element->name), ""});
    for (size_t i = 0; i < element->attribute_count; i++)
        sheaf_vec_push(&p->fields,
                       (probe_field){sheaf_arena_format(arena, "%s@%s", element->name,
                                                        element->attributes[i].name),
                                     sheaf_arena_text(arena, element->attributes[i].value)});
    sheaf_buf_clear(&r->text);
    return SHEAF_OK;
}

static sheaf_status on_end(void *context, sheaf_error *error)
{
    (void)error;
    reader *r = context;
    if (!r->foreign_from)
        r->p->fields.at[r->open[r->depth]].text =
            sheaf_arena_copy(&r->p->response.arena, sheaf_str_trim(sheaf_buf_str(&r->text)));
    if (r->foreign_from == r->depth--)
        r->foreign_from = 0;
    sheaf_buf_clear(&r->text);
    return SHEAF_OK;
}

static sheaf_status on_text(void *context, sheaf_str text, sheaf_error *error)
{
    (void)error;
    reader *r = context;
    if (!r->foreign_from)
        sheaf_buf_add(&r->text, text);
    return SHEAF_OK;
}

static uint64_t response_limit(const sheaf_http_response *response)
{
    (void)response;
    return SHEAF_MAX_RESPONSE_BYTES;
}

static void check_envelope(const audit *a, const probe *p)
{
    const char *date = sheaf_probe_text(p, "responseDate");
    if (!date || !strchr(date, 'T') || !sheaf_date_parse(date, &(sheaf_date_span){0}))
        sheaf_probe_report(a, &envelope, "responseDate must be YYYY-MM-DDThh:mm:ssZ, not \"%s\"",
                           date ? date : "");
    if (!sheaf_probe_text(p, "request"))
        sheaf_probe_report(a, &envelope, "there is no request element");
    bool is_refusal = sheaf_probe_has(p, "error@code", "badVerb") ||
                      sheaf_probe_has(p, "error@code", "badArgument");
    for (size_t i = 0; is_refusal && i < p->fields.count; i++) {
        if (sheaf_after(p->fields.at[i].name, "request@")) {
            sheaf_probe_report(a, &envelope,
                               "after badVerb or badArgument, request may have no attributes");
            break;
        }
    }
    if (!sheaf_same(p->response.media_type, "text/xml"))
        sheaf_probe_report(a, &content_type, "the type is \"%s\", not text/xml",
                           p->response.media_type);
}

static void read_answer(audit *a, probe *p)
{
    static const sheaf_xml_handler handler = {.start = on_start, .end = on_end, .text = on_text};
    reader r = {.p = p};
    sheaf_error error = {0};
    p->response.body.name = "line";
    p->is_oai = !sheaf_xml_read(&p->response.body, &handler, &r, &error);
    p->response.body.name = p->response.url;
    a->has_answered |= p->seems_oai;
    if (a->has_answered && p->response.code != 200)
        sheaf_probe_report(a, &status_code,
                           "the status is %ld; even an OAI-PMH error comes with 200",
                           p->response.code);
    if (a->has_answered && p->response.was_miscoded && !a->has_reported_encoding) {
        sheaf_probe_report(a, &compression, "a response does not match its Content-Encoding");
        a->has_reported_encoding = true;
    }
    if (p->is_oai)
        check_envelope(a, p);
    else if (a->has_answered)
        sheaf_probe_report(a, &envelope, "this is no well-formed OAI-PMH response: %s",
                           error.message);
    sheaf_error_clear(&error);
    sheaf_buf_free(&r.text);
}

bool sheaf_probe_send(audit *a, probe *p, const char *query, bool is_post)
{
    sheaf_probe_free(p);
    if (a->status)
        return false;
    const sheaf_rdf_fetcher *fetcher = &a->validation->fetcher;
    const char *separator = !*query ? "" : strchr(a->base, '?') ? "&" : "?";
    sheaf_http_request request = {
        .url = is_post
                   ? a->base
                   : sheaf_arena_format(&p->response.arena, "%s%s%s", a->base, separator, query),
        .method = is_post ? "POST" : NULL,
        .media_type = is_post ? "application/x-www-form-urlencoded" : NULL,
        .body = sheaf_str_of(query),
        .named_url = a->base,
        .is_to_repository = true,
        .retries = fetcher->request.retries,
        .limit_for = response_limit};
    sheaf_status status = sheaf_http_send(fetcher->http, &request, &p->response, a->error);
    a->validation->where = p->response.url;
    if (status && p->response.code < 400)
        a->status = status;
    else
        read_answer(a, p);
    return p->is_oai;
}

const char *sheaf_probe_text(const probe *p, const char *name)
{
    for (size_t i = 0; i < p->fields.count; i++)
        if (sheaf_equal(p->fields.at[i].name, name))
            return p->fields.at[i].text;
    return NULL;
}

bool sheaf_probe_has(const probe *p, const char *name, const char *text)
{
    for (size_t i = 0; i < p->fields.count; i++)
        if (sheaf_equal(p->fields.at[i].name, name) && sheaf_same(p->fields.at[i].text, text))
            return true;
    return false;
}

const char *sheaf_probe_query(audit *a, const char *query, const char *key, const char *value)
{
    sheaf_buf text = {0};
    sheaf_buf_format(&text, "%s&%s=", query, key);
    sheaf_escape(&text, sheaf_str_of(value), '%', SHEAF_URL_UNRESERVED);
    return sheaf_arena_take(&a->arena, &text);
}

void sheaf_probe_free(probe *p)
{
    sheaf_http_response_free(&p->response);
    sheaf_vec_free(&p->fields);
    *p = (probe){0};
}
