/* Deciding who may write over HTTP, and running their edits in a transaction. */
#include "base/iri.h"
#include "index/index.h"
#include "provider/exchange.h"
#include "store/items/withheld.h"

enum {
    LOCK_TIMEOUT_SECONDS = 20
};

/*
 * Tell whether the request comes from another site's page. Browsers never send an access token
 * automatically, so this is only a second line of defence against cross-site request forgery.
 */
static bool is_cross_site(exchange *x)
{
    const char *site = sheaf_exchange_request_header(x, "Sec-Fetch-Site");
    const char *origin = sheaf_exchange_request_header(x, "Origin");
    if (*site)
        return !sheaf_among(site, "same-origin none");
    sheaf_str host = sheaf_iri_split(origin).authority;
    return *origin &&
           !(host.size && (sheaf_str_equal(host, sheaf_iri_split(x->hub.base_url).authority) ||
                           sheaf_str_is(sheaf_str_from(host, strlen("//")),
                                        sheaf_exchange_request_header(x, "Host"))));
}

/* Tell whether the request has a Bearer access token, and put its text in `token`. */
static bool find_bearer(exchange *x, sheaf_str *token)
{
    sheaf_str credentials = sheaf_str_of(sheaf_exchange_request_header(x, "Authorization"));
    sheaf_str scheme;
    bool is_given = sheaf_str_word(&credentials, &scheme) && sheaf_str_is_nocase(scheme, "Bearer");
    *token = sheaf_str_trim(credentials);
    return is_given;
}

/* Set `x->token` and return true if the request has a valid access token. */
static bool read_access_token(exchange *x)
{
    sheaf_str text;
    bool is_valid = find_bearer(x, &text) &&
                    sheaf_store_access_token(x->hub.store, text, &x->arena, &x->token) &&
                    !x->token.revoked;
    if (!is_valid)
        x->token = (sheaf_access_token){0};
    return is_valid;
}

bool sheaf_exchange_is_keeper(exchange *x)
{
    return read_access_token(x) && x->token.is_admin;
}

void sheaf_exchange_vary_by_token(exchange *x)
{
    sheaf_exchange_vary(x, "Authorization");
    if (x->token.is_admin)
        sheaf_exchange_set_header(x, "Cache-Control", "private, no-cache");
}

bool sheaf_exchange_authorise(exchange *x, bool needs_admin)
{
    bool is_given = find_bearer(x, &(sheaf_str){0});
    if (is_cross_site(x)) {
        sheaf_exchange_refuse(x, 403, "A page of another site may not write here.");
    } else if (!read_access_token(x)) {
        sheaf_exchange_refuse(
            x, 401,
            !sheaf_store_has_access_tokens(x->hub.store)
                ? "Writing is off. The hub's keeper can turn it on with `sheaf token create`."
            : is_given ? "That token is unknown, or has been revoked."
                       : "This needs a token, as \"Authorization: Bearer TOKEN\".");
        sheaf_exchange_add_header(x, "WWW-Authenticate", "Bearer");
    } else if (needs_admin && !x->token.is_admin) {
        sheaf_exchange_refuse(x, 403, "This needs a token that was made with --admin.");
    } else {
        return true;
    }
    return false;
}

static sheaf_status run_in_transaction(exchange *x, exchange_edit *edit, void *context)
{
    sheaf_op *op = &x->op;
    if (!sheaf_store_is_writable(x->hub.store))
        return sheaf_fail(
            &op->error, SHEAF_STORE,
            "%s: this user may not write to the store; see \"Writing\" in docs/deployment.md",
            op->store_path);
    const char *message = sheaf_exchange_request_header(x, "Sheaf-Message");
    op->lock_timeout = LOCK_TIMEOUT_SECONDS;
    op->own_url = x->request->own_url;
    sheaf_op_name_changes(
        op, x->token.owner,
        sheaf_arena_format(&x->arena, "%s %s", x->request->method, x->request->path),
        *message && sheaf_xml_can_hold(sheaf_str_of(message)) ? message : NULL);
    sheaf_status status = sheaf_op_begin(op, SHEAF_STORE_WRITE);
    if (status)
        return status;
    sheaf_store *reader = x->hub.store;
    sheaf_hub_load(&x->hub, op->store, op->own_url);
    status = sheaf_op_end(op, edit(x, context, &op->error));
    x->hub.store = reader;
    return status;
}

/*
 * The request's read snapshot is ended during the write. Otherwise the snapshots of writers that
 * are waiting for the lock would keep the WAL growing.
 */
void sheaf_exchange_write(exchange *x, exchange_edit *edit, void *context)
{
    sheaf_op *op = &x->op;
    sheaf_status status = sheaf_store_end(x->hub.store, SHEAF_OK, &op->error);
    if (!status)
        status = run_in_transaction(x, edit, context);
    int64_t withheld = op->store ? sheaf_store_count_lately_withheld(op->store) : 0;
    if (!status && withheld)
        sheaf_exchange_add_header(x, "Sheaf-Withheld",
                                  sheaf_arena_format(&x->arena, "%lld", (long long)withheld));
    if (status)
        sheaf_exchange_fail(x, status == SHEAF_LIMIT ? SHEAF_BAD_INPUT : status, &op->error);
    else if (sheaf_index_catch_up_after_write(op->store, &op->error))
        sheaf_warn(&x->request->log, "the index is behind the store: %s",
                   sheaf_error_text(&op->error, &x->request->log));
    sheaf_store_begin_read(x->hub.store);
}
