#include "store/items/identifiers.h"

#include "base/escape.h"
#include "oai/protocol.h"
#include "store/internal.h"

const char *sheaf_store_repository_id(sheaf_store *store)
{
    if (!store->now->repository_id)
        store->now->repository_id = sheaf_store_setting(store, "repository-id");
    if (!store->now->repository_id)
        store->now->repository_id = SHEAF_DEFAULT_REPOSITORY_ID;
    return store->now->repository_id;
}

static void put_prefix(sheaf_store *store, sheaf_buf *out)
{
    sheaf_buf_put(out, "oai:");
    sheaf_buf_put(out, sheaf_store_repository_id(store));
    sheaf_buf_char(out, ':');
}

const char *sheaf_store_identifier(sheaf_store *store, const sheaf_item *item, sheaf_arena *arena)
{
    if (item->space == SHEAF_SPACE_MIRROR)
        return item->key;
    sheaf_buf identifier = {0};
    put_prefix(store, &identifier);
    const sheaf_source *source =
        item->space == SHEAF_SPACE_OWN ? NULL : sheaf_store_source(store, item->space);
    if (source) {
        sheaf_buf_put(&identifier, source->name);
        sheaf_buf_char(&identifier, '/');
    }
    sheaf_escape(&identifier, sheaf_str_of(item->key), '%', SHEAF_OAI_LOCAL_PUNCTUATION);
    return sheaf_arena_take(arena, &identifier);
}

static bool find_by_local_part(sheaf_store *store, char *local, sheaf_arena *arena,
                               sheaf_item *item)
{
    if (sheaf_store_item_keyed(store, SHEAF_SPACE_OWN, local, arena, item))
        return true;
    char *slash = strchr(local, '/');
    if (!slash)
        return false;
    *slash = '\0';
    const sheaf_source *source = sheaf_store_source_named(store, local);
    return source && sheaf_store_item_keyed(store, source->id, slash + 1, arena, item);
}

bool sheaf_store_resolve(sheaf_store *store, const char *identifier, sheaf_arena *arena,
                         sheaf_item *item)
{
    sheaf_buf text = {0};
    put_prefix(store, &text);
    const char *local = sheaf_after(identifier, sheaf_buf_text(&text));
    sheaf_buf_clear(&text);
    sheaf_item candidate;
    bool found = local && *local && sheaf_unescape(&text, sheaf_str_of(local), '%') &&
                 find_by_local_part(store, text.at, arena, &candidate) &&
                 sheaf_equal(sheaf_store_identifier(store, &candidate, arena), identifier);
    sheaf_buf_free(&text);
    if (found)
        *item = candidate;
    return found || sheaf_store_item_keyed(store, SHEAF_SPACE_MIRROR, identifier, arena, item);
}
