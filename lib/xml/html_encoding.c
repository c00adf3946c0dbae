#include "xml/html_encoding.h"

#include "base/utf8.h"
#include "xml/html_labels.h"
#include "xml/html_tags.h"

enum {
    PRESCAN_BYTES = 1024,
    USER_DEFINED_OFFSET = 0xF700
};

/*
 * Remove a byte order mark from the front of `bytes`, and return its encoding, or NULL if there is
 * none.
 */
static const char *take_bom(sheaf_str *bytes)
{
    static const char *const boms[][2] = {
        {SHEAF_UTF8_BOM, "UTF-8"}, {"\xFF\xFE", "UTF-16LE"}, {"\xFE\xFF", "UTF-16BE"}};
    for (size_t i = 0; i < SHEAF_COUNT(boms); i++) {
        if (sheaf_str_starts(*bytes, boms[i][0])) {
            *bytes = sheaf_str_from(*bytes, strlen(boms[i][0]));
            return boms[i][1];
        }
    }
    return NULL;
}

/*
 * Return the encoding for a label found inside the page. If the label could be read as ASCII, the
 * page is not in UTF-16, whatever the label says.
 */
static const char *encoding_of_inner_label(sheaf_str label)
{
    const char *encoding = sheaf_html_encoding_of(label);
    if (encoding && sheaf_after(encoding, "UTF-16"))
        return "UTF-8";
    return sheaf_same(encoding, SHEAF_HTML_USER_DEFINED) ? "windows-1252" : encoding;
}

static sheaf_str leading_value(sheaf_str text)
{
    if (text.size && sheaf_one_of(text.at[0], "\"'")) {
        const char *end = memchr(text.at + 1, text.at[0], text.size - 1);
        return (sheaf_str){text.at + 1, end ? (size_t)(end - text.at - 1) : 0};
    }
    size_t size = 0;
    while (size < text.size && !sheaf_one_of(text.at[size], SHEAF_SPACES ";"))
        size++;
    return (sheaf_str){text.at, size};
}

/* Return the encoding named after "key=" in the text, or NULL (HTML, 2.5.5). */
static const char *encoding_after_key(const char *key, sheaf_str text)
{
    size_t size = strlen(key);
    for (text = sheaf_str_trim(text); text.size > size; text = sheaf_str_from(text, 1)) {
        if (!sheaf_str_is_nocase((sheaf_str){text.at, size}, key))
            continue;
        sheaf_str rest = sheaf_str_trim(sheaf_str_from(text, size));
        if (sheaf_str_starts(rest, "="))
            return encoding_of_inner_label(leading_value(sheaf_str_trim(sheaf_str_from(rest, 1))));
    }
    return NULL;
}

static const char *encoding_of_meta(const sheaf_html_tag *meta)
{
    sheaf_str value;
    if (sheaf_html_tag_get(meta, "charset", &value))
        return encoding_of_inner_label(value);
    if (sheaf_html_tag_get(meta, "http-equiv", &value) &&
        sheaf_str_is_nocase(value, "content-type") && sheaf_html_tag_get(meta, "content", &value))
        return encoding_after_key("charset", value);
    return NULL;
}

static const char *first_meta_encoding(sheaf_html_scanner scanner)
{
    const char *encoding = NULL;
    for (sheaf_html_tag tag; !encoding && sheaf_html_next_tag(&scanner, &tag);)
        if (sheaf_equal(tag.name, "meta") && !tag.is_end && !tag.is_cut_short)
            encoding = encoding_of_meta(&tag);
    return encoding;
}

static const char *declared_encoding(sheaf_str bytes)
{
    sheaf_str head = {bytes.at, bytes.size < PRESCAN_BYTES ? bytes.size : PRESCAN_BYTES};
    if (head.size >= 6 && memcmp(head.at, "<\0?\0x\0", 6) == 0)
        return "UTF-16LE";
    if (head.size >= 6 && memcmp(head.at, "\0<\0?\0x", 6) == 0)
        return "UTF-16BE";
    /* The prescan's result is tentative: a browser starts again at a <meta> that disagrees. */
    const char *encoding = first_meta_encoding((sheaf_html_scanner){.text = bytes});
    if (!encoding)
        encoding = first_meta_encoding((sheaf_html_scanner){.text = head, .sees_into_text = true});
    if (!encoding && sheaf_str_starts(head, "<?xml"))
        encoding = encoding_after_key("encoding", (sheaf_str){head.at, sheaf_str_find(head, ">")});
    return encoding;
}

static const char *detect_encoding(sheaf_str *bytes, const char *transport_label)
{
    const char *encoding = take_bom(bytes);
    if (!encoding && transport_label)
        encoding = sheaf_html_encoding_of(sheaf_str_of(transport_label));
    if (!encoding)
        encoding = declared_encoding(*bytes);
    if (!encoding)
        encoding = sheaf_utf8_is_valid(*bytes) ? "UTF-8" : "windows-1252";
    return encoding;
}

static void decode_user_defined(sheaf_str bytes, sheaf_buf *text)
{
    for (size_t i = 0; i < bytes.size; i++) {
        unsigned char byte = (unsigned char)bytes.at[i];
        sheaf_utf8_put(text, byte < 0x80 ? byte : USER_DEFINED_OFFSET + byte);
    }
}

sheaf_status sheaf_html_decode(const sheaf_input *input, sheaf_str bytes,
                               const sheaf_reporter *reporter, sheaf_buf *text, sheaf_error *error)
{
    const char *encoding = detect_encoding(&bytes, input->charset);
    if (sheaf_equal(encoding, SHEAF_HTML_REPLACEMENT))
        return sheaf_fail(error, SHEAF_BAD_INPUT,
                          "the page is in ISO-2022-KR, ISO-2022-CN or HZ, which no browser reads");
    sheaf_status status = SHEAF_OK;
    bool is_whole = true;
    size_t start = text->size;
    if (sheaf_equal(encoding, SHEAF_HTML_USER_DEFINED)) {
        decode_user_defined(bytes, text);
    } else if (sheaf_equal(encoding, "UTF-8")) {
        is_whole = sheaf_utf8_mend(text, bytes);
    } else if (sheaf_utf8_convert(text, bytes, encoding, NULL, error)) {
        is_whole = false;
        sheaf_error_clear(error);
        sheaf_buf_cut(text, start);
        status = sheaf_utf8_convert(text, bytes, encoding, SHEAF_UTF8_REPLACEMENT, error);
    }
    if (!is_whole && !status) {
        sheaf_str all = sheaf_buf_str(text);
        sheaf_warn(reporter, "%s:%ld: bytes that are not valid in %s are read as U+FFFD",
                   input->name, sheaf_html_line(all, sheaf_str_find(all, SHEAF_UTF8_REPLACEMENT)),
                   encoding);
    }
    return status;
}
