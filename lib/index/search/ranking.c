/*
 * Functions that FTS5 calls on each match, to rank it and to choose the column for its snippet. The
 * built-in bm25() would count the documents of every filter, which gets slower as the store grows.
 * The built-in snippet(), left to choose, might quote the facet column.
 */
#include "index/internal.h"

#include <math.h>
#include <stdlib.h>

/* Counting the documents that contain a word stops at this number. */
enum {
    MOST_COUNTED = 20000
};

/* BM25's usual constants. */
#define SATURATION 1.2
#define LENGTH_EFFECT 0.75

/* The statistics that all matches of one query share. */
typedef struct {
    double documents, mean_size;
    int phrase_count;
    double rarity[]; /* each phrase's inverse document frequency; 0 until it is needed */
} statistics;

static double weight_of(int column)
{
    switch (column - 1) {
    case SHEAF_FIELD_TITLE:
        return 5;
    case SHEAF_FIELD_CREATOR:
    case SHEAF_FIELD_SUBJECT:
        return 2;
    default:
        return column != FACET_COLUMN;
    }
}

static statistics *statistics_of(const Fts5ExtensionApi *api, Fts5Context *match)
{
    statistics *s = api->xGetAuxdata(match, 0);
    if (s)
        return s;
    sqlite3_int64 documents = 0;
    sqlite3_int64 tokens = 0;
    int count = api->xPhraseCount(match);
    if (api->xRowCount(match, &documents) || api->xColumnTotalSize(match, -1, &tokens))
        return NULL;
    s = sheaf_alloc(sizeof *s + (size_t)count * sizeof *s->rarity);
    s->documents = (double)documents;
    s->mean_size = (double)tokens / (double)documents;
    s->phrase_count = count;
    return api->xSetAuxdata(match, s, free) ? NULL : s;
}

static int count_document(const Fts5ExtensionApi *api, Fts5Context *match, void *count)
{
    (void)api, (void)match;
    return ++*(int *)count < MOST_COUNTED ? SQLITE_OK : SQLITE_DONE;
}

/* Add a match's BM25 score to `*score`. Returns an SQLite result code. */
static int add_bm25_score(const Fts5ExtensionApi *api, Fts5Context *match, statistics *s,
                          double *score)
{
    int size = 0;
    int result = api->xColumnSize(match, -1, &size);
    double damping = SATURATION * (1 - LENGTH_EFFECT + LENGTH_EFFECT * size / s->mean_size);
    for (int i = 0; i < s->phrase_count && !result; i++) {
        Fts5PhraseIter places;
        int column;
        int offset;
        double found = 0;
        result = api->xPhraseFirst(match, i, &places, &column, &offset);
        for (; !result && column >= 0; api->xPhraseNext(match, &places, &column, &offset))
            found += weight_of(column);
        if (!result && found > 0 && s->rarity[i] <= 0) {
            int count = 0;
            result = api->xQueryPhrase(match, i, &count, count_document);
            s->rarity[i] = log(1 + (s->documents - count + 0.5) / (count + 0.5));
        }
        *score += s->rarity[i] * found * (SATURATION + 1) / (found + damping);
    }
    return result;
}

static void relevance(const Fts5ExtensionApi *api, Fts5Context *match, sqlite3_context *call,
                      int count, sqlite3_value **arguments)
{
    (void)count, (void)arguments;
    double score = 0;
    statistics *s = statistics_of(api, match);
    int result = s ? add_bm25_score(api, match, s, &score) : SQLITE_CORRUPT_VTAB;
    if (result)
        sqlite3_result_error_code(call, result);
    else
        sqlite3_result_double(call, score);
}

/*
 * Give SQL the text column that has the most of the query's phrases, or 0 if none has any. In a
 * tie, the description wins, and otherwise the first column.
 */
static void best_column(const Fts5ExtensionApi *api, Fts5Context *match, sqlite3_context *call,
                        int count, sqlite3_value **arguments)
{
    (void)count, (void)arguments;
    int words[1 + TEXT_COLUMNS] = {0};
    for (int i = 0; i < api->xPhraseCount(match); i++) {
        Fts5PhraseIter places;
        int column = -1;
        api->xPhraseFirstColumn(match, i, &places, &column);
        for (; column >= 0 && column <= TEXT_COLUMNS;
             api->xPhraseNextColumn(match, &places, &column))
            words[column] += column != FACET_COLUMN;
    }
    int best = 1 + SHEAF_FIELD_DESCRIPTION;
    for (int column = 1; column <= TEXT_COLUMNS; column++)
        if (words[column] > words[best])
            best = column;
    sqlite3_result_int(call, words[best] ? best : 0);
}

void sheaf_index_add_functions(database *db, fts5_api *fts)
{
    if (fts->xCreateFunction(fts, "relevance", NULL, relevance, NULL) ||
        fts->xCreateFunction(fts, "best_column", NULL, best_column, NULL))
        sheaf_db_fail(db, NULL);
}
