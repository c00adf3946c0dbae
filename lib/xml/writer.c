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

/* What stands for a character, or NULL when it stands for itself. */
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

static bool is_ordinary(char c)
{
    return (signed char)c >= ' ' && c != '&' && c != '<' && c != '>' && c != '"';
}

static void escape(sheaf_buf *out, sheaf_str text, bool in_attribute)
{
    const char *run = text.at;
    while (text.size) {
        if (is_ordinary(*text.at)) {
            text.at++;
            text.size--;
            continue;
        }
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

static void put_name(sheaf_buf *out, const char *prefix, const char *name)
{
    if (*prefix) {
        sheaf_buf_put(out, prefix);
        sheaf_buf_char(out, ':');
    }
    sheaf_buf_put(out, name);
}

void sheaf_xml_begin(sheaf_xml_writer *writer)
{
    sheaf_buf_put(writer->out, writer->style == SHEAF_XML_HTML
                                   ? "<!DOCTYPE html>\n"
                                   : "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n");
}

void sheaf_xml_open_in(sheaf_xml_writer *writer, const char *prefix, const char *name)
{
    end_tag(writer);
    sheaf_buf_char(&writer->open, '\0');
    size_t start = writer->open.size;
    put_name(&writer->open, prefix, name);
    sheaf_buf_char(writer->out, '<');
    sheaf_buf_add(writer->out, sheaf_str_from(sheaf_buf_str(&writer->open), start));
    writer->in_tag = true;
}

void sheaf_xml_open(sheaf_xml_writer *writer, const char *name)
{
    sheaf_xml_open_in(writer, "", name);
}

void sheaf_xml_set_in(sheaf_xml_writer *writer, const char *prefix, const char *name,
                      const char *value)
{
    if (!value)
        return;
    sheaf_buf_char(writer->out, ' ');
    put_name(writer->out, prefix, name);
    sheaf_buf_put(writer->out, "=\"");
    escape(writer->out, sheaf_str_of(value), true);
    sheaf_buf_char(writer->out, '"');
}

void sheaf_xml_set(sheaf_xml_writer *writer, const char *name, const char *value)
{
    sheaf_xml_set_in(writer, "", name, value);
}

void sheaf_xml_set_number(sheaf_xml_writer *writer, const char *name, int64_t value)
{
    sheaf_buf digits = {0};
    sheaf_buf_number(&digits, value);
    sheaf_xml_set(writer, name, sheaf_buf_text(&digits));
    sheaf_buf_free(&digits);
}

void sheaf_xml_bind(sheaf_xml_writer *writer, const char *prefix, const char *ns)
{
    if (*prefix)
        sheaf_xml_set_in(writer, "xmlns", prefix, ns);
    else
        sheaf_xml_set(writer, "xmlns", ns);
}

void sheaf_xml_str(sheaf_xml_writer *writer, sheaf_str text)
{
    if (!text.size)
        return;
    end_tag(writer);
    escape(writer->out, text, false);
}

void sheaf_xml_text(sheaf_xml_writer *writer, const char *text)
{
    sheaf_xml_str(writer, sheaf_str_of(text));
}

void sheaf_xml_verbatim(sheaf_xml_writer *writer, sheaf_str markup)
{
    end_tag(writer);
    sheaf_buf_add(writer->out, markup);
}

static bool closes_itself(sheaf_xml_style style, const char *name)
{
    return style == SHEAF_XML_PLAIN ||
           (style == SHEAF_XML_HTML && sheaf_among(name, "br hr img input link meta"));
}

void sheaf_xml_close(sheaf_xml_writer *writer)
{
    const char *names = sheaf_buf_text(&writer->open);
    size_t start = writer->open.size;
    while (names[start - 1])
        start--;
    if (writer->in_tag && closes_itself(writer->style, names + start)) {
        sheaf_buf_char(writer->out, '/');
    } else {
        end_tag(writer);
        sheaf_buf_put(writer->out, "</");
        sheaf_buf_put(writer->out, names + start);
    }
    sheaf_buf_char(writer->out, '>');
    writer->in_tag = false;
    sheaf_buf_cut(&writer->open, start - 1);
}

void sheaf_xml_close_line(sheaf_xml_writer *writer)
{
    sheaf_xml_close(writer);
    sheaf_buf_char(writer->out, '\n');
}

void sheaf_xml_leaf(sheaf_xml_writer *writer, const char *name, const char *text)
{
    sheaf_xml_open(writer, name);
    sheaf_xml_text(writer, text);
    sheaf_xml_close(writer);
}

void sheaf_xml_finish(sheaf_xml_writer *writer)
{
    while (writer->open.size)
        sheaf_xml_close_line(writer);
    sheaf_buf_free(&writer->open);
}
