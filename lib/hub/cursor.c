#include "hub/cursor.h"

#include "hub/members.h"

/* A cursor's text is these numbers, between dots. */
enum {
    ITEM,
    SEQ,
    POSITION,
    NUMBER,
    PARTS
};

const char *sheaf_cursor_text(const sheaf_item *list, int64_t number, int64_t position,
                              sheaf_arena *arena)
{
    return sheaf_arena_format(arena, "%lld.%lld.%lld.%lld", (long long)list->id,
                              (long long)list->seq, (long long)position, (long long)number);
}

static bool read_numbers(const char *text, int64_t parts[static PARTS])
{
    sheaf_str rest = sheaf_str_of(text);
    sheaf_str digits;
    for (size_t i = 0; i < PARTS; i++)
        if (!sheaf_str_split(&rest, ".", &digits) || !sheaf_str_number(digits, &parts[i]))
            return false;
    return !rest.at;
}

static int64_t number_of_proxy(const sheaf_hub *hub, const sheaf_place *list, const char *proxy)
{
    if (list->item.space != SHEAF_SPACE_OWN)
        return sheaf_store_proxy_number(hub->store, list->item.id, proxy);
    const char *below = sheaf_after(proxy, list->page);
    const char *digits = below ? sheaf_after(below, SHEAF_PROXY_PATH) : NULL;
    int64_t number = 0;
    return digits && sheaf_str_number(sheaf_str_of(digits), &number) ? number : 0;
}

sheaf_status sheaf_cursor_read(const sheaf_hub *hub, const sheaf_place *list, const char *text,
                               bool looks_back, sheaf_cursor *cursor, sheaf_error *error)
{
    const sheaf_item *item = &list->item;
    int64_t parts[PARTS] = {0};
    bool is_cursor = read_numbers(text, parts);
    if (is_cursor && (parts[ITEM] != item->id || parts[SEQ] > item->seq || !parts[POSITION] ||
                      !parts[NUMBER] || parts[NUMBER] > item->last_member))
        return sheaf_fail(error, SHEAF_NOT_FOUND, "%s is no token of %s", text, item->key);
    if (!is_cursor) {
        parts[NUMBER] = number_of_proxy(hub, list, text);
        parts[POSITION] = sheaf_store_member_position(hub->store, item->id, parts[NUMBER]);
    }
    *cursor = (sheaf_cursor){{parts[POSITION] - looks_back, looks_back}, parts[NUMBER]};
    if (is_cursor)
        sheaf_store_follow_gap(hub->store, item->id, parts[SEQ], &cursor->gap);
    else if (!parts[POSITION] &&
             !sheaf_store_gap_left_by(hub->store, item->id, cursor->number, &cursor->gap))
        return sheaf_fail(error, SHEAF_NOT_FOUND, "%s has no proxy %s", item->key, text);
    cursor->gap.before = sheaf_min(cursor->gap.before, item->members);
    return SHEAF_OK;
}
