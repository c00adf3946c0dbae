#include "rdf/syntax.h"

#include "base/decompress.h"
#include "base/iri.h"
#include "base/utf8.h"
#include "rdf/vocab.h"
#include "xml/parser.h"

#include <strings.h>

static const sheaf_syntax syntaxes[] = {
    {"rdf", "rdfxml xml owl", "application/rdf+xml", sheaf_read_rdfxml},
    {"ttl", "turtle", "text/turtle application/x-turtle", sheaf_read_turtle},
    {"nt", "ntriples", "application/n-triples", sheaf_read_ntriples},
    {"nq", "nquads", "application/n-quads", sheaf_read_nquads},
    {"html", "htm rdfa", "text/html", sheaf_read_html},
    {"xhtml", "svg", "application/xhtml+xml", sheaf_read_xhtml},
    {"atom", "", "application/atom+xml", sheaf_read_atom},
    {"jsonld", "json json-ld", "application/ld+json", sheaf_read_jsonld},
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

/* Read enough to get past the licence that many files start with. */
enum {
    HEAD_SIZE = 1 << 16
};

/* What is known about a document. Syntaxes are identified by name here. */
typedef struct {
    sheaf_input *input;
    const char *hint;  /* the syntax of the media type, else of the extension, else "" */
    sheaf_str head;    /* after any byte order mark */
    const char *start; /* the head after any white space and "#" comments */
} evidence;

static const sheaf_syntax *syntax_of_ending(const char *name, sheaf_arena *arena)
{
    char *path = sheaf_arena_copy(arena, sheaf_iri_is_web(name) ? sheaf_iri_split(name).path
                                                                : sheaf_str_of(name));
    sheaf_to_lower(path);
    sheaf_str ending = sheaf_file_name_of(path).ending;
    return ending.size ? sheaf_syntax_named(sheaf_arena_copy(arena, ending)) : NULL;
}

static const char *skip_spaces(const char *text)
{
    return text + strspn(text, SHEAF_SPACES);
}

static const char *skip_comments(const char *text)
{
    for (text = skip_spaces(text); *text == '#';)
        text = skip_spaces(text + strcspn(text, "\r\n"));
    return text;
}

static bool starts_directive(const char *text)
{
    if (strncasecmp(text, "@prefix", 7) == 0 || strncasecmp(text, "@base", 5) == 0)
        return true;
    if (strncasecmp(text, "base", 4) == 0)
        return *skip_spaces(text + 4) == '<';
    if (strncasecmp(text, "prefix", 6) != 0)
        return false;
    const char *name = skip_spaces(text + 6);
    return name[strcspn(name, ":" SHEAF_SPACES)] == ':';
}

/* Check for the start of JSON. A "[" is not enough, since it also starts a Turtle blank node. */
static bool starts_json(const char *text)
{
    const char *next = *text ? skip_spaces(text + 1) : text;
    if (*text == '{')
        return sheaf_one_of(*next, "\"}");
    return *text == '[' && (*next == '{' || (*next == ']' && !*skip_spaces(next + 1)));
}

static bool starts_blank_node(const char *text)
{
    return sheaf_after(text, "_:") ||
           (*text == '[' && sheaf_one_of(*skip_spaces(text + 1), "]<:" SHEAF_LETTERS));
}

static bool is_triples(const char *name)
{
    return sheaf_among(name, "ttl nt nq");
}

/* Check whether the leading "<" opens a tag and not an IRI. A bare <name> could be either. */
static bool starts_tag(const evidence *e)
{
    const char *name = e->start + 1;
    sheaf_str word = {name, strcspn(name, "/>#?" SHEAF_SPACES)};
    const char *after = name + word.size;
    if (sheaf_one_of(*name, "?!") || sheaf_str_is_nocase(word, "html"))
        return true;
    if (is_triples(e->hint))
        return sheaf_one_of(*after, SHEAF_SPACES) &&
               sheaf_str_has((sheaf_str){after, strcspn(after, ">")}, "xmlns");
    if (sheaf_one_of(*after, SHEAF_SPACES) ||
        (sheaf_equal(e->hint, "html") && !sheaf_str_has(word, ":")))
        return true;
    if (!word.size || sheaf_str_has(word, ":") || (*after != '>' && !sheaf_after(after, "/>")))
        return false;
    return *e->hint || strstr(after, "</");
}

static void note_graph(void *has_graph, const sheaf_statement *statement)
{
    *(bool *)has_graph |= statement->graph.kind != SHEAF_NO_TERM;
}

/*
 * Choose among Turtle, N-Triples and N-Quads. The Turtle reader also accepts N-Triples, so only a
 * fourth term makes a difference.
 */
static const char *kind_of_triples(const evidence *e)
{
    bool has_graph = false;
    sheaf_input head = {.name = "", .bytes = e->head};
    sheaf_error error = {0};
    sheaf_status status = sheaf_read_nquads(
        &(sheaf_reading){.input = &head, .sink = {note_graph, &has_graph}}, &error);
    (void)status; /* the head may end in the middle of a statement */
    sheaf_error_clear(&error);
    return has_graph ? "nq" : is_triples(e->hint) ? e->hint : "ttl";
}

typedef struct {
    const char *hint, *choice;
    bool is_oai;
} root_verdict;

static sheaf_status judge_root(void *context, const sheaf_xml_element *root, sheaf_error *error)
{
    (void)error;
    root_verdict *verdict = context;
    bool is_page = sheaf_str_is_nocase(sheaf_str_of(root->name), "html");
    bool is_rdf = sheaf_equal(root->name, "RDF") || sheaf_equal(root->ns, RDF);
    for (size_t i = 0; i < root->attribute_count; i++)
        is_rdf |= sheaf_equal(root->attributes[i].ns, RDF);

    verdict->is_oai = sheaf_equal(root->name, "OAI-PMH");
    if (sheaf_equal(root->ns, SHEAF_NS_ATOM))
        verdict->choice = "atom";
    else if (!is_page && (is_rdf || (*root->ns && sheaf_equal(verdict->hint, "rdf"))))
        verdict->choice = "rdf";
    else if (sheaf_among(verdict->hint, is_page ? "html xhtml" : "html xhtml rdf atom"))
        verdict->choice = verdict->hint;
    else
        verdict->choice = is_page && !*root->ns ? "html" : "xhtml";
    return SHEAF_ENOUGH;
}

static bool has_page(const evidence *e)
{
    return strcasestr(e->start, "<html") || strcasestr(e->start, "<!doctype html");
}

static bool has_rdfa(const evidence *e)
{
    static const char *const attributes[] = {
        "property=", "typeof=", "rel=", "rev=", "about=", "vocab="};
    for (size_t i = 0; i < SHEAF_COUNT(attributes); i++)
        for (const char *at = e->start; (at = strstr(at + 1, attributes[i]));)
            if (sheaf_one_of(at[-1], SHEAF_SPACES))
                return true;
    return false;
}

/* Choose the syntax of a document that starts with a tag. Returns NULL for an OAI-PMH response. */
static const char *kind_of_markup(const evidence *e)
{
    /* Any XML may contain RDFa, and be named .xml just as RDF/XML is. */
    root_verdict verdict = {.hint = sheaf_equal(e->hint, "rdf") && has_rdfa(e) ? "" : e->hint};
    sheaf_error error = {0};
    sheaf_status status =
        sheaf_xml_read(e->input, &(sheaf_xml_handler){.start = judge_root}, &verdict, &error);
    sheaf_error_clear(&error);
    sheaf_input_rewind(e->input);
    if (!status)
        return verdict.is_oai ? NULL : verdict.choice;
    /* It is not XML. Treat it as HTML, or pick the reader that can best explain what is wrong. */
    if (has_page(e))
        return sheaf_equal(e->hint, "xhtml") ? "xhtml" : "html";
    if (sheaf_among(e->hint, "html xhtml rdf atom"))
        return e->hint;
    return sheaf_after(e->start, "<?xml") || strstr(e->start, ":RDF") ? "rdf" : "html";
}

static const char *choose(const evidence *e)
{
    if (starts_directive(e->start))
        return "ttl";
    if (starts_json(e->start))
        return "jsonld";
    if (*e->start == '<')
        return starts_tag(e) ? kind_of_markup(e) : kind_of_triples(e);
    if (starts_blank_node(e->start) && !sheaf_equal(e->hint, "html"))
        return kind_of_triples(e);
    return *e->hint ? e->hint : has_page(e) ? "html" : "ttl";
}

sheaf_status sheaf_syntax_detect(sheaf_input *input, const char *media_type,
                                 const sheaf_syntax **syntax, sheaf_error *error)
{
    sheaf_arena arena = {0};
    const sheaf_syntax *hinted = media_type ? sheaf_syntax_of_media_type(media_type) : NULL;
    if (!hinted)
        hinted = syntax_of_ending(input->name, &arena);
    sheaf_arena_free(&arena);

    sheaf_buf head = {0};
    sheaf_status status = sheaf_input_head(input, HEAD_SIZE, &head, error);
    evidence e = {.input = input,
                  .hint = hinted ? hinted->name : "",
                  .head = sheaf_str_of(sheaf_utf8_narrow(&head))};
    e.start = skip_comments(e.head.at);
    const char *choice = status ? NULL : choose(&e);
    sheaf_buf_free(&head);
    *syntax = choice ? sheaf_syntax_named(choice) : NULL;
    if (!status && !hinted && sheaf_same(choice, "ttl") &&
        sheaf_file_ends_in(input->name, "csv tsv"))
        return sheaf_fail_with_hint(error, SHEAF_BAD_INPUT, SHEAF_HINT_CHECK_TABLE,
                                    "%s: this is a table and no RDF", input->name);
    if (!status && !*syntax)
        return sheaf_fail_with_hint(error, SHEAF_BAD_INPUT, SHEAF_HINT_HARVEST_OR_IMPORT,
                                    "%s: this is OAI-PMH", input->name);
    return status;
}
