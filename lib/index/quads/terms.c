#include "index/quads/terms.h"

#include "rdf/mend.h"
#include "rdf/vocab.h"

/*
 * The first byte of a key. TAGGED and TYPED are followed by the language tag or datatype, and a
 * NUL. The term's text comes last.
 */
enum {
    IRI = '<',
    BLANK = '_',
    STRING = '"',
    TAGGED = '@',
    TYPED = '^'
};

/*
 * Append a language tag in its conventional case (RFC 5646, 2.1.1). A region is in capitals and a
 * script starts with a capital, except after a single-letter subtag.
 */
static void put_language(sheaf_buf *key, const char *language)
{
    sheaf_str rest = sheaf_str_of(language);
    bool is_after_singleton = false;
    for (sheaf_str part; sheaf_str_split(&rest, "-", &part);) {
        bool is_first = part.at == language;
        sheaf_buf_put(key, is_first ? "" : "-");
        for (size_t i = 0; i < part.size; i++) {
            char c = sheaf_lower(part.at[i]);
            bool is_capital = !is_first && !is_after_singleton && c >= 'a' &&
                              (part.size == 2 || (part.size == 4 && !i));
            sheaf_buf_char(key, (char)(is_capital ? c - 'a' + 'A' : c));
        }
        is_after_singleton |= part.size == 1;
    }
}

static void put_key(sheaf_term term, sheaf_buf *key)
{
    bool is_typed = term.datatype && !sheaf_equal(term.datatype, XSD "string");
    sheaf_buf_clear(key);
    sheaf_buf_char(key, (char)(term.kind == SHEAF_IRI     ? IRI
                               : term.kind == SHEAF_BLANK ? BLANK
                               : is_typed                 ? TYPED
                               : term.language            ? TAGGED
                                                          : STRING));
    if (is_typed)
        sheaf_buf_put(key, term.datatype);
    else if (term.language)
        put_language(key, term.language);
    if (is_typed || term.language)
        sheaf_buf_char(key, '\0');
    sheaf_buf_add(key, term.text);
}

void sheaf_index_term_key(sheaf_term term, sheaf_buf *key)
{
    if (sheaf_term_is_well_formed(&term)) {
        put_key(term, key);
        return;
    }
    sheaf_mender mender = {0};
    put_key(sheaf_mend_term(&mender, term), key);
    sheaf_arena_free(&mender.arena);
}

sheaf_term sheaf_index_term_from_key(sheaf_str key)
{
    char kind = *key.at;
    sheaf_term term = {.kind = kind == IRI     ? SHEAF_IRI
                               : kind == BLANK ? SHEAF_BLANK
                                               : SHEAF_LITERAL,
                       .text = sheaf_str_from(key, 1)};
    if (kind == TAGGED || kind == TYPED) {
        *(kind == TAGGED ? &term.language : &term.datatype) = term.text.at;
        term.text = sheaf_str_from(term.text, strnlen(term.text.at, term.text.size - 1) + 1);
    }
    return term;
}

uint32_t sheaf_index_term_hash(uint64_t seed, sheaf_str key)
{
    return (uint32_t)(sheaf_hash(seed, key) % INDEX_TERM_LIMIT);
}

uint64_t sheaf_index_term_seed(database *db)
{
    return (uint64_t)db_number(db, "SELECT seed FROM quad_basis");
}

int64_t sheaf_index_find_term(database *db, uint32_t hash, sheaf_str key)
{
    return db_number(
        db, "SELECT id FROM term_by_hash CROSS JOIN term USING (id) WHERE hash = ? AND key = ?",
        sheaf_db_int(hash), sheaf_db_blob(key));
}
