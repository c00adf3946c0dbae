#include "net/http.h"

#include "base/date.h"
#include "base/decompress.h"
#include "base/file.h"
#include "base/iri.h"
#include "base/limits.h"
#include "net/addresses.h"
#include "net/credentials.h"
#include "net/origin.h"
#include "net/session.h"

#include <curl/curl.h>
#include <errno.h>
#include <pthread.h>
#include <stdlib.h>

enum {
    MOST_HELD_BYTES = 128 << 10,
    LONGEST_BACK_OFF = 60,
    LONGEST_RETRY_AFTER = 3600,
    /* After a 503 without Retry-After, wait minutes (Guidelines for Harvester Implementers, 5). */
    FIRST_503_WAIT = 120,
    MORE_503_WAIT = 60
};

struct sheaf_http {
    sheaf_http_options options;
    pthread_mutex_t in_use; /* recursive, as `turns.begin` may make a request of its own */
    CURL *curl;
    sheaf_netrc netrc;
    sheaf_session session;
    sheaf_buf encodings; /* for Accept-Encoding */
    sheaf_buf from;      /* the From header; empty if the contact is only a placeholder */
    bool has_proxy;
    char problem[CURL_ERROR_SIZE];
};

/* A single request and its response. Every redirect or retry is a new transfer. */
typedef struct {
    CURL *curl;
    const sheaf_http_request *request;
    sheaf_http_response *response;
    const char *origin;
    sheaf_credentials credentials;
    uint64_t size, limit;
    int write_errno;
    bool has_proxy;
    bool ignores_encoding; /* this origin's Content-Encoding has been wrong before */
    bool must_repeat;      /* repeat at once, since the Content-Encoding was wrong this time */
    bool has_retry_after;  /* the response has a valid Retry-After */
    curl_off_t wait;       /* the seconds that Retry-After asks for */
} transfer;

static const char *header_of(const transfer *t, const char *name, size_t index)
{
    struct curl_header *header;
    return curl_easy_header(t->curl, name, index, CURLH_HEADER, -1, &header)
               ? NULL
               : sheaf_arena_text(&t->response->arena, header->value);
}

static void read_headers(const transfer *t)
{
    sheaf_http_response *response = t->response;
    curl_off_t length = 0;
    curl_easy_getinfo(t->curl, CURLINFO_CONTENT_LENGTH_DOWNLOAD_T, &length);
    response->length = length > 0 ? (uint64_t)length : 0;
    /* Ignore a Last-Modified from the current second: the resource may change again within it. */
    const char *modified = header_of(t, "Last-Modified", 0);
    response->validators =
        (sheaf_validators){response->url, header_of(t, "ETag", 0),
                           sheaf_same(modified, header_of(t, "Date", 0)) ? NULL : modified};
    const char *value;
    for (size_t i = 0; (value = header_of(t, "Vary", i)); i++) {
        sheaf_str rest = sheaf_str_of(value);
        for (sheaf_str name; sheaf_str_split(&rest, ",", &name);)
            response->varies_by_accept |= sheaf_str_is_nocase(sheaf_str_trim(name), "accept");
    }
    sheaf_buf_clear(&response->links);
    for (size_t i = 0; (value = header_of(t, "Link", i)); i++)
        sheaf_buf_format(&response->links, "%s, ", value);
}

/* Check the address as the socket is opened, so that DNS cannot change between check and use. */
static curl_socket_t on_connect(void *context, curlsocktype purpose, struct curl_sockaddr *address)
{
    (void)purpose;
    const transfer *t = context;
    bool is_public = sheaf_address_is_public(&address->addr);
    t->response->is_from_public |= is_public && !t->has_proxy;
    t->response->out_of_bounds = t->request->only_public && !is_public && !t->has_proxy;
    return t->response->out_of_bounds
               ? CURL_SOCKET_BAD
               : socket(address->family, address->socktype | SOCK_CLOEXEC, address->protocol);
}

static sheaf_status refuse_internal_address(sheaf_http_response *response, sheaf_error *error)
{
    response->is_internal = true;
    return sheaf_fail(
        error, SHEAF_REFUSED,
        "%s: this is a loopback, private or link-local address, and a public site may not lead there",
        response->url);
}

static void read_head(transfer *t)
{
    sheaf_http_response *response = t->response;
    const char *type = NULL;
    curl_easy_getinfo(t->curl, CURLINFO_RESPONSE_CODE, &response->code);
    curl_easy_getinfo(t->curl, CURLINFO_CONTENT_TYPE, &type);
    char *lower = sheaf_arena_text(&response->arena, type ? type : "");
    sheaf_to_lower(lower);
    const char *charset = strstr(lower, "charset=");
    if (charset) {
        charset += strlen("charset=");
        charset += strspn(charset, "\" ");
        response->body.charset =
            sheaf_arena_copy(&response->arena, (sheaf_str){charset, strcspn(charset, "\"; ")});
    }
    lower[strcspn(lower, "; ")] = '\0';
    response->media_type = lower;
    read_headers(t);
    t->limit = response->code / 100 == 2 ? t->request->limit_for(response) : SHEAF_MAX_RECORD_BYTES;
    response->declined = !t->limit;
}

/*
 * Store part of the body, in memory while it is small. Creating a file for every page would take a
 * tenth of a crawl's time.
 */
static bool store_body(sheaf_http_response *response, sheaf_str bytes)
{
    sheaf_input *body = &response->body;
    if (!body->file && response->held.size + bytes.size <= MOST_HELD_BYTES) {
        sheaf_buf_add(&response->held, bytes);
        body->bytes = sheaf_buf_str(&response->held);
        return true;
    }
    if (!body->file) {
        int fd = sheaf_temp_descriptor();
        body->file = fd < 0 ? NULL : fdopen(fd, "w+");
        if (!body->file ||
            fwrite(body->bytes.at, 1, body->bytes.size, body->file) < body->bytes.size)
            return false;
    }
    return fwrite(bytes.at, 1, bytes.size, body->file) == bytes.size;
}

static size_t on_body(const char *bytes, size_t one, size_t size, void *context)
{
    transfer *t = context;
    if (!t->response->code)
        read_head(t);
    t->size += size;
    if (t->size > t->limit)
        return 0;
    if (store_body(t->response, (sheaf_str){bytes, one * size}))
        return size;
    t->write_errno = errno;
    return 0;
}

static bool is_cancelled(const sheaf_http_request *request)
{
    return request->is_cancelled && *request->is_cancelled;
}

static int on_progress(void *context, curl_off_t to_get, curl_off_t got, curl_off_t to_send,
                       curl_off_t sent)
{
    (void)to_get, (void)got, (void)to_send, (void)sent;
    const transfer *t = context;
    return is_cancelled(t->request);
}

static bool is_transient(CURLcode code)
{
    switch (code) {
    case CURLE_COULDNT_CONNECT:
    case CURLE_OPERATION_TIMEDOUT:
    case CURLE_PARTIAL_FILE:
    case CURLE_GOT_NOTHING:
    case CURLE_SEND_ERROR:
    case CURLE_RECV_ERROR:
    case CURLE_HTTP2:
    case CURLE_HTTP2_STREAM:
    case CURLE_COULDNT_RESOLVE_HOST:
    case CURLE_SSL_CONNECT_ERROR:
        return true;
    default:
        return false;
    }
}

static bool is_transient_status(long code)
{
    return code >= 500 || code == 408 || code == 429;
}

static sheaf_status check_result(const sheaf_http *http, const transfer *t, CURLcode result,
                                 sheaf_error *error)
{
    sheaf_http_response *response = t->response;
    if (response->out_of_bounds)
        return refuse_internal_address(response, error);
    if (response->declined)
        return SHEAF_OK;
    if (t->size > t->limit)
        return sheaf_fail(error, SHEAF_LIMIT, "%s: the response is past the limit of %llu MiB",
                          response->url, (unsigned long long)(t->limit >> 20));
    if (t->write_errno || (response->body.file && fflush(response->body.file) != 0))
        return sheaf_fail(error, SHEAF_IO,
                          "%s: cannot keep the response in a temporary file (see $TMPDIR): %s",
                          response->url, strerror(t->write_errno ? t->write_errno : errno));
    if (result)
        return sheaf_fail(error, is_transient(result) ? SHEAF_NETWORK : SHEAF_REFUSED, "%s: %s",
                          response->url,
                          *http->problem ? http->problem : curl_easy_strerror(result));
    long code = response->code;
    if (code / 100 == 2 || response->is_unchanged)
        return SHEAF_OK;
    if (code == 401 && t->credentials.withheld)
        return sheaf_fail(error, SHEAF_REFUSED, "%s: the server answered with HTTP status 401 (%s)",
                          response->url, t->credentials.withheld);
    return sheaf_fail(error, is_transient_status(code) ? SHEAF_NETWORK : SHEAF_REFUSED,
                      "%s: the server answered with HTTP status %ld", response->url, code);
}

static void add_header(struct curl_slist **headers, sheaf_arena *arena, const char *name,
                       const char *value)
{
    if (value && !(*headers = curl_slist_append(*headers, sheaf_arena_join(arena, name, value))))
        sheaf_out_of_memory();
}

static void set_method(CURL *curl, const sheaf_http_request *request)
{
    curl_easy_setopt(curl, CURLOPT_HTTPGET, 1L);
    curl_easy_setopt(curl, CURLOPT_CUSTOMREQUEST, request->method);
    curl_easy_setopt(curl, CURLOPT_HTTPAUTH,
                     CURLAUTH_BASIC | (request->may_use_digest ? CURLAUTH_DIGEST : 0));
    if (!request->media_type)
        return;
    curl_easy_setopt(curl, CURLOPT_POSTFIELDSIZE_LARGE, (curl_off_t)request->body.size);
    curl_easy_setopt(curl, CURLOPT_POSTFIELDS, request->body.at);
}

static sheaf_status fail_cancelled(const sheaf_http_response *response, sheaf_error *error)
{
    return sheaf_fail(error, SHEAF_CANCELLED, "%s: the request was broken off", response->url);
}

/* Set the request's options in libcurl. Returns the header list, to be freed after the transfer. */
static struct curl_slist *prepare(sheaf_http *http, transfer *t)
{
    CURL *curl = http->curl;
    const sheaf_http_request *request = t->request;
    const char *url = t->response->url;
    sheaf_arena *arena = &t->response->arena;
    bool is_known = sheaf_same(request->known.url, url);
    struct curl_slist *headers = NULL;
    add_header(&headers, arena, "Accept: ", request->accept);
    add_header(&headers, arena, "From: ", http->from.at);
    add_header(&headers, arena, "If-None-Match: ", is_known ? request->known.etag : NULL);
    add_header(&headers, arena,
               "If-Modified-Since: ", is_known ? request->known.last_modified : NULL);
    add_header(&headers, arena, "Content-Type: ", request->media_type);
    set_method(curl, request);

    t->origin = sheaf_origin_of(arena, url).text;
    t->ignores_encoding = sheaf_session_is_miscoded(&http->session, t->origin);
    t->credentials = sheaf_credentials_choose(arena, &http->netrc,
                                              (sheaf_route){request->named_url, request->url, url});
    sheaf_session_load_cookies(&http->session, request->is_to_repository ? t->origin : NULL, curl);
    curl_easy_setopt(curl, CURLOPT_USERNAME, t->credentials.user);
    curl_easy_setopt(curl, CURLOPT_PASSWORD, t->credentials.password);
    curl_easy_setopt(curl, CURLOPT_ACCEPT_ENCODING,
                     t->ignores_encoding ? "identity" : http->encodings.at);
    curl_easy_setopt(curl, CURLOPT_HTTP_CONTENT_DECODING, (long)!t->ignores_encoding);
    curl_easy_setopt(curl, CURLOPT_URL, url);
    curl_easy_setopt(curl, CURLOPT_HTTPHEADER, headers);
    curl_easy_setopt(curl, CURLOPT_WRITEDATA, t);
    curl_easy_setopt(curl, CURLOPT_OPENSOCKETDATA, t);
    curl_easy_setopt(curl, CURLOPT_XFERINFODATA, t);
    return headers;
}

/*
 * Check whether libcurl failed to decode the body. It reports bytes after the end of a gzip stream
 * as a write error.
 */
static bool failed_to_decode(const transfer *t, CURLcode result)
{
    bool is_ours = t->write_errno || t->size > t->limit;
    return t->origin && !t->ignores_encoding && header_of(t, "Content-Encoding", 0) &&
           (result == CURLE_BAD_CONTENT_ENCODING || (result == CURLE_WRITE_ERROR && !is_ours));
}

/* Stop trusting an origin's Content-Encoding. Returns the result to judge the attempt by. */
static CURLcode distrust_encoding(sheaf_http *http, transfer *t, CURLcode result)
{
    sheaf_http_response *response = t->response;
    sheaf_warn(http->options.reporter,
               "%s: the response does not match its Content-Encoding, \"%s\"; this server is now "
               "asked not to compress",
               response->url, header_of(t, "Content-Encoding", 0));
    sheaf_session_note_miscoded(&http->session, t->origin);
    /* Do not repeat the request at once to a busy or broken server; its status is the result. */
    long code = 0;
    curl_easy_getinfo(t->curl, CURLINFO_RESPONSE_CODE, &code);
    t->must_repeat = !is_transient_status(code);
    return t->must_repeat ? result : CURLE_OK;
}

/* Decompress a body according to its first bytes, in the cases where its headers are unreliable. */
static sheaf_status unpack(const transfer *t, sheaf_error *error)
{
    sheaf_http_response *response = t->response;
    if (response->declined || !(t->request->is_never_packed ||
                                (t->ignores_encoding && header_of(t, "Content-Encoding", 0))))
        return SHEAF_OK;
    sheaf_status status = sheaf_decompress_within(&response->body, t->limit, error);
    if (status && status != SHEAF_IO)
        sheaf_error_prefix(error, "%s: ", response->url);
    return status == SHEAF_BAD_INPUT ? SHEAF_NETWORK : status;
}

static void read_retry_after(transfer *t)
{
    const char *value = header_of(t, "Retry-After", 0);
    t->has_retry_after =
        value && (sheaf_one_of(*value, SHEAF_DIGITS) || curl_getdate(value, NULL) > 0);
    curl_easy_getinfo(t->curl, CURLINFO_RETRY_AFTER, &t->wait);
}

static sheaf_status attempt(sheaf_http *http, transfer *t, sheaf_error *error)
{
    sheaf_http_response *response = t->response;
    sheaf_input_close(&response->body);
    sheaf_buf_clear(&response->held);
    response->body = (sheaf_input){.name = response->url, .bytes = sheaf_str_of("")};

    struct curl_slist *headers = prepare(http, t);
    CURLcode result = curl_easy_perform(http->curl);
    curl_slist_free_all(headers);
    if (t->request->is_to_repository && t->origin)
        sheaf_session_save_cookies(&http->session, t->origin, http->curl, http->options.reporter);
    if (result == CURLE_ABORTED_BY_CALLBACK)
        return fail_cancelled(response, error);
    if (result && failed_to_decode(t, result))
        result = distrust_encoding(http, t, result);
    response->was_miscoded = sheaf_session_is_miscoded(&http->session, t->origin);
    if (!response->code && !result)
        read_head(t);
    response->is_unchanged =
        response->code == 304 && sheaf_same(t->request->known.url, response->url);
    sheaf_status status = check_result(http, t, result, error);
    if (status == SHEAF_NETWORK)
        read_retry_after(t);
    return status ? status : unpack(t, error);
}

static sheaf_status attempt_with_callbacks(sheaf_http *http, transfer *t, sheaf_error *error)
{
    const sheaf_http_options *options = &http->options;
    const sheaf_http_request *request = t->request;
    const char *url = t->response->url;
    bool is_in = !options->exchange_hooks.enter ||
                 options->exchange_hooks.enter(options->exchange_hooks.context, url);
    sheaf_status status = is_in ? attempt(http, t, error) : fail_cancelled(t->response, error);
    if (is_in && options->exchange_hooks.leave)
        options->exchange_hooks.leave(options->exchange_hooks.context, url);
    if (request->turns.end)
        request->turns.end(request->turns.context, url,
                           t->wait > LONGEST_RETRY_AFTER ? 0 : (double)t->wait);
    return status;
}

int sheaf_http_back_off(int retry)
{
    return retry < 6 ? 1 << retry : LONGEST_BACK_OFF;
}

static curl_off_t seconds_to_wait(const transfer *t, int retry)
{
    if (t->wait > 0)
        return t->wait;
    if (!t->request->is_to_repository || t->response->code != 503 || t->has_retry_after)
        return sheaf_http_back_off(retry);
    curl_off_t wait = FIRST_503_WAIT + (curl_off_t)MORE_503_WAIT * retry;
    return wait < LONGEST_RETRY_AFTER ? wait : LONGEST_RETRY_AFTER;
}

static sheaf_status attempt_with_retries(sheaf_http *http, const sheaf_http_request *request,
                                         const char *url, int hops, sheaf_http_response *response,
                                         sheaf_error *error)
{
    for (int retry = 0; !is_cancelled(request);) {
        response->code = 0;
        sheaf_status status = request->turns.begin ? request->turns.begin(request->turns.context,
                                                                          request, url, hops, error)
                                                   : SHEAF_OK;
        if (status && status != SHEAF_SKIPPED && status != SHEAF_CANCELLED)
            sheaf_error_prefix(error, "%s: ", response->url);
        if (status)
            return status;
        transfer t = {http->curl, request, response, .has_proxy = http->has_proxy};
        status = attempt_with_callbacks(http, &t, error);
        response->was_repeated |= t.must_repeat;
        if (t.must_repeat)
            continue;
        if (status != SHEAF_NETWORK || retry == request->retries)
            return status;

        /* A bare 503 may come from a gateway, after the server behind it has acted. */
        response->was_repeated |= response->code != 429 && t.wait <= 0;
        if (t.wait > LONGEST_RETRY_AFTER)
            return sheaf_fail(error, status, "%s, and asks for a wait of %ld s", error->message,
                              (long)t.wait);
        curl_off_t wait = seconds_to_wait(&t, retry++);
        sheaf_warn(http->options.reporter, "%s; trying again in %ld s", error->message, (long)wait);
        sheaf_sleep_unless((double)wait, request->is_cancelled);
    }
    return fail_cancelled(response, error);
}

/*
 * Check that `url` may be requested. A proxy makes the connections itself, so with a proxy only the
 * host name can be checked, by resolving it here.
 */
static sheaf_status check_bounds(const sheaf_http *http, const sheaf_http_request *request,
                                 const char *url, sheaf_http_response *response, sheaf_error *error)
{
    response->out_of_bounds = true;
    if (!sheaf_iri_is_web(url))
        return sheaf_fail(error, SHEAF_REFUSED, "%s: this is no http or https address",
                          response->url);
    if (request->hosts && !sheaf_hosts_admit(request->hosts, url))
        return sheaf_fail_with_hint(error, SHEAF_REFUSED, SHEAF_HINT_ALLOW_HOST,
                                    "%s: this is on another host", response->url);
    if (request->only_public && http->has_proxy && sheaf_reach_of(url).has_internal)
        return refuse_internal_address(response, error);
    response->out_of_bounds = false;
    return SHEAF_OK;
}

/* Follow redirects here, not in libcurl, so that each target is checked before it is requested. */
static sheaf_status follow_redirects(sheaf_http *http, const sheaf_http_request *request,
                                     sheaf_http_response *response, sheaf_error *error)
{
    const char *first = sheaf_iri_without_credentials(&response->arena, request->url);
    const char *url = first;
    response->media_type = "";
    for (int hops = 0; hops <= SHEAF_MAX_REDIRECTS; hops++) {
        response->url = url;
        sheaf_status status = check_bounds(http, request, url, response, error);
        if (!status)
            status = attempt_with_retries(http, request, url, hops, response, error);
        if (response->out_of_bounds && hops)
            sheaf_error_prefix(error, "%s redirects to ", first);
        const char *location = NULL;
        if (status == SHEAF_REFUSED && response->code / 100 == 3 && !response->out_of_bounds)
            curl_easy_getinfo(http->curl, CURLINFO_REDIRECT_URL, &location);
        if (!location)
            return status;
        response->has_moved =
            (!hops || response->has_moved) && (response->code == 301 || response->code == 308);
        response->saw_other |= response->code == 303;
        url = sheaf_iri_without_credentials(
            &response->arena, sheaf_iri_resolve(&response->arena, url, sheaf_str_of(location)));
    }
    return sheaf_fail(error, SHEAF_LIMIT, "%s: redirects go on past the limit of %d", first,
                      SHEAF_MAX_REDIRECTS);
}

sheaf_status sheaf_http_send(sheaf_http *http, const sheaf_http_request *request,
                             sheaf_http_response *response, sheaf_error *error)
{
    pthread_mutex_lock(&http->in_use);
    sheaf_status status = follow_redirects(http, request, response, error);
    pthread_mutex_unlock(&http->in_use);
    return status;
}

void sheaf_http_session_wire(sheaf_wire *wire, sheaf_http *http)
{
    sheaf_session_wire(wire, &http->session);
}

/* List the encodings that this libcurl can decode. OAI-PMH 3.1.3 requires `identity` too. */
static void list_encodings(sheaf_buf *list)
{
    int features = curl_version_info(CURLVERSION_NOW)->features;
    sheaf_buf_format(list, "%s%s%sidentity", features & CURL_VERSION_LIBZ ? "gzip, deflate, " : "",
                     features & CURL_VERSION_BROTLI ? "br, " : "",
                     features & CURL_VERSION_ZSTD ? "zstd, " : "");
}

sheaf_http *sheaf_http_new(const sheaf_http_options *options)
{
    sheaf_http *http = sheaf_alloc(sizeof *http);
    http->options = *options;
    http->in_use = (pthread_mutex_t)PTHREAD_RECURSIVE_MUTEX_INITIALIZER_NP;
    CURL *curl = http->curl = curl_global_init(CURL_GLOBAL_DEFAULT) ? NULL : curl_easy_init();
    if (!curl)
        sheaf_out_of_memory();
    static const char *const proxies[] = {"http_proxy", "https_proxy", "HTTPS_PROXY", "all_proxy",
                                          "ALL_PROXY"};
    for (size_t i = 0; i < SHEAF_COUNT(proxies); i++) {
        const char *proxy = getenv(proxies[i]);
        http->has_proxy |= proxy && *proxy;
    }
    sheaf_buf agent = {0};
    sheaf_buf_format(&agent, "sheaf/" PACKAGE_VERSION " (mailto:%s)", options->contact);
    curl_easy_setopt(curl, CURLOPT_USERAGENT, agent.at);
    sheaf_buf_free(&agent);
    const char *ending = strrchr(options->contact, '.');
    if (ending && !sheaf_equal(ending, ".invalid"))
        sheaf_buf_put(&http->from, options->contact);
    list_encodings(&http->encodings);
    if (options->ca_file)
        curl_easy_setopt(curl, CURLOPT_CAINFO, options->ca_file);
    sheaf_error error = {0};
    if (sheaf_netrc_load(&http->netrc, &error))
        sheaf_warn(options->reporter, "%s; no password from there on is used", error.message);
    sheaf_error_clear(&error);
    curl_easy_setopt(curl, CURLOPT_NOSIGNAL, 1L);
    curl_easy_setopt(curl, CURLOPT_PROTOCOLS_STR, "http,https");
    curl_easy_setopt(curl, CURLOPT_COOKIEFILE, ""); /* enables cookies, but reads no file */
    curl_easy_setopt(curl, CURLOPT_ERRORBUFFER, http->problem);
    curl_easy_setopt(curl, CURLOPT_WRITEFUNCTION, on_body);
    curl_easy_setopt(curl, CURLOPT_OPENSOCKETFUNCTION, on_connect);
    curl_easy_setopt(curl, CURLOPT_XFERINFOFUNCTION, on_progress);
    curl_easy_setopt(curl, CURLOPT_NOPROGRESS, 0L);
    curl_easy_setopt(curl, CURLOPT_BUFFERSIZE, 256L << 10);
    curl_easy_setopt(curl, CURLOPT_CONNECTTIMEOUT_MS, (long)(options->timeout * 1000));
    curl_easy_setopt(curl, CURLOPT_LOW_SPEED_LIMIT, 1L);
    curl_easy_setopt(curl, CURLOPT_LOW_SPEED_TIME, (long)(options->timeout + 0.999));
    return http;
}

void sheaf_http_free(sheaf_http *http)
{
    if (!http)
        return;
    curl_easy_setopt(http->curl, CURLOPT_NOPROGRESS, 1L); /* its context no longer exists */
    curl_easy_cleanup(http->curl);
    sheaf_netrc_free(&http->netrc);
    sheaf_session_free(&http->session);
    sheaf_buf_free(&http->encodings);
    sheaf_buf_free(&http->from);
    pthread_mutex_destroy(&http->in_use);
    curl_global_cleanup();
    free(http);
}
