/* Checking the web addresses in requests. It is apart from names.c since it needs libcurl. */
#include "base/iri.h"
#include "net/hosts.h"
#include "ops/op.h"

static bool has_host(const char *url)
{
    sheaf_buf host = {0};
    bool has = sheaf_host_of(url, &host) > 0;
    sheaf_buf_free(&host);
    return has;
}

sheaf_status sheaf_op_check_url(sheaf_op *op, const char **url)
{
    const char *encoded = sheaf_iri_resolve(&op->arena, NULL, sheaf_str_of(*url));
    const char *at = strrchr(*url, '@'); /* a password may come before it */
    if (!encoded || !sheaf_iri_is_web(encoded))
        return sheaf_fail(&op->error, SHEAF_USAGE,
                          "\"%s\" is no URL: it must start with http:// or https://",
                          at ? at + 1 : *url);
    if (at && !has_host(encoded))
        return sheaf_fail(
            &op->error, SHEAF_USAGE,
            "the URL for %s is malformed; in a password, write / as %%2F, ? as %%3F and # as %%23",
            at + 1);
    *url = encoded;
    return SHEAF_OK;
}
