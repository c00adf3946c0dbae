/* The HTML page at /oai, which tells a person how to harvest the hub. */
#include "provider/web/pages.h"
#include "store/items/identifiers.h"

static void write_verb(exchange *x, sheaf_xml_writer *html, const char *verb, const char *arguments,
                       const char *meaning)
{
    html_open(html, "dt");
    sheaf_web_link(
        html, sheaf_arena_format(&x->arena, "%s/oai?verb=%s%s", x->hub.base_url, verb, arguments),
        verb);
    sheaf_xml_close(html);
    html_leaf(html, meaning, "dd");
}

static void write_verbs(exchange *x, sheaf_xml_writer *html)
{
    static const char dc[] = "&metadataPrefix=oai_dc";
    sheaf_item item;
    const char *sample = sheaf_store_next_public_item(x->hub.store, 0, &x->arena, &item)
                             ? sheaf_store_identifier(x->hub.store, &item, &x->arena)
                             : NULL;
    html_open(html, "dl", "class", "fields verbs");
    write_verb(x, html, "Identify", "",
               "Who runs this repository, and how it dates and deletes its records.");
    write_verb(
        x, html, "ListMetadataFormats", "",
        "The formats that records come in. Every item has Dublin Core (oai_dc) and a Resource Map (oai_ore).");
    write_verb(x, html, "ListSets", "", "The sets, each of which can be harvested by itself.");
    write_verb(x, html, "ListIdentifiers", dc,
               "Each record's identifier, date and sets, without its metadata.");
    write_verb(
        x, html, "ListRecords", dc,
        "The records, a page at a time. Add set, from or until to narrow them, and follow each resumptionToken.");
    /* Append to a dummy URL, "?", and skip that character, to get "&identifier=...". */
    write_verb(x, html, "GetRecord",
               sheaf_arena_join(&x->arena, dc,
                                sheaf_web_url_with_argument(x, "?", "identifier", sample) + 1),
               "One record, by its identifier.");
    sheaf_xml_close_line(html);
}

void sheaf_serve_oai_page(exchange *x)
{
    sheaf_xml_writer html;
    const char *endpoint = sheaf_exchange_url(x, "/oai");
    sheaf_frame_open(x, &html, &(frame){.title = "Harvest", .section = "/oai"});
    sheaf_exchange_vary(x, "Accept");
    html_open(&html, "div", "class", "prose");
    html_leaf(&html, "Harvest this hub", "h1");
    html_leaf(
        &html,
        "Programs copy this hub's records, and keep their copies current, by OAI-PMH 2.0. Give a harvester this address:",
        "p", "class", "lead");
    html_leaf(&html, endpoint, "pre");
    html_leaf(&html, "The six requests", "h2");
    html_leaf(&html, "Each link shows the XML that a harvester gets.", "p");
    write_verbs(x, &html);
    html_leaf(&html, "From a terminal", "h2");
    html_leaf(
        &html,
        "This gathers every record as N-Triples. Run again, it fetches only what has changed, deletions included.",
        "p");
    html_leaf(&html, sheaf_arena_format(&x->arena, "sheaf harvest %s -o records.nt", endpoint),
              "pre");
    sheaf_xml_close_line(&html);
    sheaf_frame_close(x, &html);
}
