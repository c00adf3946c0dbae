/* Serving the style sheet, scripts and icon that are embedded in the program. */
#include "base/embedded.h"
#include "provider/web/pages.h"

const char *sheaf_asset_path(exchange *x, const char *name)
{
    return sheaf_frame_path(x, sheaf_arena_format(&x->arena, "/assets/%s?%s", name,
                                                  sheaf_embedded_named(name)->checksum));
}

void sheaf_serve_asset(exchange *x, const char *rest)
{
    const sheaf_embedded *asset = sheaf_embedded_named(rest);
    if (!asset->name || strstr(rest, ".xsl")) {
        sheaf_exchange_refuse(x, 404, "There is no such file.");
        return;
    }
    const char *ending = strrchr(rest, '.');
    sheaf_exchange_begin(x, 200,
                         sheaf_equal(ending, ".css")  ? "text/css; charset=utf-8"
                         : sheaf_equal(ending, ".js") ? "text/javascript; charset=utf-8"
                                                      : "image/svg+xml");
    sheaf_exchange_add_header(x, "Cache-Control",
                              sheaf_equal(x->request->query, asset->checksum)
                                  ? "max-age=31536000, immutable"
                                  : "no-cache");
    sheaf_buf_add(&x->response.body, sheaf_embedded_bytes(asset));
}
