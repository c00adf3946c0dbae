#include "store/gathering/crawls.h"

#include "store/internal.h"

#define ROUND(r) sheaf_db_int((r)->id), sheaf_db_int((r)->round)

/* A page waits in the queue while its turn is not NULL. */
#define NEXT_TURN "(SELECT coalesce(max(turn), 0) + 1 FROM page WHERE crawl = ?1 AND turn NOT NULL)"

sheaf_round sheaf_store_round(sheaf_store *store, int64_t source, const char *start)
{
    sheaf_round round = {0};
    DB_EACH (row, &store->db, "SELECT id, round, running FROM crawl WHERE source = ? AND start = ?",
             sheaf_db_int(source), sheaf_db_text(start))
        round = (sheaf_round){sheaf_db_column(row, 0), source, sheaf_db_column(row, 1),
                              sheaf_db_column(row, 2)};
    return round;
}

sheaf_round sheaf_store_begin_round(sheaf_store *store, int64_t source, const char *start,
                                    const char *bounds)
{
    database *db = &store->db;
    db_run(db,
           "UPDATE page SET validated_url = NULL WHERE crawl ="
           " (SELECT id FROM crawl WHERE source = ? AND start = ? AND bounds <> ?)",
           sheaf_db_int(source), sheaf_db_text(start), sheaf_db_text(bounds));
    db_run(db,
           "INSERT INTO crawl VALUES (NULL, ?, ?, ?, 1, 1, NULL, NULL) ON CONFLICT DO UPDATE"
           " SET round = round + (NOT running OR bounds <> ?3), running = 1, bounds = ?3",
           sheaf_db_int(source), sheaf_db_text(start), sheaf_db_text(bounds));
    sheaf_round round = sheaf_store_round(store, source, start);
    db_run(db, "UPDATE page SET turn = NULL WHERE crawl = ?1 AND turn NOT NULL AND round < ?2",
           ROUND(&round));
    db_run(db, "UPDATE page SET turn = 0 WHERE crawl = ?1 AND round = ?2 AND state = ?3",
           ROUND(&round), sheaf_db_int(SHEAF_PAGE_FAILED));
    return round;
}

bool sheaf_store_has_bounds(sheaf_store *store, const sheaf_round *round, const char *bounds)
{
    return db_number(&store->db, "SELECT bounds = ? FROM crawl WHERE id = ?", sheaf_db_text(bounds),
                     sheaf_db_int(round->id));
}

void sheaf_store_end_round(sheaf_store *store, const sheaf_round *round)
{
    database *db = &store->db;
    db_run(
        db,
        "DELETE FROM given WHERE crawl = ?1 AND (round = 0 OR (SELECT state FROM page WHERE id = page) = ?2)"
        " AND (SELECT deleted FROM item WHERE id = item)",
        sheaf_db_int(round->id), sheaf_db_int(SHEAF_PAGE_GONE));
    db_run(db,
           "DELETE FROM set_aside WHERE source = ?3 AND format = '' AND identifier IN"
           " (SELECT url FROM page WHERE crawl = ?1 AND round < ?2)",
           ROUND(round), sheaf_db_int(round->source));
    db_run(db,
           "DELETE FROM lead WHERE page IN (SELECT id FROM page WHERE crawl = ?1 AND round < ?2)",
           ROUND(round));
    db_run(db, "DELETE FROM page WHERE crawl = ?1 AND round < ?2", ROUND(round));
    db_run(db, "UPDATE crawl SET running = 0 WHERE id = ?", sheaf_db_int(round->id));
}

int64_t sheaf_store_add_crawl(sheaf_store *store, int64_t source, const char *start,
                              const char *bounds)
{
    db_run(&store->db, "INSERT OR IGNORE INTO crawl VALUES (NULL, ?, ?, ?, 0, 0, NULL, NULL)",
           sheaf_db_int(source), sheaf_db_text(start), sheaf_db_text(bounds));
    return sheaf_store_round(store, source, start).id;
}

void sheaf_store_note_crawl(sheaf_store *store, int64_t crawl, sheaf_crawl_outcome outcome)
{
    db_run(&store->db, "UPDATE crawl SET last_run = ?, last_error = ? WHERE id = ?",
           sheaf_db_int(outcome.time), sheaf_db_text(outcome.error), sheaf_db_int(crawl));
}

sheaf_crawl_outcome sheaf_store_last_crawl(sheaf_store *store, int64_t source, sheaf_arena *arena)
{
    sheaf_crawl_outcome last = {0};
    DB_EACH (row, &store->db,
             "SELECT last_run, last_error FROM crawl WHERE source = ? ORDER BY last_run",
             sheaf_db_int(source)) {
        const char *error = sheaf_db_column_text(row, 1, arena);
        last = (sheaf_crawl_outcome){sheaf_db_column(row, 0), error ? error : last.error};
    }
    return last;
}

int64_t sheaf_store_reach_page(sheaf_store *store, const sheaf_round *round, int64_t from,
                               const sheaf_lead *lead)
{
    int64_t id = db_number(
        &store->db,
        "INSERT INTO page (crawl, round, url, kind, aggregation, state, turn)"
        " VALUES (?1, ?2, ?3, ?4, ?5, ?6, " NEXT_TURN ") ON CONFLICT DO UPDATE SET round = ?2,"
        " turn = iif(round < ?2 OR (state = ?7 AND ?4 < kind), excluded.turn, turn),"
        " kind = iif(round < ?2 AND NOT EXISTS (SELECT 1 FROM given WHERE page = page.id), ?4, min(kind, ?4)),"
        " aggregation = iif(round < ?2 OR aggregation IS ?5, ?5, NULL) RETURNING id",
        ROUND(round), sheaf_db_text(lead->url), sheaf_db_int(lead->kind),
        sheaf_db_text(lead->aggregation), sheaf_db_int(SHEAF_PAGE_UNSEEN),
        sheaf_db_int(SHEAF_PAGE_FILE));
    if (from)
        db_run(&store->db, "INSERT OR IGNORE INTO lead VALUES (?, ?)", sheaf_db_int(from),
               sheaf_db_int(id));
    return id;
}

void sheaf_store_follow_old_leads(sheaf_store *store, const sheaf_round *round, int64_t page)
{
    db_run(&store->db,
           "UPDATE page SET round = ?2, turn = ?4 WHERE round < ?2 AND +crawl = ?1"
           " AND id IN (SELECT target FROM lead WHERE page = ?3)",
           ROUND(round), sheaf_db_int(page),
           sheaf_db_int(db_number(&store->db, "SELECT " NEXT_TURN, sheaf_db_int(round->id))));
}

void sheaf_store_drop_leads(sheaf_store *store, int64_t page)
{
    db_run(&store->db, "DELETE FROM lead WHERE page = ?", sheaf_db_int(page));
}

bool sheaf_store_queue_orphans(sheaf_store *store, const sheaf_round *round)
{
    db_run(&store->db,
           "UPDATE page SET round = ?2, turn = 0, aggregation = NULL WHERE round < ?2"
           " AND id IN (SELECT page FROM given WHERE crawl = ?1)",
           ROUND(round));
    return !store->db.failure.message && sqlite3_changes(store->db.sqlite) > 0;
}

/*
 * An item that was deleted here by hand comes back with the next crawl, so its page must be read.
 */
#define SELECT_PAGE                                                                                         \
    "SELECT id, url, kind, aggregation, state, iif(EXISTS (SELECT 1 FROM given JOIN item ON item.id = item" \
    " WHERE page = page.id AND deleted), NULL, validated_url), etag, last_modified FROM page WHERE crawl = ? AND "

static sheaf_page page_of(db_row *row, sheaf_arena *arena)
{
    return (sheaf_page){sheaf_db_column(row, 0),
                        {sheaf_db_column_text(row, 1, arena),
                         (sheaf_lead_kind)sheaf_db_column(row, 2),
                         sheaf_db_column_text(row, 3, arena)},
                        (sheaf_page_state)sheaf_db_column(row, 4),
                        sheaf_db_column_text(row, 5, arena),
                        sheaf_db_column_text(row, 6, arena),
                        sheaf_db_column_text(row, 7, arena)};
}

size_t sheaf_store_queued_pages(sheaf_store *store, const sheaf_round *round, sheaf_page *pages,
                                size_t most, sheaf_arena *arena)
{
    size_t count = 0;
    DB_EACH (row, &store->db, SELECT_PAGE "turn NOT NULL ORDER BY turn, id LIMIT ?",
             sheaf_db_int(round->id), sheaf_db_int((int64_t)most))
        pages[count++] = page_of(row, arena);
    return count;
}

bool sheaf_store_page_at(sheaf_store *store, const sheaf_round *round, const char *url,
                         sheaf_arena *arena, sheaf_page *page)
{
    db_row *row =
        db_select(&store->db, SELECT_PAGE "url = ?", sheaf_db_int(round->id), sheaf_db_text(url));
    if (row)
        *page = page_of(row, arena);
    sheaf_db_done(row);
    return row != NULL;
}

int64_t sheaf_store_count_queued(sheaf_store *store, const sheaf_round *round)
{
    return db_number(&store->db, "SELECT count(*) FROM page WHERE crawl = ? AND turn NOT NULL",
                     sheaf_db_int(round->id));
}

void sheaf_store_page_done(sheaf_store *store, const sheaf_page *page)
{
    db_run(
        &store->db,
        "UPDATE page SET state = ?, validated_url = ?, etag = ?, last_modified = ?, turn = iif(? AND kind < ?, 0, NULL) WHERE id = ?",
        sheaf_db_int(page->state), sheaf_db_text(page->validated_url), sheaf_db_text(page->etag),
        sheaf_db_text(page->last_modified), sheaf_db_int(page->state == SHEAF_PAGE_FILE),
        sheaf_db_int(page->lead.kind), sheaf_db_int(page->id));
}

void sheaf_store_page_gives(sheaf_store *store, const sheaf_round *round, int64_t page,
                            int64_t item)
{
    /* Have the page that loses the item read afresh, in case this page goes. */
    db_run(
        &store->db,
        "UPDATE page SET validated_url = NULL WHERE id <> ?2 AND id = (SELECT page FROM given WHERE crawl = ?1 AND item = ?3)",
        sheaf_db_int(round->id), sheaf_db_int(page), sheaf_db_int(item));
    db_run(&store->db, "REPLACE INTO given VALUES (?1, ?3, ?4, ?2)", ROUND(round),
           sheaf_db_int(item), sheaf_db_int(page));
}

int64_t sheaf_store_page_that_gave(sheaf_store *store, const sheaf_round *round,
                                   const char *aggregation)
{
    return db_number(&store->db,
                     "SELECT page FROM item CROSS JOIN given ON crawl = ?1 AND item = item.id"
                     " WHERE aggregation = ?3 AND round = ?2",
                     ROUND(round), sheaf_db_text(aggregation));
}

int64_t sheaf_store_page_gives_again(sheaf_store *store, const sheaf_round *round, int64_t page)
{
    db_run(&store->db, "UPDATE given SET round = ? WHERE page = ? AND round > 0",
           sheaf_db_int(round->round), sheaf_db_int(page));
    return sqlite3_changes(store->db.sqlite);
}

void sheaf_store_page_gives_no_more(sheaf_store *store, const sheaf_round *round, int64_t page)
{
    db_run(&store->db, "UPDATE given SET round = 0 WHERE page = ? AND round < ?",
           sheaf_db_int(page), sheaf_db_int(round->round));
}

void sheaf_store_silent_pages(sheaf_store *store, const sheaf_round *round, sheaf_table *urls)
{
    DB_EACH (row, &store->db,
             "SELECT url FROM given JOIN page ON page.id = given.page"
             " WHERE given.crawl = ?1 AND given.round BETWEEN 1 AND ?2 - 1 AND state = ?3",
             ROUND(round), sheaf_db_int(SHEAF_PAGE_FINE))
        sheaf_table_add(urls, sheaf_db_column_bytes(row, 0), NULL);
}

int64_t sheaf_store_count_given(sheaf_store *store, const sheaf_round *round, int64_t page)
{
    return page ? db_number(&store->db, "SELECT count(*) FROM given WHERE page = ?",
                            sheaf_db_int(page))
                : db_number(&store->db, "SELECT count(*) FROM given WHERE crawl = ?",
                            sheaf_db_int(round->id));
}

sheaf_ids sheaf_store_items_of_gone_pages(sheaf_store *store, const sheaf_round *round)
{
    return sheaf_store_collect_ids(
        store,
        db_select(&store->db,
                  "SELECT item FROM given JOIN page ON page.id = given.page"
                  " WHERE given.crawl = ? AND (state = ? OR given.round = 0)",
                  sheaf_db_int(round->id), sheaf_db_int(SHEAF_PAGE_GONE)),
        &store->now->arena);
}

void sheaf_store_forget_crawls(sheaf_store *store, int64_t source)
{
#define OF_SOURCE "crawl IN (SELECT id FROM crawl WHERE source = ?1)"
    static const char *const steps[] = {
        "DELETE FROM lead WHERE page IN (SELECT id FROM page WHERE " OF_SOURCE ")",
        "DELETE FROM given WHERE " OF_SOURCE,
        "DELETE FROM page WHERE " OF_SOURCE,
        "DELETE FROM crawl WHERE source = ?1",
    };
    for (size_t i = 0; i < SHEAF_COUNT(steps); i++)
        db_run(&store->db, steps[i], sheaf_db_int(source));
}
