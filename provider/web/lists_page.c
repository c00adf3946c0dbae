/* The page of people's lists, and the HTML of the list editor, which assets/editor.js runs. */
#include "hub/fields.h"
#include "pipeline/lists/lists.h"
#include "provider/web/pages.h"
#include "store/members/holdings.h"

/* Write an input field with its label. `id` is also the field's name. */
static void write_field(sheaf_xml_writer *html, const char *id, const char *label, const char *type)
{
    html_leaf(html, label, "label", "for", id);
    html_empty(html, "input", "id", id, "name", id, "type", type, "autocomplete", "off", "required",
               sheaf_equal(id, "title") ? NULL : "");
}

static void write_form(sheaf_xml_writer *html, const char *id, const char *label, const char *type,
                       const char *button)
{
    sheaf_arena arena = {0};
    html_open(html, "form", "id", sheaf_arena_join(&arena, id, "-form"), "class", "stack", "method",
              "post");
    sheaf_arena_free(&arena);
    write_field(html, id, label, type);
    html_leaf(html, button, "button");
    sheaf_xml_close_line(html);
}

static void write_sign_in(sheaf_xml_writer *html)
{
    html_open(html, "div", "id", "signed-out", "hidden", "");
    html_leaf(html, "Sign in to edit", "h2");
    html_leaf(html, "The hub's keeper can make you a token. It is kept until you close this tab.",
              "p");
    write_form(html, "token", "Token", "password", "Sign in");
    sheaf_xml_close_line(html);
    html_open(html, "p", "id", "signed-in", "class", "row", "hidden", "");
    html_empty(html, "span", "id", "who");
    html_leaf(html, "Sign out", "button", "id", "sign-out");
    sheaf_xml_close_line(html);
    html_open(html, "noscript");
    html_leaf(html, "Editing needs JavaScript.", "p");
    sheaf_xml_close_line(html);
}

static void open_editor(exchange *x, sheaf_xml_writer *html, const char *slug)
{
    html_empty(html, "p", "id", "status", "role", "status", "class", "sentence");
    html_open(html, "div", "class", "columns", "id", "editor", "data-root", sheaf_frame_path(x, ""),
              "data-list", slug);
    html_open(html, "div");
}

static void write_list(exchange *x, sheaf_xml_writer *html, const sheaf_item *item,
                       sheaf_fields *fields)
{
    sheaf_place place = sheaf_hub_item_place(&x->hub, item, &x->arena);
    const char *title = sheaf_frame_title(x, &place);
    sheaf_hub_item_fields(&x->hub, item, fields);
    const char *owner = sheaf_fields_first(fields, SHEAF_FIELD_OWNER);
    html_open(html, "li");
    html_leaf(html, title, "a", "href", place.page, "dir", "auto");
    html_open(html, "small");
    sheaf_xml_text(html, sheaf_arena_format(&x->arena, "%s%s%s · ",
                                            sheaf_frame_count(x, item->members, "member"),
                                            owner ? " · " : "", owner ? owner : ""));
    html_leaf(html, "Edit", "a", "href",
              sheaf_frame_path(x, sheaf_arena_join(&x->arena, "/lists/", sheaf_place_slug(&place))),
              "aria-label", sheaf_arena_join(&x->arena, "Edit ", title));
    sheaf_xml_close(html);
    sheaf_xml_close_line(html);
}

static void write_lists(exchange *x, sheaf_xml_writer *html)
{
    sheaf_fields fields = {0};
    sheaf_item item = {.id = sheaf_exchange_number(x, "after", 0)};
    int64_t count = 0;
    html_open(html, "ul", "class", "hits");
    for (; count < x->hub.page_size &&
           sheaf_store_next_own_list(x->hub.store, item.id, &x->arena, &item);
         count++)
        write_list(x, html, &item, &fields);
    sheaf_xml_close_line(html);
    const char *next =
        sheaf_arena_format(&x->arena, "%s/lists?after=%lld", x->hub.base_url, (long long)item.id);
    if (!count)
        html_leaf(html, "Nobody has made a list yet.", "p");
    else if (sheaf_store_next_own_list(x->hub.store, item.id, &x->arena, &item))
        sheaf_web_link(html, next, "Next page");
    sheaf_fields_free(&fields);
}

void sheaf_serve_lists_page(exchange *x, const char *rest)
{
    (void)rest;
    sheaf_xml_writer html;
    sheaf_frame_open(x, &html,
                     &(frame){.title = "Lists", .section = "/lists", .script = "editor.js"});
    html_leaf(&html, "Lists", "h1");
    html_leaf(&html, "Selections that people have made, from this hub and from elsewhere.", "p",
              "class", "lead");
    open_editor(x, &html, NULL);
    write_lists(x, &html);
    sheaf_xml_close_line(&html);
    html_open(&html, "div", "class", "side");
    write_sign_in(&html);
    html_open(&html, "div", "class", "needs-token", "hidden", "");
    html_leaf(&html, "New list", "h2");
    html_open(&html, "form", "id", "create-form", "class", "stack", "method", "post");
    write_field(&html, "name", "Short name, for its address", "text");
    write_field(&html, "title", "Title", "text");
    html_leaf(&html, "Create", "button", "class", "primary");
    for (int open = 0; open < 4; open++)
        sheaf_xml_close_line(&html);
    sheaf_frame_close(x, &html);
}

static void write_sorting(sheaf_xml_writer *html)
{
    html_open(html, "form", "id", "sort-form", "class", "stack", "method", "post");
    html_leaf(html, "Sort the whole list by", "label", "for", "by");
    html_open(html, "select", "id", "by");
    sheaf_str orders = sheaf_str_of(SHEAF_MEMBER_ORDERS);
    for (sheaf_str order; sheaf_str_word(&orders, &order);) {
        html_open(html, "option");
        sheaf_xml_str(html, order);
        sheaf_xml_close(html);
    }
    sheaf_xml_close(html);
    html_open(html, "label", "class", "check");
    html_empty(html, "input", "type", "checkbox", "id", "reverse");
    sheaf_xml_text(html, " From Z to A");
    sheaf_xml_close(html);
    html_leaf(html, "Sort", "button");
    sheaf_xml_close_line(html);
}

static void write_tools(sheaf_xml_writer *html)
{
    html_open(html, "div", "class", "needs-token", "hidden", "");
    html_leaf(html, "Add", "h2");
    write_form(html, "words", "Search the hub", "search", "Search");
    html_empty(html, "ul", "id", "found", "class", "found", "aria-label", "Results");
    write_form(html, "iri", "Or give an IRI", "text", "Add");
    html_leaf(html, "Arrange", "h2");
    write_sorting(html);
    sheaf_xml_close_line(html);
}

static void write_members(sheaf_xml_writer *html)
{
    html_leaf(
        html,
        "Drag a handle to move a member, or press the up and down arrow keys on it. To move one far, type its new position.",
        "p", "id", "how", "class", "hint needs-token", "hidden", "");
    html_empty(html, "ol", "id", "members", "class", "members", "aria-label", "Members");
    html_open(html, "form", "id", "page-form", "class", "pager", "hidden", "");
    html_leaf(html, "Previous", "button", "id", "previous", "type", "button");
    write_field(html, "page", "Page", "number");
    html_empty(html, "span", "id", "pages");
    html_leaf(html, "Go", "button");
    html_leaf(html, "Next", "button", "id", "next", "type", "button");
    sheaf_xml_close_line(html);
}

void sheaf_serve_list_editor(exchange *x, const char *rest)
{
    if (!sheaf_exchange_find_item(x, rest, &x->place) ||
        !sheaf_hub_shows(&x->hub, &x->place.item) || x->place.item.space != SHEAF_SPACE_OWN) {
        sheaf_exchange_refuse(x, 404, "There is no such list.");
        return;
    }
    sheaf_xml_writer html;
    const char *title = sheaf_frame_title(x, &x->place);
    sheaf_frame_open(x, &html,
                     &(frame){.title = title, .section = "/lists", .script = "editor.js"});
    html_leaf(&html, title, "h1", "dir", "auto");
    html_open(&html, "p", "class", "lead");
    html_leaf(&html, sheaf_frame_count(x, x->place.item.members, "member"), "span", "id", "count");
    sheaf_xml_text(&html, " · ");
    sheaf_web_link(&html, x->place.page, "See its public page");
    sheaf_xml_close_line(&html);
    open_editor(x, &html, rest);
    write_members(&html);
    sheaf_xml_close_line(&html);
    html_open(&html, "div", "class", "side");
    write_sign_in(&html);
    write_tools(&html);
    sheaf_xml_close(&html);
    sheaf_xml_close_line(&html);
    sheaf_frame_close(x, &html);
}
