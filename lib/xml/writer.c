#include "xml/writer.h"

#include "base/utf8.h"

bool sheaf_xml_allows(int32_t code)
{
    if (code < 0x20)
        return code == '\t' || code == '\n' || code == '\r';
    return code != 0xFFFE && code != 0xFFFF;
}

bool sheaf_xml_can_hold(sheaf_str text)
{
    while (text.size)
        if (!sheaf_xml_allows(sheaf_utf8_next(&text)))
            return false;
    return true;
}

void sheaf_xml_put_references(sheaf_buf *out, sheaf_str text)
{
    while (text.size)
        sheaf_buf_format(out, "&#%d;", (int)sheaf_utf8_next(&text));
}

/* Return the escape or replacement for a character, or NULL if it is written as it is. */
static const char *substitute(int32_t code, bool in_attribute)
{
    switch (code) {
    case '&':
        return "&amp;";
    case '<':
        return "&lt;";
    case '>':
        return "&gt;";
    case '\r':
        return "&#13;";
    case '"':
        return in_attribute ? "&quot;" : NULL;
    case '\n':
        return in_attribute ? "&#10;" : NULL;
    case '\t':
        return in_attribute ? "&#9;" : NULL;
    default:
        return sheaf_xml_allows(code) ? NULL : SHEAF_UTF8_REPLACEMENT;
    }
}

static void escape(sheaf_buf *out, sheaf_str text, bool in_attribute)
{
    const char *run = text.at;
    while ((text = sheaf_str_from(text, sheaf_str_plain(text, "&<>\""))).size) {
        const char *character = text.at;
        const char *replacement = substitute(sheaf_utf8_next(&text), in_attribute);
        if (replacement) {
            sheaf_buf_add(out, (sheaf_str){run, (size_t)(character - run)});
            sheaf_buf_put(out, replacement);
            run = text.at;
        }
    }
    sheaf_buf_add(out, (sheaf_str){run, (size_t)(text.at - run)});
}

static void end_tag(sheaf_xml_writer *writer)
{
    if (writer->in_tag)
        sheaf_buf_char(writer->out, '>');
    writer->in_tag = false;
}

/* Copy `str` and return the end of the copy. Most names take two moves and no function call. */
static inline char *copy(char *to, sheaf_str str)
{
    if (str.size > 16) {
        memcpy(to, str.at, str.size);
    } else if (str.size >= 8) {
        memcpy(to, str.at, 8);
        memcpy(to + str.size - 8, str.at + str.size - 8, 8);
    } else if (str.size >= 4) {
        memcpy(to, str.at, 4);
        memcpy(to + str.size - 4, str.at + str.size - 4, 4);
    } else if (str.size) {
        to[0] = str.at[0];
        to[str.size / 2] = str.at[str.size / 2];
        to[str.size - 1] = str.at[str.size - 1];
    }
    return to + str.size;
}

static char *put_name(char *at, sheaf_str prefix, sheaf_str name)
{
    if (prefix.size) {
        at = copy(at, prefix);
        *at++ = ':';
    }
    return copy(at, name);
}

static size_t name_size(sheaf_str prefix, sheaf_str name)
{
    return prefix.size + (prefix.size > 0) + name.size;
}

void sheaf_xml_begin(sheaf_xml_writer *writer)
{
    sheaf_buf_put(writer->out, writer->style == SHEAF_XML_HTML
                                   ? "<!DOCTYPE html>\n"
                                   : "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n");
}

void sheaf_xml_open_str(sheaf_xml_writer *writer, sheaf_str prefix, sheaf_str name)
{
    end_tag(writer);
    size_t size = name_size(prefix, name);
    char *tag = sheaf_buf_extend(writer->out, 1 + size);
    *tag = '<';
    put_name(tag + 1, prefix, name);
    char *entry = sheaf_buf_extend(&writer->open, size + sizeof size);
    memcpy(put_name(entry, prefix, name), &size, sizeof size);
    writer->in_tag = true;
}

void sheaf_xml_set_str(sheaf_xml_writer *writer, sheaf_str prefix, sheaf_str name, sheaf_str value)
{
    char *at = sheaf_buf_extend(writer->out, name_size(prefix, name) + strlen(" =\""));
    *at = ' ';
    copy(put_name(at + 1, prefix, name), sheaf_str_of("=\""));
    escape(writer->out, value, true);
    sheaf_buf_char(writer->out, '"');
}

void sheaf_xml_set_number(sheaf_xml_writer *writer, const char *name, int64_t value)
{
    sheaf_buf digits = {0};
    sheaf_buf_number(&digits, value);
    sheaf_xml_set(writer, name, sheaf_buf_text(&digits));
    sheaf_buf_free(&digits);
}

void sheaf_xml_str(sheaf_xml_writer *writer, sheaf_str text)
{
    if (!text.size)
        return;
    end_tag(writer);
    escape(writer->out, text, false);
}

void sheaf_xml_verbatim(sheaf_xml_writer *writer, sheaf_str markup)
{
    end_tag(writer);
    sheaf_buf_add(writer->out, markup);
}

static bool closes_itself(sheaf_xml_style style, sheaf_str name)
{
    static const char *const void_elements[] = {"br", "hr", "img", "input", "link", "meta"};
    for (size_t i = 0; style == SHEAF_XML_HTML && i < SHEAF_COUNT(void_elements); i++)
        if (sheaf_str_is(name, void_elements[i]))
            return true;
    return style == SHEAF_XML_PLAIN;
}

void sheaf_xml_close(sheaf_xml_writer *writer)
{
    sheaf_str name;
    const char *end = writer->open.at + writer->open.size - sizeof name.size;
    memcpy(&name.size, end, sizeof name.size);
    name.at = end - name.size;
    if (writer->in_tag && closes_itself(writer->style, name)) {
        sheaf_buf_put(writer->out, "/>");
    } else {
        end_tag(writer);
        char *tag = sheaf_buf_extend(writer->out, name.size + strlen("</>"));
        *copy(copy(tag, sheaf_str_of("</")), name) = '>';
    }
    writer->in_tag = false;
    sheaf_buf_cut(&writer->open, (size_t)(name.at - writer->open.at));
}

void sheaf_xml_close_line(sheaf_xml_writer *writer)
{
    sheaf_xml_close(writer);
    sheaf_buf_char(writer->out, '\n');
}

void sheaf_xml_finish(sheaf_xml_writer *writer)
{
    while (writer->open.size)
        sheaf_xml_close_line(writer);
    sheaf_buf_free(&writer->open);
}
