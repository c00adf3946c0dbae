#include "xml/xslt.h"

#include "base/escape.h"
#include "base/limits.h"
#include "xml/parser.h"

#include <libexslt/exslt.h>
#include <libxml/parser.h>
#include <libxml/uri.h>
#include <libxslt/documents.h>
#include <libxslt/security.h>
#include <libxslt/transform.h>
#include <libxslt/variables.h>
#include <libxslt/xsltutils.h>
#include <pthread.h>
#include <stdlib.h>

enum {
    MOST_MESSAGE_BYTES = 600,
    MOST_OPERATIONS = 50 * 1000 * 1000,
    PARSING = XML_PARSE_NONET | XML_PARSE_NOENT | XML_PARSE_NOCDATA
};

struct sheaf_xslt {
    xsltStylesheetPtr style;
    sheaf_xslt_files files;
    sheaf_buf messages;
    bool lacks_file;
    sheaf_error later_version;      /* the error for the first file that is not XSLT 1.0 */
    xmlXPathContextPtr xpath_cache; /* keeps XPath's object cache from one record to the next */
};

/*
 * The stylesheet in use on this thread, for libxslt's loader and error callbacks, which get no
 * context.
 */
static _Thread_local sheaf_xslt *active_xslt;

static void collect_message(void *context, const char *format, ...) SHEAF_PRINTF(2);

static void collect_message(void *context, const char *format, ...)
{
    (void)context;
    va_list args;
    va_start(args, format);
    if (active_xslt && active_xslt->messages.size < MOST_MESSAGE_BYTES)
        sheaf_buf_vformat(&active_xslt->messages, format, args);
    va_end(args);
}

static sheaf_status fail(sheaf_xslt *x, const char *otherwise, sheaf_error *error)
{
    sheaf_buf line = {0};
    sheaf_str rest = sheaf_buf_str(&x->messages);
    for (sheaf_str word; line.size < MOST_MESSAGE_BYTES && sheaf_str_word(&rest, &word);)
        sheaf_buf_format(&line, "%s%.*s", line.size ? " " : "", SHEAF_STR_ARGS(word));
    sheaf_error_set(error, "%s", line.size ? line.at : otherwise);
    sheaf_buf_free(&line);
    return SHEAF_BAD_INPUT;
}

static bool find(const char *uri, sheaf_str *bytes)
{
    sheaf_buf path = {0};
    bool is_found =
        sheaf_unescape(&path, (sheaf_str){uri, strcspn(uri, "#")}, '%') &&
        active_xslt->files.find(active_xslt->files.context, sheaf_buf_text(&path), bytes);
    sheaf_buf_free(&path);
    return is_found;
}

static void ask_for_documents(const char *uri, sheaf_str text)
{
    static const char call[] = "document(";
    sheaf_buf name = {0};
    for (size_t at; (at = sheaf_str_find(text, call) + strlen(call)) < text.size;) {
        text = sheaf_str_from(text, at);
        const char *end =
            sheaf_one_of(*text.at, "'\"") ? memchr(text.at + 1, *text.at, text.size - 1) : NULL;
        xmlChar *other =
            end ? xmlBuildURI(BAD_CAST sheaf_buf_set(
                                  &name, (sheaf_str){text.at + 1, (size_t)(end - text.at - 1)}),
                              BAD_CAST uri)
                : NULL;
        if (other)
            find((const char *)other, &(sheaf_str){0});
        xmlFree(other);
    }
    sheaf_buf_free(&name);
}

/*
 * Parse a document, taking over a reference to `dictionary`, which may be NULL. Names compare
 * faster when documents share a dictionary.
 */
static xmlDocPtr parse(sheaf_str xml, const char *uri, xmlDictPtr dictionary, int options)
{
    xmlParserCtxtPtr parser = xmlNewParserCtxt();
    if (!parser)
        sheaf_out_of_memory();
    if (dictionary) {
        xmlDictFree(parser->dict);
        parser->dict = dictionary;
    }
    xmlDocPtr document =
        xmlCtxtReadMemory(parser, xml.at, (int)xml.size, uri, NULL, PARSING | options);
    xmlFreeParserCtxt(parser);
    return document;
}

/* Check whether a stylesheet allows for a processor that lacks this instruction (XSLT 1.0, 15). */
static bool is_guarded(xmlNodePtr instruction)
{
    for (xmlNodePtr child = instruction->children; child; child = child->next)
        if (IS_XSLT_ELEM(child) && IS_XSLT_NAME(child, "fallback"))
            return true;
    bool is_tested = false;
    for (xmlNodePtr above = instruction->parent; IS_XSLT_ELEM(above) && !is_tested;
         above = above->parent) {
        xmlChar *test = xmlGetNoNsProp(above, BAD_CAST "test");
        is_tested = xmlStrstr(test, BAD_CAST "element-available") ||
                    xmlStrstr(test, BAD_CAST "system-property");
        xmlFree(test);
    }
    return is_tested;
}

/*
 * Find an unguarded instruction from a later XSLT version, or return NULL. libxslt skips
 * instructions that it does not know, which would lose values silently.
 */
static xmlNodePtr find_later_instruction(xmlNodePtr root)
{
    static const char known[] =
        "apply-imports apply-templates attribute attribute-set call-template choose comment copy copy-of"
        " decimal-format document element fallback for-each if import include key message namespace-alias number"
        " otherwise output param preserve-space processing-instruction sort strip-space stylesheet"
        " template text transform value-of variable when with-param";
    for (xmlNodePtr node = root; node;) {
        const char *name = (const char *)node->name;
        if (IS_XSLT_ELEM(node) &&
            (!sheaf_among(name, known) ||
             (sheaf_equal(name, "value-of") && xmlHasProp(node, BAD_CAST "separator"))) &&
            !is_guarded(node))
            return node;
        xmlNodePtr next = xmlFirstElementChild(node);
        for (; !next && node != root; node = node->parent)
            next = xmlNextElementSibling(node);
        node = next;
    }
    return NULL;
}

/*
 * Record an error if the document needs a later XSLT version. A literal result element gives its
 * version as xsl:version (XSLT 1.0, 2.3).
 */
static void note_version(xmlDocPtr document)
{
    xmlNodePtr root = xmlDocGetRootElement(document);
    if (!root || active_xslt->later_version.message)
        return;
    xmlChar *version = IS_XSLT_ELEM(root) ? xmlGetNoNsProp(root, BAD_CAST "version")
                                          : xmlGetNsProp(root, BAD_CAST "version", XSLT_NAMESPACE);
    sheaf_buf path = {0};
    sheaf_unescape(&path, sheaf_str_of((const char *)document->URL), '%');
    xmlNodePtr later = find_later_instruction(root);
    if (version && strtol((const char *)version, NULL, 10) >= 2)
        sheaf_error_set(
            &active_xslt->later_version,
            "%s:%ld: this is XSLT %s, but sheaf runs only XSLT 1.0; if it uses nothing later, write version=\"1.0\"",
            sheaf_buf_text(&path), xmlGetLineNo(root), version);
    else if (later)
        sheaf_error_set(&active_xslt->later_version,
                        "%s:%ld: this xsl:%s is not of XSLT 1.0, the only version that sheaf runs",
                        sheaf_buf_text(&path), xmlGetLineNo(later), later->name);
    sheaf_buf_free(&path);
    xmlFree(version);
}

static xmlDocPtr load(const xmlChar *uri, xmlDictPtr dictionary, int options, void *context,
                      xsltLoadType type)
{
    (void)options, (void)context;
    sheaf_str bytes;
    if (!find((const char *)uri, &bytes)) {
        collect_message(
            NULL,
            "%s cannot be read: a stylesheet can use only local files that it names in full. ",
            uri);
        active_xslt->lacks_file = true;
        return NULL;
    }
    if (type != XSLT_LOAD_DOCUMENT)
        ask_for_documents((const char *)uri, bytes);
    xmlDictReference(dictionary);
    xmlDocPtr document = parse(bytes, (const char *)uri, dictionary, 0);
    if (document && type != XSLT_LOAD_DOCUMENT)
        note_version(document);
    return document;
}

static xmlParserInputPtr refuse_entity(const char *url, const char *id, xmlParserCtxtPtr parser)
{
    (void)id, (void)parser;
    collect_message(NULL, "the external entity %s is not loaded. ", url ? url : "");
    if (active_xslt)
        active_xslt->lacks_file = true;
    return NULL;
}

static void set_up(void)
{
    sheaf_xml_init();
    xsltInit();
    exsltRegisterAll();
    xsltSetLoaderFunc(load);
    xsltSetGenericErrorFunc(NULL, collect_message);
    xmlSetExternalEntityLoader(refuse_entity);
    xsltSecurityPrefsPtr rules = xsltNewSecurityPrefs();
    xsltSetSecurityPrefs(rules, XSLT_SECPREF_WRITE_FILE, xsltSecurityForbid);
    xsltSetSecurityPrefs(rules, XSLT_SECPREF_CREATE_DIRECTORY, xsltSecurityForbid);
    xsltSetSecurityPrefs(rules, XSLT_SECPREF_READ_NETWORK, xsltSecurityForbid);
    xsltSetSecurityPrefs(rules, XSLT_SECPREF_WRITE_NETWORK, xsltSecurityForbid);
    xsltSetDefaultSecurityPrefs(rules);
}

static void begin(sheaf_xslt *x)
{
    static pthread_once_t once = PTHREAD_ONCE_INIT;
    pthread_once(&once, set_up);
    active_xslt = x;
    x->lacks_file = false;
    sheaf_buf_clear(&x->messages);
    xmlSetGenericErrorFunc(NULL, collect_message);
}

static sheaf_xslt *compile(const char *path, sheaf_xslt_files files)
{
    sheaf_xslt *x = sheaf_alloc(sizeof *x);
    x->files = files;
    begin(x);
    x->xpath_cache = xmlXPathNewContext(NULL);
    if (!x->xpath_cache || xmlXPathContextSetCache(x->xpath_cache, 1, -1, 0))
        sheaf_out_of_memory();
    sheaf_buf uri = {0};
    sheaf_escape(&uri, sheaf_str_of(path), '%', SHEAF_URL_UNRESERVED "/");
    xmlDocPtr document = load(BAD_CAST sheaf_buf_text(&uri), NULL, 0, NULL, XSLT_LOAD_START);
    sheaf_buf_free(&uri);
    if (document && !(x->style = xsltParseStylesheetDoc(document)))
        xmlFreeDoc(document);
    active_xslt = NULL;
    return x;
}

sheaf_status sheaf_xslt_check_version(const char *path, sheaf_xslt_files files, sheaf_error *error)
{
    sheaf_xslt *x = compile(path, files);
    const char *message = x->later_version.message;
    sheaf_status status = message ? sheaf_fail(error, SHEAF_BAD_INPUT, "%s", message) : SHEAF_OK;
    sheaf_xslt_free(x);
    return status;
}

sheaf_status sheaf_xslt_compile(const char *path, sheaf_xslt_files files, sheaf_xslt **xslt,
                                sheaf_error *error)
{
    sheaf_xslt *x = compile(path, files);
    sheaf_status status = !x->style || x->style->errors || x->lacks_file
                              ? fail(x, "this is no XSLT 1.0 stylesheet", error)
                              : SHEAF_OK;
    if (status)
        sheaf_xslt_free(x);
    *xslt = status ? NULL : x;
    return status;
}

static int append(void *out, const char *bytes, int size)
{
    sheaf_buf_add(out, (sheaf_str){bytes, (size_t)size});
    return ((sheaf_buf *)out)->size > SHEAF_MAX_RECORD_BYTES ? -1 : size;
}

static sheaf_status write_root(xmlDocPtr result, sheaf_buf *out, sheaf_error *error)
{
    xmlNodePtr root = xmlDocGetRootElement(result);
    if (!root || xmlNextElementSibling(root))
        return sheaf_fail(error, SHEAF_BAD_INPUT, "the stylesheet gives %s",
                          root ? "more than one element" : "no element");
    xmlOutputBufferPtr writer = xmlOutputBufferCreateIO(append, NULL, out, NULL);
    xmlNodeDumpOutput(writer, result, root, 0, 0, "UTF-8");
    return xmlOutputBufferClose(writer) < 0
               ? sheaf_fail(error, SHEAF_LIMIT, "the result is past the limit of %d MiB",
                            SHEAF_MAX_RECORD_MIB)
               : SHEAF_OK;
}

static void swap_caches(xmlXPathContextPtr a, xmlXPathContextPtr b)
{
    void *cache = a->cache;
    a->cache = b->cache;
    b->cache = cache;
}

sheaf_status sheaf_xslt_apply(sheaf_xslt *xslt, sheaf_str xml, const char **parameters,
                              sheaf_buf *out, sheaf_error *error)
{
    begin(xslt);
    xmlDocPtr input = parse(xml, "record.xml", xmlDictCreateSub(xslt->style->dict),
                            XML_PARSE_COMPACT | XML_PARSE_HUGE);
    xsltTransformContextPtr run = input ? xsltNewTransformContext(xslt->style, input) : NULL;
    xmlDocPtr result = NULL;
    if (run) {
        run->opLimit = run->xpathCtxt->opLimit = MOST_OPERATIONS;
        xsltQuoteUserParams(run, parameters);
        swap_caches(xslt->xpath_cache, run->xpathCtxt);
        result = xsltApplyStylesheetUser(xslt->style, input, NULL, NULL, NULL, run);
        swap_caches(xslt->xpath_cache, run->xpathCtxt);
    }
    sheaf_status status = !result || run->state != XSLT_STATE_OK || xslt->lacks_file
                              ? fail(xslt, "the stylesheet has failed", error)
                              : write_root(result, out, error);
    xmlFreeDoc(result);
    xsltFreeTransformContext(run);
    xmlFreeDoc(input);
    active_xslt = NULL;
    return status;
}

void sheaf_xslt_free(sheaf_xslt *xslt)
{
    if (!xslt)
        return;
    xmlXPathFreeContext(xslt->xpath_cache);
    xsltFreeStylesheet(xslt->style);
    sheaf_buf_free(&xslt->messages);
    sheaf_error_clear(&xslt->later_version);
    free(xslt);
}
