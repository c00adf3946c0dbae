#include "provider/web/rdfa_view.h"

#include "base/iri.h"
#include "provider/web/html.h"
#include "rdf/mend.h"
#include "rdf/rdfa/names.h"
#include "rdf/vocab.h"

void sheaf_rdfa_view_declare_prefixes(sheaf_xml_writer *html)
{
    sheaf_buf list = {0};
    for (const sheaf_prefix *known = sheaf_prefixes; known->prefix; known++)
        sheaf_buf_format(&list, "%s%s: %s", list.size ? " " : "", known->prefix, known->ns);
    sheaf_xml_set(html, "prefix", sheaf_buf_text(&list));
    sheaf_buf_free(&list);
}

static bool is_prefix(sheaf_str name)
{
    for (const sheaf_prefix *known = sheaf_prefixes; known->prefix; known++)
        if (sheaf_str_is_nocase(name, known->prefix))
            return true;
    return sheaf_rdfa_initial_prefix(name) != NULL;
}

/*
 * Return an IRI as an RDFa attribute must hold it. An IRI such as <dc:x> would be mistaken for a
 * prefixed name, so it gets a prefix of its own, whose declaration is appended to `prefixes`.
 */
static const char *spell(rdfa_view *view, const char *iri, sheaf_buf *prefixes)
{
    sheaf_str scheme = {iri, strcspn(iri, ":")};
    if (!is_prefix(scheme))
        return iri;
    sheaf_buf_format(prefixes, "scheme-%.*s: %.*s: ", SHEAF_STR_ARGS(scheme),
                     SHEAF_STR_ARGS(scheme));
    return sheaf_arena_join(&view->arena, "scheme-", iri);
}

static const char *spell_node(rdfa_view *view, sheaf_term node, sheaf_buf *prefixes)
{
    return node.kind == SHEAF_BLANK ? sheaf_arena_format(&view->arena, "[_:%s]", node.text.at)
                                    : spell(view, node.text.at, prefixes);
}

static const char *spell_name(rdfa_view *view, const char *iri, sheaf_buf *prefixes)
{
    const char *name;
    const char *prefix = sheaf_prefix_of(sheaf_str_of(iri), &name);
    return prefix ? sheaf_arena_format(&view->arena, "%s:%s", prefix, name)
                  : spell(view, iri, prefixes);
}

static void set_prefix_attribute(rdfa_view *view, sheaf_buf *prefixes)
{
    sheaf_xml_set(view->html, "prefix", prefixes->at);
    sheaf_buf_free(prefixes);
}

void sheaf_rdfa_view_about(rdfa_view *view, sheaf_node subject)
{
    sheaf_buf prefixes = {0};
    sheaf_mender mender = {0};
    sheaf_term mended = sheaf_mend_term(&mender, sheaf_graph_term(&view->graph, subject));
    sheaf_xml_set(view->html, "about", spell_node(view, mended, &prefixes));
    set_prefix_attribute(view, &prefixes);
    sheaf_arena_free(&mender.arena);
}

static void mark_written(rdfa_view *view, size_t triple)
{
    if (!view->is_written.count)
        sheaf_vec_zeroed(&view->is_written, sheaf_graph_size(&view->graph));
    view->is_written.at[triple] = true;
}

/*
 * Set the RDFa attributes for a statement, except for a literal's text. `href` is the element's
 * link, or "" for none.
 */
static void set_attributes(rdfa_view *view, const sheaf_statement *stored, bool with_subject,
                           const char *href)
{
    sheaf_mender mender = {0};
    sheaf_statement mended = sheaf_mend_statement(&mender, stored);
    const sheaf_statement *statement = &mended;
    sheaf_xml_writer *html = view->html;
    sheaf_buf prefixes = {0};
    sheaf_term object = statement->object;
    if (with_subject)
        sheaf_xml_set(html, "about", spell_node(view, statement->subject, &prefixes));
    sheaf_xml_set(html, object.kind == SHEAF_LITERAL ? "property" : "rel",
                  spell_name(view, statement->predicate.text.at, &prefixes));
    if (object.datatype) {
        sheaf_xml_set(html, "datatype", spell_name(view, object.datatype, &prefixes));
    } else if (object.kind == SHEAF_LITERAL) {
        sheaf_xml_set(html, "lang", object.language ? object.language : "");
        sheaf_xml_set(html, "xml:lang", object.language ? object.language : "");
    } else if (!sheaf_term_is(object, href)) {
        sheaf_xml_set(html, "resource", spell_node(view, object, &prefixes));
    }
    sheaf_xml_set(html, "href", *href ? href : NULL);
    set_prefix_attribute(view, &prefixes);
    sheaf_arena_free(&mender.arena);
}

/*
 * Return a statement, without the datatype if its object is an XML or HTML literal. RDFa can
 * express such a literal only as real markup, and untrusted markup must stay escaped text.
 */
static sheaf_statement safe_statement(const rdfa_view *view, size_t triple)
{
    sheaf_statement statement = sheaf_graph_statement(&view->graph, triple);
    if (sheaf_datatype_is_markup(statement.object.datatype))
        statement.object.datatype = NULL;
    return statement;
}

static bool is_address(sheaf_str text)
{
    return sheaf_iri_is_web(text.at) && strcspn(text.at, " \t\r\n") == text.size;
}

void sheaf_rdfa_view_show(rdfa_view *view, size_t triple, const char *label, const char *href)
{
    if (triple >= sheaf_graph_size(&view->graph))
        return;
    sheaf_statement statement = safe_statement(view, triple);
    sheaf_term object = statement.object;
    bool is_link = object.kind != SHEAF_LITERAL && (href || sheaf_iri_is_web(object.text.at));
    if (object.kind == SHEAF_LITERAL)
        label = NULL;
    sheaf_xml_open(view->html, is_link ? "a" : "span");
    set_attributes(view, &statement, false, !is_link ? "" : href ? href : object.text.at);
    sheaf_xml_set(view->html, "dir", "auto");
    if (object.kind == SHEAF_LITERAL && is_address(object.text))
        html_leaf(view->html, object.text.at, "a", "href", object.text.at);
    else
        sheaf_xml_str(view->html, label ? sheaf_str_of(label) : object.text);
    sheaf_xml_close(view->html);
    mark_written(view, triple);
}

void sheaf_rdfa_view_hide_rest(rdfa_view *view)
{
    sheaf_xml_open(view->html, "div");
    sheaf_xml_set(view->html, "hidden", "hidden");
    for (size_t i = 0; i < sheaf_graph_size(&view->graph); i++) {
        if (i < view->is_written.count && view->is_written.at[i])
            continue;
        sheaf_statement statement = safe_statement(view, i);
        sheaf_xml_open(view->html, "span");
        set_attributes(view, &statement, true, "");
        sheaf_xml_set(view->html, "content",
                      statement.object.kind == SHEAF_LITERAL ? statement.object.text.at : NULL);
        sheaf_xml_close_line(view->html);
    }
    sheaf_xml_close_line(view->html);
}

void sheaf_rdfa_view_free(rdfa_view *view)
{
    sheaf_graph_free(&view->graph);
    sheaf_vec_free(&view->is_written);
    sheaf_arena_free(&view->arena);
}
