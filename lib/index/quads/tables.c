/*
 * Writing the rows of the quad index. If a triple is in several graphs, its predicate is negated in
 * all but one of its rows in spo and pos. So a query on the default graph finds the triple once,
 * and never has to read past the duplicates.
 */
#include "index/quads/quads.h"

/* A flag in a buffered quad's predicate, which is then stored negated. */
#define REPEATED UINT32_C(0x80000000)

enum {
    DIGIT_BITS = 11
};

void sheaf_quads_sort(quad_list *quads, const int *places)
{
    quad_list sorted = {0};
    sheaf_vec_zeroed(&sorted, quads->count);
    for (; *places >= 0 && quads->count; places++) {
        uint32_t differing = 0;
        for (size_t i = 0; i < quads->count; i++)
            differing |= quads->at[i].at[*places] ^ quads->at[0].at[*places];
        for (int shift = 0; shift < 32 && differing >> shift; shift += DIGIT_BITS) {
            size_t starts[(1 << DIGIT_BITS) + 1] = {0};
            for (size_t i = 0; i < quads->count; i++)
                starts[1 + (quads->at[i].at[*places] >> shift) % (1 << DIGIT_BITS)]++;
            for (size_t digit = 1; digit < SHEAF_COUNT(starts); digit++)
                starts[digit] += starts[digit - 1];
            for (size_t i = 0; i < quads->count; i++)
                sorted.at[starts[(quads->at[i].at[*places] >> shift) % (1 << DIGIT_BITS)]++] =
                    quads->at[i];
            quad_list spare = *quads;
            *quads = sorted;
            sorted = spare;
        }
    }
    sheaf_vec_free(&sorted);
}

/* Rows waiting to be inserted by one statement. Initialise it with BULK(). */
typedef struct {
    database *db;
    const char *one, *many;
    size_t width;

    size_t count;
    db_value values[DB_ROWS_AT_ONCE * QUAD_PLACES + 1];
} bulk_insert;

#define BULK(db_, table, row, width_)                                                              \
    {                                                                                              \
        .db = (db_), .one = "INSERT INTO " table " VALUES " row,                                   \
        .many = "INSERT INTO " table " VALUES " DB_MANY(row), .width = (width_)                    \
    }

static void bulk_add(bulk_insert *rows, db_value value)
{
    rows->values[rows->count++] = value;
    if (rows->count < DB_ROWS_AT_ONCE * rows->width)
        return;
    rows->values[rows->count] = (db_value){0};
    sheaf_db_done(sheaf_db_start(rows->db, rows->many, rows->values));
    rows->count = 0;
}

static void bulk_end(bulk_insert *rows)
{
    for (size_t at = 0; at < rows->count; at += rows->width) {
        db_value row[QUAD_PLACES + 1] = {{0}};
        memcpy(row, rows->values + at, rows->width * sizeof *row);
        sheaf_db_done(sheaf_db_start(rows->db, rows->one, row));
    }
}

/*
 * Hash the buffer's terms, and sort them by hash. To reuse the quad sort, each entry is a quad that
 * holds the hash in at[0] and the term's number in the buffer in at[1].
 */
static void list_hashes(const quad_buffer *b, quad_list *hashes)
{
    uint64_t seed = sheaf_index_term_seed(b->db);
    for (uint32_t number = 1; number <= sheaf_table_count(&b->terms); number++)
        sheaf_vec_push(
            hashes,
            (quad){{sheaf_index_term_hash(seed, sheaf_table_key(&b->terms, number)), number}});
    sheaf_quads_sort(hashes, (const int[]){0, -1});
}

void sheaf_quads_number_terms(quad_buffer *buffer)
{
    database *db = buffer->db;
    int64_t last = db_number(db, "SELECT max(id) FROM term");
    if (last + sheaf_table_count(&buffer->terms) >= INDEX_TERM_LIMIT)
        sheaf_db_fail(db, "the index is past the limit of 2,147,483,647 terms");
    buffer->first_new = (uint32_t)last + 1;
    quad_list hashes = {0};
    SHEAF_VEC(uint32_t) ids = {0};
    list_hashes(buffer, &hashes);
    sheaf_vec_zeroed(&ids, hashes.count + 1);
    for (const quad *q = hashes.at; last && q < hashes.at + hashes.count; q++)
        ids.at[q->at[1]] = (uint32_t)sheaf_index_find_term(
            db, q->at[0], sheaf_table_key(&buffer->terms, q->at[1]));

    /* Number new terms in order of arrival, so that the rows of related terms lie together. */
    bulk_insert terms = BULK(db, "term", "(NULL, ?)", 1);
    for (uint32_t number = 1; number < ids.count; number++) {
        if (!ids.at[number]) {
            ids.at[number] = (uint32_t)++last;
            bulk_add(&terms, sheaf_db_blob(sheaf_table_key(&buffer->terms, number)));
        }
    }
    bulk_end(&terms);
    bulk_insert by_hash = BULK(db, "term_by_hash", "(?, ?)", 2);
    for (const quad *q = hashes.at; q < hashes.at + hashes.count; q++) {
        if (ids.at[q->at[1]] >= buffer->first_new) {
            bulk_add(&by_hash, sheaf_db_int(q->at[0]));
            bulk_add(&by_hash, sheaf_db_int(ids.at[q->at[1]]));
        }
    }
    bulk_end(&by_hash);

    for (size_t i = 0; i < buffer->quads.count; i++)
        for (int place = 0; place < QUAD_PLACES; place++)
            buffer->quads.at[i].at[place] = ids.at[buffer->quads.at[i].at[place]];
    for (size_t i = 0; i < buffer->graphs.count; i++)
        buffer->graphs.at[i].name = ids.at[buffer->graphs.at[i].name];
    sheaf_table_free(&buffer->terms);
    sheaf_vec_free(&hashes);
    sheaf_vec_free(&ids);
}

static bool has_old_terms(const quad_buffer *b, const quad *q)
{
    return q->at[S] < b->first_new && q->at[P] < b->first_new && q->at[O] < b->first_new;
}

static void write_rows(bulk_insert rows, const quad_list *quads,
                       const int places[static QUAD_PLACES])
{
    for (const quad *q = quads->at; q < quads->at + quads->count; q++) {
        for (int i = 0; i < QUAD_PLACES; i++) {
            uint32_t id = q->at[places[i]];
            bulk_add(&rows, sheaf_db_int(id & REPEATED ? -(int64_t)(id ^ REPEATED) : id));
        }
    }
    bulk_end(&rows);
}

/* Drop the buffered quads that are duplicates, or that the index already has. */
static void drop_known_quads(quad_buffer *b)
{
    size_t kept = 0;
    quad previous = {{0}};
    for (size_t i = 0; i < b->quads.count; i++) {
        quad q = b->quads.at[i];
        bool is_known =
            memcmp(&q, &previous, sizeof q) == 0 ||
            (q.at[G] < b->first_new && has_old_terms(b, &q) &&
             db_number(b->db, "SELECT 1 FROM gspo WHERE g = ? AND s = ? AND p = ? AND o = ?",
                       sheaf_db_int(q.at[G]), sheaf_db_int(q.at[S]), sheaf_db_int(q.at[P]),
                       sheaf_db_int(q.at[O])));
        if (!is_known)
            b->quads.at[kept++] = q;
        previous = q;
    }
    b->quads.count = kept;
}

/*
 * Set REPEATED on every quad whose triple is already in another graph. The quads must be sorted by
 * subject, predicate and object.
 */
static void flag_repeated_triples(quad_buffer *b)
{
    quad previous = {{0}};
    for (quad *q = b->quads.at; q < b->quads.at + b->quads.count; q++) {
        bool is_repeated =
            memcmp(&q->at[S], &previous.at[S], sizeof q->at - sizeof *q->at) == 0 ||
            (has_old_terms(b, q) &&
             db_number(b->db, "SELECT 1 FROM spo WHERE s = ? AND p = ? AND o = ?",
                       sheaf_db_int(q->at[S]), sheaf_db_int(q->at[P]), sheaf_db_int(q->at[O])));
        previous = *q;
        q->at[P] |= is_repeated ? REPEATED : 0;
    }
}

/*
 * Update the statistics in the table `predicate` for the subjects (S) or objects (O). The quads
 * must be sorted by predicate, and then by `place`. The number of distinct values is a lower bound,
 * because a term that was already in the index may have been counted before.
 */
static void count_values(const quad_buffer *b, int place)
{
#define COUNTING(column)                                                                           \
    "INSERT INTO predicate (p, " column                                                            \
    ", triples, quads) VALUES (?1, ?2, ?4, ?5) ON CONFLICT DO UPDATE SET " column " = max(" column \
    " + ?3, ?2), triples = triples + ?4, quads = quads + ?5"
    const quad *end = b->quads.at + b->quads.count;
    for (const quad *first = b->quads.at, *q = first; first < end; first = q) {
        int64_t distinct = 0;
        int64_t new = 0;
        for (; q < end && q->at[P] == first->at[P]; q++) {
            bool differs = q == first || q->at[place] != q[-1].at[place];
            distinct += differs;
            new += differs && q->at[place] >= b->first_new;
        }
        bool is_first = !(first->at[P] & REPEATED);
        int64_t quads = place == O ? q - first : 0;
        db_run(b->db, place == S ? COUNTING("subjects") : COUNTING("objects"),
               sheaf_db_int(first->at[P] & ~REPEATED), sheaf_db_int(distinct * is_first),
               sheaf_db_int(new *is_first), sheaf_db_int(quads * is_first), sheaf_db_int(quads));
    }
}

void sheaf_quads_add(quad_buffer *buffer)
{
    quad_list *quads = &buffer->quads;
    drop_known_quads(buffer);
    write_rows((bulk_insert)BULK(buffer->db, "gspo", "(?, ?, ?, ?)", QUAD_PLACES), quads,
               (const int[]){G, S, P, O});
    sheaf_quads_sort(quads, (const int[]){O, P, S, -1});
    flag_repeated_triples(buffer);
    write_rows((bulk_insert)BULK(buffer->db, "spo", "(?, ?, ?, ?)", QUAD_PLACES), quads,
               (const int[]){S, P, O, G});
    sheaf_quads_sort(quads, (const int[]){P, -1});
    count_values(buffer, S);
    sheaf_quads_sort(quads, (const int[]){O, P, -1});
    count_values(buffer, O);
    write_rows((bulk_insert)BULK(buffer->db, "pos", "(?, ?, ?, ?)", QUAD_PLACES), quads,
               (const int[]){P, O, S, G});
}

#define WHERE_QUAD " WHERE g = ?1 AND s = ?2 AND p = ?3 AND o = ?4"

/* Run SQL on one quad, with its predicate multiplied by `sign`. Tell whether a row changed. */
static bool change_row(database *db, const char *sql, quad q, int sign)
{
    db_run(db, sql, sheaf_db_int(q.at[G]), sheaf_db_int(q.at[S]),
           sheaf_db_int(sign * (int64_t)q.at[P]), sheaf_db_int(q.at[O]));
    return !db->failure.message && sqlite3_changes(db->sqlite);
}

void sheaf_quads_remove(database *db, quad gone)
{
    if (!change_row(db, "DELETE FROM gspo" WHERE_QUAD, gone, 1))
        return;
    bool was_first = change_row(db, "DELETE FROM spo" WHERE_QUAD, gone, 1);
    if (!was_first)
        change_row(db, "DELETE FROM spo" WHERE_QUAD, gone, -1);
    change_row(db, "DELETE FROM pos" WHERE_QUAD, gone, was_first ? 1 : -1);
    /* If the row with the positive predicate is gone, another graph's row must become positive. */
    quad heir = gone;
    heir.at[G] = !was_first
                     ? 0
                     : (uint32_t)db_number(db, "SELECT g FROM spo WHERE s = ? AND p = -? AND o = ?",
                                           sheaf_db_int(gone.at[S]), sheaf_db_int(gone.at[P]),
                                           sheaf_db_int(gone.at[O]));
    if (heir.at[G]) {
        change_row(db, "UPDATE spo SET p = -p" WHERE_QUAD, heir, -1);
        change_row(db, "UPDATE pos SET p = -p" WHERE_QUAD, heir, -1);
    }
    db_run(db, "UPDATE predicate SET quads = quads - 1, triples = triples - ? WHERE p = ?",
           sheaf_db_int(was_first && !heir.at[G]), sheaf_db_int(gone.at[P]));
}
