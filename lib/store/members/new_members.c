/* Writing the rows of new members, many at a time. */
#include "store/internal.h"

#include <zlib.h>

enum {
    RUN_BITS = 20,
    HASH_BITS = 32,
    DIGIT_BITS = 11
};

int64_t sheaf_store_hash_of(const sheaf_member *member)
{
    if (!member->iri)
        return (uint32_t)sheaf_member_item(member);
    return (int64_t)crc32_z(0, (const Bytef *)member->iri, strlen(member->iri));
}

/* Sort by hash. A radix sort leaves equal hashes in the order of their numbers. */
static void sort_by_hash(sheaf_numbers *entries)
{
    sheaf_numbers sorted = {0};
    sheaf_vec_zeroed(&sorted, entries->count);
    for (int shift = RUN_BITS; shift < RUN_BITS + HASH_BITS; shift += DIGIT_BITS) {
        size_t starts[(1 << DIGIT_BITS) + 1] = {0};
        for (size_t i = 0; i < entries->count; i++)
            starts[1 + (entries->at[i] >> shift) % (1 << DIGIT_BITS)]++;
        for (size_t digit = 1; digit < SHEAF_COUNT(starts); digit++)
            starts[digit] += starts[digit - 1];
        for (size_t i = 0; i < entries->count; i++)
            sorted.at[starts[(entries->at[i] >> shift) % (1 << DIGIT_BITS)]++] = entries->at[i];
        sheaf_numbers spare = *entries;
        *entries = sorted;
        sorted = spare;
    }
    sheaf_vec_free(&sorted);
}

static void write_holdings(new_members *rows)
{
#define INTO_HOLDING "INSERT INTO holding (run, item, hash, number) VALUES "
#define HOLDING "(?1, ?2, ?, ?)"
    if (rows->holdings.count >= DB_ROWS_AT_ONCE)
        sort_by_hash(&rows->holdings);
    db_value values[2 + 2 * DB_ROWS_AT_ONCE + 1];
    values[0] = sheaf_db_int(rows->run);
    values[1] = sheaf_db_int(rows->item);
    for (size_t done = 0; done < rows->holdings.count;) {
        size_t row_count = rows->holdings.count - done < DB_ROWS_AT_ONCE ? 1 : DB_ROWS_AT_ONCE;
        db_value *value = values + 2;
        for (size_t end = done + row_count; done < end; done++) {
            *value++ = sheaf_db_int(rows->holdings.at[done] >> RUN_BITS);
            *value++ =
                sheaf_db_int(rows->run << RUN_BITS | rows->holdings.at[done] % (1 << RUN_BITS));
        }
        *value = (db_value){0};
        sheaf_db_done(sheaf_db_start(
            rows->db, row_count == 1 ? INTO_HOLDING HOLDING : INTO_HOLDING DB_MANY(HOLDING),
            values));
    }
    rows->holdings.count = 0;
}

static void write_member(const new_members *rows, const sheaf_member *member)
{
    db_run(rows->db, "INSERT INTO member VALUES (?, ?, ?, NULL, ?, ?, ?, ?, ?, ?)",
           sheaf_db_int(rows->item), sheaf_db_int(member->number), sheaf_db_int(rows->block),
           sheaf_db_id(member->child), sheaf_db_id(member->link), sheaf_db_text(member->iri),
           sheaf_db_text(member->proxy_iri), sheaf_db_text(member->title),
           sheaf_db_text(member->contributor));
}

static void write_waiting(new_members *rows)
{
    if (rows->waiting.count == DB_ROWS_AT_ONCE) {
        db_value values[2 + 3 * DB_ROWS_AT_ONCE + 1];
        db_value *value = values;
        *value++ = sheaf_db_int(rows->item);
        *value++ = sheaf_db_int(rows->block);
        for (const sheaf_member *member = rows->waiting.at;
             member < rows->waiting.at + DB_ROWS_AT_ONCE; member++) {
            *value++ = sheaf_db_int(member->number);
            *value++ = sheaf_db_text(member->iri);
            *value++ = sheaf_db_text(member->contributor);
        }
        *value = (db_value){0};
        sheaf_db_done(sheaf_db_start(
            rows->db,
            "INSERT INTO member (item, block, number, iri, contributor) VALUES " DB_MANY(
                "(?1, ?2, ?, ?, ?)"),
            values));
    } else {
        for (size_t i = 0; i < rows->waiting.count; i++)
            write_member(rows, &rows->waiting.at[i]);
    }
    rows->waiting.count = 0;
    sheaf_arena_clear(&rows->arena);
}

void sheaf_new_members_add(new_members *rows, int64_t block, const sheaf_member *member)
{
    if (block != rows->block || rows->waiting.count == DB_ROWS_AT_ONCE)
        write_waiting(rows);
    rows->block = block;
    if (member->iri && !member->proxy_iri && !member->title)
        sheaf_vec_push(
            &rows->waiting,
            (sheaf_member){.number = member->number,
                           .iri = sheaf_arena_text(&rows->arena, member->iri),
                           .contributor = sheaf_arena_text(&rows->arena, member->contributor)});
    else
        write_member(rows, member);

    if (member->number >> RUN_BITS != rows->run)
        write_holdings(rows);
    rows->run = member->number >> RUN_BITS;
    sheaf_vec_push(&rows->holdings,
                   sheaf_store_hash_of(member) << RUN_BITS | member->number % (1 << RUN_BITS));
}

void sheaf_new_members_finish(new_members *rows)
{
    write_waiting(rows);
    write_holdings(rows);
    sheaf_vec_free(&rows->waiting);
    sheaf_vec_free(&rows->holdings);
    sheaf_arena_free(&rows->arena);
}
