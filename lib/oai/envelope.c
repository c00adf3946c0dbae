#include "oai/envelope.h"

#include "base/date.h"
#include "base/escape.h"
#include "oai/protocol.h"
#include "xml/parser.h"

void sheaf_oai_open_with_schema(sheaf_xml_writer *xml, const char *name, const char *ns,
                                const char *schema)
{
    sheaf_buf location = {0};
    sheaf_buf_put(&location, ns);
    sheaf_buf_char(&location, ' ');
    sheaf_buf_put(&location, schema);
    sheaf_xml_open(xml, name);
    sheaf_xml_bind(xml, "", ns);
    sheaf_xml_bind(xml, "xsi", SHEAF_NS_XSI);
    sheaf_xml_set(xml, "xsi:schemaLocation", sheaf_buf_text(&location));
    sheaf_buf_free(&location);
}

void sheaf_oai_open_response(sheaf_xml_writer *xml, int64_t now)
{
    sheaf_date_text date = sheaf_date_format(now);
    sheaf_xml_begin(xml);
    sheaf_oai_open_with_schema(xml, "OAI-PMH", SHEAF_NS_OAI, SHEAF_NS_OAI "OAI-PMH.xsd");
    sheaf_xml_text(xml, "\n");
    sheaf_xml_leaf(xml, "responseDate", date.text);
    sheaf_xml_text(xml, "\n");
}

void sheaf_oai_write_uri(sheaf_xml_writer *xml, const char *name, const char *text)
{
    sheaf_buf escaped = {0};
    if (!sheaf_xml_is_any_uri(text))
        sheaf_escape(&escaped, sheaf_str_of(text), '%', SHEAF_URL_UNRESERVED);
    sheaf_xml_leaf(xml, name, escaped.size ? escaped.at : text);
    sheaf_buf_free(&escaped);
}

void sheaf_oai_write_error(sheaf_xml_writer *xml, const char *code, const char *message)
{
    sheaf_xml_open(xml, "error");
    sheaf_xml_set(xml, "code", code);
    sheaf_xml_text(xml, message);
    sheaf_xml_close_line(xml);
}
