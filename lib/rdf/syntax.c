#include "rdf/syntax.h"

#include "base/utf8.h"
#include "rdf/vocab.h"
#include "xml/parser.h"

static const sheaf_syntax syntaxes[] = {
    {"rdf", "rdfxml xml owl", "application/rdf+xml", sheaf_read_rdfxml},
    {"ttl", "turtle", "text/turtle application/x-turtle", sheaf_read_turtle},
    {"nt", "ntriples", "application/n-triples", sheaf_read_ntriples},
    {"nq", "nquads", "application/n-quads", sheaf_read_nquads},
    {"html", "htm rdfa", "text/html", sheaf_read_html},
    {"xhtml", "svg", "application/xhtml+xml", sheaf_read_xhtml},
    {"atom", "", "application/atom+xml", sheaf_read_atom},
};

const sheaf_syntax *sheaf_syntax_named(const char *name)
{
    for (size_t i = 0; i < SHEAF_COUNT(syntaxes); i++)
        if (sheaf_equal(name, syntaxes[i].name) || sheaf_among(name, syntaxes[i].aliases))
            return &syntaxes[i];
    return NULL;
}

const sheaf_syntax *sheaf_syntax_of_media_type(const char *media_type)
{
    for (size_t i = 0; i < SHEAF_COUNT(syntaxes); i++)
        if (sheaf_among(media_type, syntaxes[i].media_types))
            return &syntaxes[i];
    return NULL;
}

static sheaf_status unreadable(const sheaf_input *input, const char *what, sheaf_error *error)
{
    return sheaf_fail(
        error, SHEAF_BAD_INPUT,
        "%s: this is %s, and the RDF syntaxes that sheaf reads are " SHEAF_SYNTAX_NAMES,
        input->name, what);
}

/* Sets the name of the syntax that suits the root element, if the input has one. */
static sheaf_status go_by_root(sheaf_input *input, const char **choice, sheaf_error *error)
{
    sheaf_arena arena = {0};
    const char *ns;
    const char *name;
    sheaf_status status = SHEAF_OK;
    if (sheaf_xml_root(input, &arena, &ns, &name)) {
        if (sheaf_equal(ns, SHEAF_NS_ATOM))
            *choice = "atom";
        else if (sheaf_equal(name, "OAI-PMH"))
            status =
                sheaf_fail(error, SHEAF_BAD_INPUT,
                           "%s: this is OAI-PMH, which is for `sheaf harvest` and `sheaf import`",
                           input->name);
        else if (sheaf_equal(name, "RDF") || sheaf_equal(ns, RDF) ||
                 sheaf_among(*choice, "rdf rdfxml owl"))
            *choice = "rdf";
        else if (!sheaf_among(*choice, "html htm"))
            *choice = *ns || !sheaf_str_is_nocase(sheaf_str_of(name), "html") ? "xhtml" : "html";
    }
    sheaf_arena_free(&arena);
    return status;
}

static sheaf_status go_by_bytes(sheaf_input *input, const char **choice, sheaf_error *error)
{
    sheaf_buf head = {0};
    sheaf_status status = sheaf_input_head(input, 1024, &head, error);
    const char *text = sheaf_buf_text(&head);
    text += strspn(text, SHEAF_UTF8_BOM SHEAF_SPACES);
    if (!status && *text == '{')
        status = unreadable(input, "JSON", error);
    else if (strncasecmp(text, "@prefix", 7) == 0 || sheaf_after(text, "@base"))
        *choice = "ttl";
    else if (!sheaf_syntax_named(*choice))
        *choice = strcasestr(text, "<html") || strcasestr(text, "<!doctype html") ? "html"
                  : sheaf_after(text, "<?xml")                                    ? "rdf"
                                                                                  : "ttl";
    sheaf_buf_free(&head);
    return status;
}

sheaf_status sheaf_syntax_detect(sheaf_input *input, const char *media_type,
                                 const sheaf_syntax **syntax, sheaf_error *error)
{
    *syntax = media_type ? sheaf_syntax_of_media_type(media_type) : NULL;
    if (*syntax)
        return SHEAF_OK;
    const char *dot = strrchr(input->name, '.');
    const char *choice = dot ? dot + 1 : "";
    /* Turtle that starts with <s> looks like XML for a moment, so its ending goes first. */
    sheaf_status status =
        sheaf_among(choice, "ttl nt nq") ? SHEAF_OK : go_by_root(input, &choice, error);
    if (!status)
        status = go_by_bytes(input, &choice, error);
    *syntax = sheaf_syntax_named(choice);
    return status;
}
