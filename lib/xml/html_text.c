#include "xml/html_text.h"

#include "xml/html.h"

#include <gumbo.h>

#define BLOCKS                                                                                     \
    "address article aside blockquote br caption dd div dl dt figcaption figure footer h1 h2 h3 h4 h5 h6 header hr li ol p pre section table tr ul"

typedef struct {
    sheaf_buf *text;
    char gap;         /* the separator to write before the next word, or 0 */
    sheaf_buf gaps;   /* for each open element, the separator that follows it */
    size_t hidden_at; /* the depth of an open element whose content is hidden, or 0 */
} text_extractor;

static void request_gap(text_extractor *s, char gap)
{
    if (gap && s->gap != '\n')
        s->gap = gap;
}

static sheaf_status on_start(void *context, const sheaf_xml_element *element, sheaf_error *error)
{
    (void)error;
    text_extractor *s = context;
    char gap = (char)(sheaf_among(element->name, BLOCKS)    ? '\n'
                      : sheaf_among(element->name, "td th") ? ' '
                                                            : '\0');
    request_gap(s, gap);
    sheaf_buf_char(&s->gaps, gap);
    if (!s->hidden_at && sheaf_equal(element->name, "sup"))
        sheaf_buf_char(s->text, '^');
    if (!s->hidden_at && sheaf_among(element->name, "script style template"))
        s->hidden_at = s->gaps.size;
    return SHEAF_OK;
}

static sheaf_status on_end(void *context, sheaf_error *error)
{
    (void)error;
    text_extractor *s = context;
    if (s->hidden_at == s->gaps.size)
        s->hidden_at = 0;
    request_gap(s, s->gaps.at[--s->gaps.size]);
    return SHEAF_OK;
}

static sheaf_status on_text(void *context, sheaf_str text, sheaf_error *error)
{
    (void)error;
    text_extractor *s = context;
    for (size_t i = 0; i < text.size && !s->hidden_at; i++) {
        if (sheaf_one_of(text.at[i], SHEAF_SPACES)) {
            request_gap(s, ' ');
            continue;
        }
        if (s->gap && s->text->size)
            sheaf_buf_char(s->text, s->gap);
        s->gap = '\0';
        sheaf_buf_char(s->text, text.at[i]);
    }
    return SHEAF_OK;
}

/*
 * Check whether the "<" that starts `text` really begins markup. Much of this input was typed as
 * plain text, and a browser would take the "<" in "T<Tc" for the start of a tag.
 */
static bool starts_markup(sheaf_str text)
{
    sheaf_str name = sheaf_str_from(text, sheaf_str_starts(text, "</") ? 2 : 1);
    sheaf_str rest = name;
    while (rest.size && (sheaf_is_alnum(*rest.at) || *rest.at == ':'))
        rest = sheaf_str_from(rest, 1);
    name.size -= rest.size;
    size_t size = 0;
    while (size < rest.size && !sheaf_one_of(rest.at[size], "<>"))
        size++;
    sheaf_str attributes = sheaf_str_trim((sheaf_str){rest.at, size});
    bool has_prefix = sheaf_str_find(name, ":") + 1 < name.size;
    bool is_tag =
        (has_prefix || gumbo_tagn_enum(name.at, (unsigned)name.size) != GUMBO_TAG_UNKNOWN) &&
        size < rest.size &&
        (!attributes.size || sheaf_str_is(attributes, "/") || sheaf_str_has(attributes, "="));
    return is_tag || sheaf_str_starts(text, "<!") || sheaf_str_starts(text, "<?");
}

sheaf_status sheaf_html_text(sheaf_str utf8, const char *name, sheaf_buf *text, sheaf_error *error)
{
    static const sheaf_xml_handler events = {.start = on_start, .end = on_end, .text = on_text};
    text_extractor s = {.text = text};
    sheaf_buf_clear(text);
    if (!sheaf_str_has(utf8, "<") && !sheaf_str_has(utf8, "&"))
        return on_text(&s, utf8, error);
    sheaf_buf markup = {0};
    for (; utf8.size; utf8 = sheaf_str_from(utf8, 1))
        sheaf_buf_add(&markup, *utf8.at == '<' && !starts_markup(utf8) ? sheaf_str_of("&lt;")
                                                                       : (sheaf_str){utf8.at, 1});
    sheaf_input input = {.name = name, .bytes = sheaf_buf_str(&markup), .charset = "UTF-8"};
    sheaf_html *html = NULL;
    sheaf_status status = sheaf_html_parse(&input, false, NULL, &html, error);
    if (!status)
        status = sheaf_html_walk(html, &events, &s, error);
    sheaf_html_free(html);
    sheaf_buf_free(&s.gaps);
    sheaf_buf_free(&markup);
    return status;
}
