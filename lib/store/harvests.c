#include "store/harvests.h"

#include "store/internal.h"

#define OF_FEED "source = ?1 AND format = ?2 AND set_spec = ?3"
#define FEED_KEY(feed) db_int((feed)->source), db_text((feed)->format), db_text((feed)->set)
#define SELECT_FEED                                                                                \
    "SELECT source, format, set_spec, mark, last_run, last_error, set_habits FROM harvest_list WHERE "

static sheaf_feed feed_of(db_row *row, sheaf_arena *arena)
{
    return (sheaf_feed){db_column(row, 0),
                        db_column_text(row, 1, arena),
                        db_column_text(row, 2, arena),
                        db_column(row, 3),
                        db_column(row, 4),
                        db_column_text(row, 5, arena),
                        (unsigned)db_column(row, 6)};
}

bool sheaf_store_feed(sheaf_store *store, sheaf_feed *feed)
{
    db_row *row = db_select(&store->db, SELECT_FEED OF_FEED, FEED_KEY(feed));
    sheaf_feed found = row ? feed_of(row, &store->now.arena) : (sheaf_feed){0};
    db_done(row);
    *feed = (sheaf_feed){feed->source,   feed->format,     feed->set,       found.mark,
                         found.last_run, found.last_error, found.set_habits};
    return row != NULL;
}

size_t sheaf_store_feeds(sheaf_store *store, int64_t source, const sheaf_feed **feeds)
{
    sheaf_buf all = {0};
    DB_EACH (row, &store->db, SELECT_FEED "source = ? ORDER BY last_run DESC", db_int(source)) {
        sheaf_feed feed = feed_of(row, &store->now.arena);
        sheaf_buf_add(&all, SHEAF_KEY(feed));
    }
    size_t count = all.size / sizeof **feeds;
    *feeds = (void *)sheaf_arena_take(&store->now.arena, &all);
    return count;
}

void sheaf_store_save_feed(sheaf_store *store, const sheaf_feed *feed)
{
    db_run(&store->db, "REPLACE INTO harvest_list VALUES (?, ?, ?, ?, ?, ?, ?)", FEED_KEY(feed),
           db_id(feed->mark), db_int(feed->last_run), db_text(feed->last_error),
           db_int(feed->set_habits));
}

static void forget_walks(sheaf_store *store, int64_t source)
{
    db_run(&store->db,
           "DELETE FROM seen WHERE checkpoint IN (SELECT id FROM checkpoint WHERE source = ?)",
           db_int(source));
    db_run(&store->db, "DELETE FROM checkpoint WHERE source = ?", db_int(source));
}

void sheaf_store_forget_harvests(sheaf_store *store, int64_t source)
{
    forget_walks(store, source);
    db_run(&store->db, "DELETE FROM harvest_list WHERE source = ?", db_int(source));
    db_run(&store->db, "DELETE FROM set_aside WHERE source = ?", db_int(source));
}

bool sheaf_store_checkpoint(sheaf_store *store, const sheaf_feed *feed, const char *request,
                            sheaf_checkpoint *checkpoint)
{
    *checkpoint = (sheaf_checkpoint){0};
    DB_EACH (
        row, &store->db,
        "SELECT id, token, began, head, live, pages, received, announced, constant_token, doubtful_end, nameless"
        " FROM checkpoint WHERE " OF_FEED " AND request = ?4",
        FEED_KEY(feed), db_text(request))
        *checkpoint =
            (sheaf_checkpoint){db_column(row, 0), db_column_text(row, 1, &store->now.arena),
                               db_column(row, 2), db_column(row, 3),
                               db_column(row, 4), db_column(row, 5),
                               db_column(row, 6), db_column(row, 7),
                               db_column(row, 8), db_column(row, 9),
                               db_column(row, 10)};
    return checkpoint->id != 0;
}

void sheaf_store_save_checkpoint(sheaf_store *store, const sheaf_feed *feed, const char *request,
                                 sheaf_checkpoint *checkpoint)
{
    const sheaf_checkpoint *c = checkpoint;
    if (!c->id)
        sheaf_store_drop_checkpoints(store, feed, request);
    db_run(&store->db,
           "REPLACE INTO checkpoint VALUES (?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?)",
           db_id(c->id), FEED_KEY(feed), db_text(request), db_text(c->token), db_id(c->began),
           db_int(c->head), db_int(c->live), db_int(c->pages), db_int(c->received),
           db_int(c->announced), db_int(c->has_constant_token), db_int(c->has_doubtful_end),
           db_int(c->has_nameless));
    checkpoint->id = sqlite3_last_insert_rowid(store->db.sqlite);
}

#define CHOSEN_CHECKPOINTS "FROM checkpoint WHERE " OF_FEED " AND request = coalesce(?4, request)"

void sheaf_store_drop_checkpoints(sheaf_store *store, const sheaf_feed *feed, const char *request)
{
    db_run(&store->db, "DELETE FROM seen WHERE checkpoint IN (SELECT id " CHOSEN_CHECKPOINTS ")",
           FEED_KEY(feed), db_text(request));
    db_run(&store->db, "DELETE " CHOSEN_CHECKPOINTS, FEED_KEY(feed), db_text(request));
}

void sheaf_store_note_seen(sheaf_store *store, int64_t checkpoint, int64_t item)
{
    db_run(&store->db, "INSERT OR IGNORE INTO seen VALUES (?, ?)", db_int(checkpoint),
           db_int(item));
}

bool sheaf_store_was_seen(sheaf_store *store, int64_t checkpoint, int64_t item)
{
    return db_number(&store->db, "SELECT 1 FROM seen WHERE checkpoint = ? AND item = ?",
                     db_int(checkpoint), db_int(item));
}

void store_forget_marks(sheaf_store *store, int64_t source)
{
    if (store->now.source_without_marks == source)
        return;
    store->now.source_without_marks = source;
    db_run(&store->db, "UPDATE harvest_list SET mark = NULL WHERE source = ?", db_int(source));
    forget_walks(store, source);
    db_run(
        &store->db,
        "UPDATE page SET validated_url = NULL, etag = NULL, last_modified = NULL WHERE crawl IN (SELECT id FROM crawl WHERE source = ?)",
        db_int(source));
}
