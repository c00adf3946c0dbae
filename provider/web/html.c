#include "provider/web/html.h"

#include "base/iri.h"

void sheaf_web_open(sheaf_xml_writer *html, const char *const *element)
{
    sheaf_xml_open(html, *element);
    for (element++; *element; element += 2)
        sheaf_xml_set(html, element[0], element[1]);
}

void sheaf_web_leaf(sheaf_xml_writer *html, const char *text, const char *const *element)
{
    sheaf_web_open(html, element);
    if (*text)
        sheaf_xml_text(html, text);
    sheaf_xml_close(html);
}

void sheaf_web_link(sheaf_xml_writer *html, const char *href, const char *text)
{
    html_leaf(html, text, "a", "href", href);
}

void sheaf_web_item_link(sheaf_xml_writer *html, const char *href, const char *text)
{
    html_open(html, "li");
    sheaf_web_link(html, href, text);
    sheaf_xml_close_line(html);
}

void sheaf_web_iri(sheaf_xml_writer *html, const char *iri)
{
    if (sheaf_iri_is_web(iri))
        sheaf_web_link(html, iri, iri);
    else
        sheaf_xml_text(html, iri);
}

void sheaf_web_definition(sheaf_xml_writer *html, const char *term, const char *value)
{
    if (!value)
        return;
    html_leaf(html, term, "dt");
    html_open(html, "dd");
    sheaf_web_iri(html, value);
    sheaf_xml_close_line(html);
}
