/* The SPARQL page: a form for a query, and the first rows of its result. */
#include "base/iri.h"
#include "provider/web/pages.h"

enum {
    MOST_ROWS = 200,
    MOST_CELL_BYTES = 2000
};

static const char *const examples[][2] = {
    {"Some titles", "SELECT ?item ?title\nWHERE { ?item dc:title ?title }\nLIMIT 20"},
    {"The commonest subjects",
     "SELECT ?subject (COUNT(*) AS ?items)\nWHERE { ?item dc:subject ?subject }\nGROUP BY ?subject\nORDER BY DESC(?items)\nLIMIT 20"},
    {"All that the hub holds, at any depth",
     "SELECT ?part ?title\nWHERE {\n  <#aggregation> ore:aggregates+ ?part .\n  ?part dc:title ?title\n}\nLIMIT 100"},
    {"Items with no date",
     "SELECT ?item ?title\nWHERE {\n  ?item dc:title ?title\n  FILTER NOT EXISTS { ?item dc:date|dcterms:date ?date }\n}\nLIMIT 100"},
    {"Full-text search",
     "SELECT ?item ?title\nWHERE { ?item sheaf:matches \"the OR water\" ; dc:title ?title }\nLIMIT 20"},
    {"The hub's own description", "DESCRIBE <#aggregation>"},
};

static void write_form(exchange *x, sheaf_xml_writer *html, const char *text)
{
    static const char *const syntaxes[][2] = {{"", "A table"},
                                              {"json", "JSON"},
                                              {"xml", "XML"},
                                              {"csv", "CSV (of SELECT)"},
                                              {"ttl", "Turtle (of CONSTRUCT)"}};
    html_open(html, "form", "class", "query", "action", sheaf_frame_path(x, "/sparql#result"));
    html_leaf(html, "Query", "label", "for", "query");
    html_leaf(html, text, "textarea", "id", "query", "name", "query", "rows", "10", "spellcheck",
              "false", "required", "");
    html_open(html, "div", "class", "row");
    html_leaf(html, "Run", "button", "class", "primary");
    html_leaf(html, "Result as", "label", "for", "as");
    html_open(html, "select", "id", "as", "name", "as");
    for (size_t i = 0; i < SHEAF_COUNT(syntaxes); i++)
        html_leaf(html, syntaxes[i][1], "option", "value", syntaxes[i][0]);
    sheaf_xml_close(html);
    sheaf_xml_close(html);
    sheaf_xml_close_line(html);
}

static void write_examples(exchange *x, sheaf_xml_writer *html)
{
    html_open(html, "div", "class", "side");
    html_leaf(html, "Examples", "h2");
    html_open(html, "ul", "class", "recent");
    for (size_t i = 0; i < SHEAF_COUNT(examples); i++)
        sheaf_web_item_link(html,
                            sheaf_web_url_with_argument(x, sheaf_exchange_url(x, "/sparql"),
                                                        "query", examples[i][1]),
                            examples[i][0]);
    sheaf_xml_close_line(html);
    html_leaf(html, "Declared prefixes", "h2");
    html_open(html, "p");
    for (const sheaf_prefix *known = sheaf_sparql_prefixes; known->prefix; known++) {
        html_leaf(html, known->prefix, "abbr", "title", known->ns);
        sheaf_xml_text(html, known[1].prefix ? ", " : "");
    }
    sheaf_xml_close(html);
    sheaf_xml_close_line(html);
}

static void write_cell(exchange *x, sheaf_xml_writer *html, sheaf_term term)
{
    html_open(html, "td", "dir", "auto");
    if (term.kind == SHEAF_IRI) {
        const char *path = sheaf_after(term.text.at, x->hub.base_url);
        sheaf_web_link(html, sheaf_frame_graph_url(x, term),
                       path && *path == '/' ? path : sheaf_sparql_shorten(term.text.at, &x->arena));
    } else if (term.kind) {
        size_t size = term.text.size < MOST_CELL_BYTES ? term.text.size : MOST_CELL_BYTES;
        while ((term.text.at[size] & 0xC0) == 0x80)
            size--;
        sheaf_xml_text(html, term.kind == SHEAF_BLANK ? "_:" : "");
        sheaf_xml_str(html, (sheaf_str){term.text.at, size});
        sheaf_xml_text(html, size < term.text.size ? "…" : "");
    }
    if (term.language)
        html_leaf(html, sheaf_arena_join(&x->arena, " @", term.language), "small");
    sheaf_xml_close(html);
}

/* Write the first rows of the result as a table, and set `*heading` to the text above it. */
static sheaf_status write_table(exchange *x, sheaf_xml_writer *html, const char **heading,
                                sheaf_error *error)
{
    static const char *const of_triples[] = {"subject", "predicate", "object", NULL};
    sheaf_sparql_form form = sheaf_sparql_form_of(x->query.query);
    const char *const *columns =
        form > SHEAF_SPARQL_ASK ? of_triples : sheaf_sparql_columns(x->query.run);
    html_open(html, "div", "class", "table", "tabindex", "0", "role", "group", "aria-labelledby",
              "result");
    html_open(html, "table");
    html_open(html, "tr");
    for (size_t i = 0; columns[i]; i++)
        html_leaf(html, columns[i], "th", "scope", "col");
    sheaf_xml_close_line(html);
    sheaf_status status;
    int64_t rows = 0;
    for (const sheaf_term *row;
         !(status = sheaf_sparql_next(x->query.run, &row, error)) && rows < MOST_ROWS; rows++) {
        html_open(html, "tr");
        for (size_t i = 0; columns[i]; i++)
            write_cell(x, html, row[i]);
        sheaf_xml_close_line(html);
    }
    if (form == SHEAF_SPARQL_ASK)
        *heading = rows ? "Yes" : "No";
    else
        *heading = sheaf_arena_format(&x->arena,
                                      status ? "%s" : "The first %s; choose another form for all",
                                      sheaf_frame_count(x, rows, "result"));
    return status == SHEAF_END ? SHEAF_OK : status;
}

void sheaf_serve_sparql_page(exchange *x)
{
    const char *text = sheaf_form_get(&x->form, "query");
    const char *heading = NULL;
    sheaf_buf result = {0};
    sheaf_xml_writer table = {.out = &result, .style = SHEAF_XML_HTML};
    sheaf_error error = {0};
    sheaf_status status =
        text ? sheaf_exchange_read_query(x, sheaf_str_of(text), &error) : SHEAF_OK;
    if (text && !status && !(status = sheaf_exchange_start_query(x, &error)))
        status = write_table(x, &table, &heading, &error);
    sheaf_xml_finish(&table);
    if (status)
        sheaf_exchange_fail(x, status, &error);
    const char *problem = status ? sheaf_exchange_take_refusal(x) : NULL;

    sheaf_xml_writer html;
    sheaf_frame_open(
        x, &html,
        &(frame){.title = "SPARQL", .section = "/sparql", .keeps_response = status != SHEAF_OK});
    html_leaf(&html, "SPARQL", "h1");
    html_leaf(&html, "Ask anything of all that this hub holds. Programs can use this same address.",
              "p", "class", "lead");
    html_open(&html, "div", "class", "columns");
    write_form(x, &html, text ? text : examples[0][1]);
    write_examples(x, &html);
    sheaf_xml_close_line(&html);
    if (problem) {
        html_leaf(&html, problem, "p", "id", "result", "class", "problem sentence", "role",
                  "alert");
    } else if (heading) {
        html_leaf(&html, heading, "h2", "id", "result");
        if (sheaf_sparql_form_of(x->query.query) != SHEAF_SPARQL_ASK)
            sheaf_xml_verbatim(&html, sheaf_buf_str(&result));
    }
    sheaf_frame_close(x, &html);
    sheaf_buf_free(&result);
    sheaf_error_clear(&error);
}
