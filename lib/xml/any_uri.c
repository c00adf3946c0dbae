/* Checking that text is an xs:anyURI, by the rules that libxml2 validates with. */
#include "base/escape.h"
#include "xml/parser.h"

#include <libxml/uri.h>

/*
 * Check for the form that nearly all URIs have: a scheme, an optional host name and port, and a
 * path without escapes.
 */
static bool is_plain_uri(const char *text)
{
    const char *c = text;
    while (*c >= 'a' && *c <= 'z')
        c++;
    if (c == text || *c++ != ':')
        return false;
    if (c[0] == '/' && c[1] == '/') {
        for (c += 2; sheaf_is_alnum(*c) || *c == '.' || *c == '-';)
            c++;
        size_t digits = *c == ':' ? strspn(c + 1, SHEAF_DIGITS) : 0;
        c += digits && digits <= 5 ? 1 + digits : 0;
        if (*c && *c != '/')
            return false;
    }
    return !strpbrk(c, "%?#[]");
}

bool sheaf_xml_is_any_uri(const char *text)
{
    if (is_plain_uri(text))
        return true;
    sheaf_buf escaped = {0};
    sheaf_escape(&escaped, sheaf_str_of(text), '%', SHEAF_URL_UNRESERVED "%:/?#[]@!$&'()*+,;=");
    xmlURIPtr uri = xmlParseURI(sheaf_buf_text(&escaped));
    bool valid = uri != NULL;
    xmlFreeURI(uri);
    sheaf_buf_free(&escaped);
    return valid;
}
