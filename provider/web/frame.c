#include "provider/web/frame.h"

#include "base/date.h"
#include "base/escape.h"
#include "base/iri.h"
#include "hub/record.h"
#include "provider/web/pages.h"
#include "provider/web/rdfa_view.h"

#define POLICY                                                                                     \
    "default-src 'none'; style-src 'self'; script-src 'self'; img-src 'self'; connect-src 'self'; form-action 'self'; base-uri 'none'; frame-ancestors 'none'"

const char *sheaf_frame_path(exchange *x, const char *path)
{
    return sheaf_arena_format(&x->arena, "%.*s%s",
                              SHEAF_STR_ARGS(sheaf_iri_split(x->hub.base_url).path), path);
}

const char *sheaf_web_url_with_argument(exchange *x, const char *url, const char *key,
                                        const char *value)
{
    if (!value || !*value)
        return url;
    sheaf_buf longer = {0};
    sheaf_buf_format(&longer, "%s%c%s=", url, strchr(url, '?') ? '&' : '?', key);
    sheaf_escape(&longer, sheaf_str_of(value), '%', SHEAF_URL_UNRESERVED ":/");
    return sheaf_arena_take(&x->arena, &longer);
}

const char *sheaf_frame_graph_url(exchange *x, sheaf_term term)
{
    const char *url = sheaf_exchange_url(
        x, term.kind == SHEAF_LITERAL && !term.text.size ? "/graph?text=" : "/graph");
    url = sheaf_web_url_with_argument(x, url,
                                      term.kind == SHEAF_IRI     ? "iri"
                                      : term.kind == SHEAF_BLANK ? "blank"
                                                                 : "text",
                                      term.text.at);
    return sheaf_web_url_with_argument(
        x, sheaf_web_url_with_argument(x, url, "lang", term.language), "datatype", term.datatype);
}

const char *sheaf_frame_title(exchange *x, const sheaf_place *place)
{
    const char *title = sheaf_hub_title(&x->hub, place, &x->arena);
    return title ? title : place->scope ? x->hub.name : place->item.key;
}

const char *sheaf_frame_number(exchange *x, int64_t number)
{
    return number < 1000
               ? sheaf_arena_format(&x->arena, "%lld", (long long)number)
               : sheaf_arena_format(&x->arena, "%s,%03d", sheaf_frame_number(x, number / 1000),
                                    (int)(number % 1000));
}

const char *sheaf_frame_count(exchange *x, int64_t count, const char *noun)
{
    return sheaf_arena_format(&x->arena, "%s %s%s", sheaf_frame_number(x, count), noun,
                              sheaf_plural(count));
}

const char *sheaf_frame_time(exchange *x, int64_t moment)
{
    sheaf_date_text date = sheaf_date_format(moment);
    return sheaf_arena_format(&x->arena, "%.10s %.5s UTC", date.text,
                              date.text + strlen("2026-01-31T"));
}

void sheaf_frame_open_search(exchange *x, sheaf_xml_writer *html, const char *words)
{
    html_open(html, "form", "class", "search", "action", sheaf_frame_path(x, "/search"));
    html_empty(html, "input", "type", "search", "name", "q", "value", words, "aria-label",
               "Words to search for", "placeholder", "Titles, names, subjects");
    html_leaf(html, "Search", "button", "class", "primary");
}

static void write_head(exchange *x, sheaf_xml_writer *html, const frame *page)
{
    html_open(html, "head");
    html_empty(html, "meta", "charset", "utf-8");
    html_empty(html, "meta", "name", "viewport", "content", "width=device-width, initial-scale=1");
    html_leaf(html,
              page->is_map ? page->title
                           : sheaf_arena_format(&x->arena, "%s · %s", page->title, x->hub.name),
              "title");
    if (!page->is_map)
        html_empty(html, "meta", "name", "robots", "content", "noindex, nofollow");
    if (page->next)
        html_empty(html, "link", "rel", "next", "href", page->next);
    for (const map_syntax *syntax = sheaf_map_syntaxes; page->is_map && syntax->ending; syntax++)
        html_empty(html, "link", "rel", "resourcemap", "href",
                   sheaf_place_map(&x->place, syntax->ending, &x->arena), "type",
                   syntax->media_type);
    html_empty(html, "link", "rel", "stylesheet", "href", sheaf_asset_path(x, "hub.css"));
    html_empty(html, "link", "rel", "icon", "href", sheaf_asset_path(x, "icon.svg"));
    if (page->script)
        html_empty(html, "script", "type", "module", "src", sheaf_asset_path(x, page->script));
    sheaf_xml_close_line(html);
}

static void write_menu(exchange *x, sheaf_xml_writer *html, const frame *page)
{
    static const char *const menu[][2] = {{"/search", "Search"},
                                          {"/lists", "Lists"},
                                          {"/graph", "Graph"},
                                          {"/sparql", "SPARQL"},
                                          {"/oai", "Harvest"}};
    html_open(html, "header");
    html_leaf(html, "Skip to content", "a", "class", "skip", "href", "#content");
    html_leaf(html, x->hub.name, "a", "class", "hub", "href", sheaf_exchange_url(x, "/"), "dir",
              "auto");
    html_open(html, "nav", "aria-label", "Hub");
    for (size_t i = 0; i < SHEAF_COUNT(menu); i++)
        html_leaf(html, menu[i][1], "a", "href", sheaf_exchange_url(x, menu[i][0]), "aria-current",
                  sheaf_same(page->section, menu[i][0]) ? "page" : NULL);
    sheaf_xml_close(html);
    sheaf_xml_close_line(html);
}

void sheaf_frame_open(exchange *x, sheaf_xml_writer *html, const frame *page)
{
    if (!page->keeps_response)
        sheaf_exchange_begin(x, 200, MEDIA_TEXT);
    sheaf_exchange_set_header(x, "Content-Type", "text/html; charset=utf-8");
    sheaf_exchange_set_header(x, "Content-Security-Policy", POLICY);
    *html = (sheaf_xml_writer){.out = &x->response.body, .style = SHEAF_XML_HTML};
    sheaf_xml_begin(html);
    html_open(html, "html", "xmlns", "http://www.w3.org/1999/xhtml", "lang", "en");
    if (page->is_map)
        sheaf_rdfa_view_declare_prefixes(html);
    write_head(x, html, page);
    html_open(html, "body");
    write_menu(x, html, page);
    html_open(html, "main", "id", "content");
}

void sheaf_frame_close(exchange *x, sheaf_xml_writer *html)
{
    sheaf_xml_close_line(html);
    html_leaf(html, sheaf_arena_format(&x->arena, "Published by %s, with sheaf.", x->hub.publisher),
              "footer");
    sheaf_xml_finish(html);
}

void sheaf_serve_refusal_page(exchange *x)
{
    const char *message = sheaf_exchange_take_refusal(x);
    if (!message)
        return;
    sheaf_xml_writer html;
    const char *title = sheaf_http_reason(x->response.code);
    sheaf_frame_open(x, &html, &(frame){.title = title, .keeps_response = true});
    html_leaf(&html, title, "h1");
    html_leaf(&html, message, "p", "class", "lead sentence");
    sheaf_frame_open_search(x, &html, NULL);
    sheaf_xml_close_line(&html);
    sheaf_frame_close(x, &html);
}
