#include "provider/frame.h"

#include "provider/rdfa_view.h"

/* It has no "<", ">" or "&", which HTML and XML would read differently here. */
static const char style[] =
    ":root{color-scheme:light dark;--ink:#22211e;--soft:#66625a;--paper:#fcfbf7;--rule:#ddd8cb;--link:#8a3d10}"
    "@media(prefers-color-scheme:dark){:root{--ink:#e9e6de;--soft:#a8a397;--paper:#1b1a18;--rule:#3b3934;--link:#f0b07c}}"
    "body{max-width:46rem;margin:0 auto;padding:0 1.25rem 3rem;font:1.05rem/1.55 system-ui,sans-serif;"
    "color:var(--ink);background:var(--paper);overflow-wrap:anywhere}"
    "header{padding:1.1rem 0;border-bottom:1px solid var(--rule);font-weight:600}"
    "a{color:var(--link);text-underline-offset:.15em}header a{color:inherit;text-decoration:none}"
    "h1,h2{font-family:Georgia,serif;font-weight:400;line-height:1.2}h1{font-size:2rem;margin:2rem 0 1.25rem}"
    "h2{font-size:1.35rem;margin:2rem 0 .5rem}"
    "dl{display:grid;grid-template-columns:7.5rem 1fr;gap:.4rem 1rem}"
    "dt{grid-column:1;color:var(--soft);text-transform:capitalize}dd{grid-column:2;margin:0;white-space:pre-line}"
    "li{margin:.3rem 0}small,footer{color:var(--soft);font-size:.9rem}"
    "footer{margin-top:2.5rem;border-top:1px solid var(--rule)}footer a{margin-right:.6rem;white-space:nowrap}";

void frame_link(sheaf_xml_writer *html, const char *href, const char *text)
{
    sheaf_xml_open(html, "a");
    sheaf_xml_set(html, "href", href);
    sheaf_xml_text(html, text);
    sheaf_xml_close(html);
}

void frame_relate(sheaf_xml_writer *html, const char *relation, const char *href,
                  const char *media_type)
{
    sheaf_xml_open(html, "link");
    sheaf_xml_set(html, "rel", relation);
    sheaf_xml_set(html, "href", href);
    sheaf_xml_set(html, "type", media_type);
    sheaf_xml_close_line(html);
}

static void write_head(exchange *x, sheaf_xml_writer *html, const char *title, const char *next)
{
    sheaf_xml_open(html, "head");
    sheaf_xml_open(html, "meta");
    sheaf_xml_set(html, "charset", "utf-8");
    sheaf_xml_close_line(html);
    sheaf_xml_open(html, "meta");
    sheaf_xml_set(html, "name", "viewport");
    sheaf_xml_set(html, "content", "width=device-width, initial-scale=1");
    sheaf_xml_close_line(html);
    sheaf_xml_leaf(html, "title", title);
    if (next)
        frame_relate(html, "next", next, NULL);
    for (const map_syntax *syntax = map_syntaxes; syntax->ending; syntax++)
        frame_relate(html, "resourcemap", sheaf_place_map(&x->place, syntax->ending, &x->arena),
                     syntax->media_type);
    sheaf_xml_leaf(html, "style", style);
    sheaf_xml_close_line(html);
}

void frame_open(exchange *x, sheaf_xml_writer *html, const char *title, const char *next)
{
    exchange_begin(x, 200, "text/html; charset=utf-8");
    exchange_header(x, "Content-Security-Policy", "default-src 'none'; style-src 'unsafe-inline'");
    *html = (sheaf_xml_writer){.out = &x->response.body, .style = SHEAF_XML_HTML};
    sheaf_xml_begin(html);
    sheaf_xml_open(html, "html");
    sheaf_xml_bind(html, "", "http://www.w3.org/1999/xhtml");
    sheaf_xml_set(html, "lang", "en");
    rdfa_view_declare_prefixes(html);
    write_head(x, html, title, next);
    sheaf_xml_open(html, "body");
    sheaf_xml_open(html, "header");
    frame_link(html, sheaf_arena_join(&x->arena, x->hub.base_url, "/"), x->hub.name);
    sheaf_xml_close_line(html);
    sheaf_xml_open(html, "main");
}
