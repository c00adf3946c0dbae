/* The search page: its form, hits, facets and paging. */
#include "provider/search.h"
#include "provider/web/pages.h"

enum {
    VALUES_OF_A_FACET = 8,
    MOST_FILTERS = 20
};

static const struct {
    sheaf_field field;
    const char *title;
} facets[] = {{SHEAF_FIELD_SET, "Set"},         {SHEAF_FIELD_TYPE, "Type"},
              {SHEAF_FIELD_SUBJECT, "Subject"}, {SHEAF_FIELD_CREATOR, "Creator"},
              {SHEAF_FIELD_YEAR, "Year"},       {SHEAF_FIELD_LANGUAGE, "Language"}};

static const char *const orders[][2] = {{"", "Relevance"},
                                        {"title", "Title"},
                                        {"creator", "Creator"},
                                        {"-year", "Newest"},
                                        {"year", "Oldest"}};

typedef struct {
    exchange *x;
    sheaf_xml_writer html;
    web_search search;
    const char *sort;
} search_page;

static const char *filter_text(search_page *p, sheaf_field field, const char *value)
{
    return sheaf_arena_format(&p->x->arena, "%s=%s", sheaf_field_name(field), value);
}

/*
 * Return the URL of this search with the order `sort`, and without the filter `without`, which may
 * be NULL.
 */
static const char *url_of(search_page *p, const char *sort, const sheaf_field_value *without)
{
    const sheaf_search_query *query = &p->search.query;
    const char *url =
        sheaf_web_url_with_argument(p->x, sheaf_exchange_url(p->x, "/search"), "q", query->words);
    for (const sheaf_field_value *f = query->filters; f && f < query->filters + query->filter_count;
         f++)
        if (f != without)
            url = sheaf_web_url_with_argument(p->x, url, "filter",
                                              filter_text(p, f->field, f->value));
    return sheaf_web_url_with_argument(p->x, url, "sort", sort);
}

static const char *value_name(search_page *p, sheaf_field field, const char *value)
{
    const sheaf_set *set =
        field == SHEAF_FIELD_SET ? sheaf_store_set_with_spec(p->x->hub.store, value) : NULL;
    return set ? set->name : value;
}

static void write_form(search_page *p)
{
    const sheaf_search_query *query = &p->search.query;
    sheaf_frame_open_search(p->x, &p->html, query->words);
    for (size_t i = 0; i < query->filter_count; i++)
        html_empty(&p->html, "input", "type", "hidden", "name", "filter", "value",
                   filter_text(p, query->filters[i].field, query->filters[i].value));
    sheaf_xml_close_line(&p->html);
    if (!query->filter_count)
        return;
    html_open(&p->html, "ul", "class", "chips", "aria-label", "Filters");
    for (const sheaf_field_value *f = query->filters; f < query->filters + query->filter_count;
         f++) {
        const char *name = sheaf_arena_format(&p->x->arena, "%s: %s", sheaf_field_name(f->field),
                                              value_name(p, f->field, f->value));
        html_open(&p->html, "li");
        html_leaf(&p->html, name, "a", "class", "filter", "href", url_of(p, p->sort, f),
                  "aria-label", sheaf_arena_join(&p->x->arena, "Remove the filter ", name));
        sheaf_xml_close_line(&p->html);
    }
    sheaf_xml_close_line(&p->html);
}

static void write_highlighted(sheaf_xml_writer *html, const char *snippet)
{
    for (bool is_match = false; *snippet; is_match = !is_match) {
        size_t size = strcspn(snippet, SHEAF_MATCH_START SHEAF_MATCH_END);
        if (is_match)
            html_open(html, "mark");
        sheaf_xml_str(html, (sheaf_str){snippet, size});
        if (is_match)
            sheaf_xml_close(html);
        snippet += size + (snippet[size] != '\0');
    }
}

static bool is_whole_title(const char *snippet, const char *title)
{
    for (; *snippet; snippet++)
        if (!sheaf_one_of(*snippet, SHEAF_MATCH_START SHEAF_MATCH_END) && *snippet != *title++)
            return false;
    return !*title;
}

static void write_byline(search_page *p, const sheaf_fields *fields)
{
    static const sheaf_field shown[] = {SHEAF_FIELD_CREATOR, SHEAF_FIELD_YEAR, SHEAF_FIELD_TYPE};
    const char *separator = "";
    html_open(&p->html, "small", "dir", "auto");
    for (size_t i = 0; i < SHEAF_COUNT(shown); i++) {
        const char *value = sheaf_fields_first(fields, shown[i]);
        if (value)
            sheaf_xml_text(&p->html, sheaf_arena_join(&p->x->arena, separator, value));
        separator = value ? " · " : separator;
    }
    sheaf_xml_close(&p->html);
}

static void write_hit(search_page *p, const sheaf_hit *hit, sheaf_fields *fields)
{
    enum {
        MOST_DESCRIPTION_BYTES = 300
    };
    sheaf_xml_writer *html = &p->html;
    sheaf_place place;
    if (!sheaf_hit_read(&p->x->hub, hit, &p->x->arena, &place, fields))
        return;
    const char *title = sheaf_fields_first(fields, SHEAF_FIELD_TITLE);
    const char *description = sheaf_fields_first(fields, SHEAF_FIELD_DESCRIPTION);
    bool is_in_title = hit->snippet && title && is_whole_title(hit->snippet, title);
    html_open(html, "li");
    html_open(html, "a", "dir", "auto", "href",
              place.item.id ? place.page
                            : sheaf_frame_graph_url(p->x, sheaf_iri(place.aggregation)));
    write_highlighted(html, is_in_title     ? hit->snippet
                            : title         ? title
                            : place.item.id ? place.item.key
                                            : place.aggregation);
    sheaf_xml_close(html);
    write_byline(p, fields);
    html_open(html, "p", "dir", "auto");
    if (hit->snippet && !is_in_title)
        write_highlighted(html, hit->snippet);
    else if (description && strlen(description) <= MOST_DESCRIPTION_BYTES)
        sheaf_xml_text(html, description);
    sheaf_xml_close(html);
    sheaf_xml_close_line(html);
}

static void write_page_link(search_page *p, int64_t page, const char *text)
{
    sheaf_web_link(
        &p->html,
        sheaf_web_url_with_argument(p->x, url_of(p, p->sort, NULL), "page",
                                    sheaf_arena_format(&p->x->arena, "%lld", (long long)page)),
        text);
}

static void write_hits(search_page *p)
{
    sheaf_xml_writer *html = &p->html;
    const sheaf_search_results *results = &p->search.results;
    int64_t page = p->search.page;
    int64_t pages = (results->total + SEARCH_PAGE_OF_HITS - 1) / SEARCH_PAGE_OF_HITS;
    html_open(html, "div", "class", "bar");
    html_leaf(html, sheaf_frame_count(p->x, results->total, "result"), "h2");
    if (results->total > 1)
        html_leaf(html, "Narrow", "a", "class", "to-side", "href", "#narrow");
    html_open(html, "nav", "class", "tabs", "aria-label", "Order");
    for (size_t i = 0; i < SHEAF_COUNT(orders) && results->total > 1; i++)
        html_leaf(html, orders[i][1], "a", "href", url_of(p, orders[i][0], NULL), "aria-current",
                  sheaf_equal(p->sort, orders[i][0]) ? "true" : NULL);
    sheaf_xml_close(html);
    sheaf_xml_close_line(html);
    if (!results->total)
        html_leaf(html, "Try fewer words, or the start of one with a star, as in estuar*.", "p");
    sheaf_fields fields = {0};
    html_open(html, "ol", "class", "hits");
    for (size_t i = 0; i < results->hits.count; i++)
        write_hit(p, &results->hits.at[i], &fields);
    sheaf_xml_close_line(html);
    sheaf_fields_free(&fields);
    if (pages < 2)
        return;
    html_open(html, "nav", "class", "pager", "aria-label", "Pages");
    if (page > 1)
        write_page_link(p, sheaf_min(page - 1, pages), "Previous");
    html_leaf(html,
              sheaf_arena_format(&p->x->arena, "Page %s of %s", sheaf_frame_number(p->x, page),
                                 sheaf_frame_number(p->x, pages)),
              "span");
    if (page < pages)
        write_page_link(p, page + 1, "Next");
    sheaf_xml_close_line(html);
}

/*
 * Write one facet's values as links. A value that every hit has is left out, since it would narrow
 * nothing.
 */
static void write_facet(search_page *p, sheaf_field field, const char *title)
{
    sheaf_xml_writer *html = &p->html;
    const sheaf_search_results *results = &p->search.results;
    bool is_open = false;
    for (size_t i = 0; i < results->facets.count; i++) {
        const sheaf_facet *facet = &results->facets.at[i];
        if (facet->field != field || facet->count == results->total)
            continue;
        if (!is_open) {
            html_leaf(html, title, "h2");
            html_open(html, "ul", "class", "facet");
        }
        is_open = true;
        html_open(html, "li");
        html_leaf(html, value_name(p, field, facet->value), "a", "dir", "auto", "href",
                  sheaf_web_url_with_argument(p->x, url_of(p, p->sort, NULL), "filter",
                                              filter_text(p, field, facet->value)));
        html_leaf(html, sheaf_frame_number(p->x, facet->count), "small");
        sheaf_xml_close_line(html);
    }
    if (is_open)
        sheaf_xml_close_line(html);
}

static void write_help(sheaf_xml_writer *html)
{
    static const char *const forms[][2] = {
        {"salt marsh", "Both words. Case and accents do not count."},
        {"\"salt marsh\"", "A phrase."},
        {"estuar*", "Any word that starts so."},
        {"title:salt", "One field, such as title, creator or subject."},
        {"year:1980..1989", "A range of years."},
        {"salt OR mud", "Either word. NOT leaves one out."},
    };
    html_open(html, "dl", "class", "fields verbs prose");
    for (size_t i = 0; i < SHEAF_COUNT(forms); i++) {
        html_open(html, "dt");
        html_leaf(html, forms[i][0], "code");
        sheaf_xml_close(html);
        html_leaf(html, forms[i][1], "dd");
    }
    sheaf_xml_close_line(html);
}

static void write_page(search_page *p, bool has_results)
{
    sheaf_xml_writer *html = &p->html;
    const char *words = p->search.query.words;
    sheaf_frame_open(p->x, html,
                     &(frame){.title = *words ? words : "Search", .section = "/search"});
    html_leaf(html, "Search", "h1");
    write_form(p);
    if (has_results) {
        html_open(html, "div", "class", "columns");
        html_open(html, "div");
        write_hits(p);
        sheaf_xml_close_line(html);
        html_open(html, "nav", "id", "narrow", "class", "side", "aria-label", "Narrow the search");
        for (size_t i = 0; i < SHEAF_COUNT(facets) && p->search.query.filter_count < MOST_FILTERS;
             i++)
            write_facet(p, facets[i].field, facets[i].title);
        sheaf_xml_close(html);
        sheaf_xml_close_line(html);
    } else {
        write_help(html);
    }
    sheaf_frame_close(p->x, html);
}

void sheaf_serve_search_page(exchange *x, const char *rest)
{
    (void)rest;
    const char *sort = sheaf_form_get(&x->form, "sort");
    search_page p = {x, .sort = sort ? sort : ""};
    sheaf_search_query *query = &p.search.query;
    sheaf_error error = {0};
    sheaf_status status = sheaf_web_search_read(&p.search, x, &error);
    bool is_asked = !status && (*query->words || query->filter_count);
    for (size_t i = 0; i < SHEAF_COUNT(facets); i++)
        query->facets |= 1U << facets[i].field;
    query->facet_limit = VALUES_OF_A_FACET;
    query->wants_snippets = true;
    if (is_asked)
        status = sheaf_web_search_run(&p.search, x, &error);
    if (status)
        sheaf_exchange_fail(x, status, &error);
    else
        write_page(&p, is_asked);
    sheaf_web_search_free(&p.search);
    sheaf_error_clear(&error);
}
