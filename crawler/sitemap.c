#include "crawler/sitemap.h"

#include "base/limits.h"
#include "base/utf8.h"
#include "xml/parser.h"

#include <zlib.h>

typedef struct {
    sheaf_sitemap_taker *take;
    void *context;
    int depth;
    bool is_index, in_loc;
    sheaf_buf text;
} reader;

static sheaf_status on_start(void *context, const sheaf_xml_element *element, sheaf_error *error)
{
    (void)error;
    reader *r = context;
    /* Check the depth, because extensions such as image sitemaps have a loc one level deeper. */
    r->in_loc = ++r->depth == 3 && sheaf_equal(element->name, "loc");
    sheaf_buf_clear(&r->text);
    return SHEAF_OK;
}

static sheaf_status on_end(void *context, sheaf_error *error)
{
    (void)error;
    reader *r = context;
    if (r->in_loc)
        r->take(r->context, sheaf_str_trim(sheaf_buf_str(&r->text)), r->is_index);
    r->in_loc = false;
    r->depth--;
    return SHEAF_OK;
}

static sheaf_status on_text(void *context, sheaf_str text, sheaf_error *error)
{
    (void)error;
    reader *r = context;
    if (r->in_loc)
        sheaf_buf_add(&r->text, text);
    return SHEAF_OK;
}

static sheaf_str without_bom(sheaf_str text)
{
    return sheaf_str_starts(text, SHEAF_UTF8_BOM) ? sheaf_str_from(text, strlen(SHEAF_UTF8_BOM))
                                                  : text;
}

static sheaf_status read_lines(sheaf_input *input, const reader *r, sheaf_error *error)
{
    sheaf_buf text = {0};
    sheaf_status status = sheaf_input_head(input, SHEAF_MAX_RECORD_BYTES, &text, error);
    sheaf_str rest = without_bom(sheaf_buf_str(&text));
    for (sheaf_str address; !status && sheaf_str_word(&rest, &address);)
        r->take(r->context, address, false);
    sheaf_buf_free(&text);
    return status;
}

static sheaf_status read_xml(sheaf_input *input, reader *r, sheaf_error *error)
{
    static const sheaf_xml_handler handler = {.start = on_start, .end = on_end, .text = on_text};
    sheaf_arena arena = {0};
    const char *ns;
    const char *root = "";
    sheaf_xml_root(input, &arena, &ns, &root);
    r->is_index = sheaf_same(root, "sitemapindex");
    sheaf_status status = r->is_index || sheaf_same(root, "urlset")
                              ? sheaf_xml_read(input, &handler, r, error)
                              : SHEAF_NOT_FOUND;
    sheaf_arena_free(&arena);
    return status;
}

static sheaf_status gunzip(sheaf_input *input, sheaf_buf *plain, sheaf_error *error)
{
    enum {
        STEP = 64 << 10,
        GZIP_WRAPPER = 16
    };
    sheaf_buf packed = {0};
    sheaf_status status = sheaf_input_head(input, SHEAF_MAX_RECORD_BYTES, &packed, error);
    z_stream zlib = {.next_in = (Bytef *)packed.at, .avail_in = (uInt)packed.size};
    int result = inflateInit2(&zlib, MAX_WBITS + GZIP_WRAPPER);
    while (result == Z_OK && plain->size <= SHEAF_MAX_RECORD_BYTES) {
        zlib.next_out = (Bytef *)sheaf_buf_room(plain, STEP);
        zlib.avail_out = STEP;
        result = inflate(&zlib, Z_NO_FLUSH);
        sheaf_buf_cut(plain, plain->size + STEP - zlib.avail_out);
    }
    inflateEnd(&zlib);
    sheaf_buf_free(&packed);
    if (status || result == Z_STREAM_END)
        return status;
    return result == Z_OK
               ? sheaf_fail(error, SHEAF_LIMIT, "%s: unpacked, this is past the limit of %d MiB",
                            input->name, SHEAF_MAX_RECORD_MIB)
               : sheaf_fail(error, SHEAF_BAD_INPUT, "%s: its gzip is damaged", input->name);
}

sheaf_status sheaf_sitemap_read(sheaf_input *input, sheaf_sitemap_taker *take, void *context,
                                sheaf_error *error)
{
    enum {
        LOOK_AHEAD = 64
    };
    reader r = {.take = take, .context = context};
    sheaf_buf bytes = {0};
    sheaf_input plain = {.name = input->name};
    sheaf_status status = sheaf_input_head(input, LOOK_AHEAD, &bytes, error);
    if (!status && sheaf_after(sheaf_buf_text(&bytes), "\x1F\x8B")) {
        sheaf_buf_clear(&bytes);
        status = gunzip(input, &bytes, error);
        plain.bytes = sheaf_buf_str(&bytes);
        input = &plain;
    }
    sheaf_str start = sheaf_str_trim(without_bom(sheaf_buf_str(&bytes)));
    if (!status)
        status = sheaf_str_starts(start, "http://") || sheaf_str_starts(start, "https://")
                     ? read_lines(input, &r, error)
                     : read_xml(input, &r, error);
    sheaf_buf_free(&bytes);
    sheaf_buf_free(&r.text);
    return status;
}
