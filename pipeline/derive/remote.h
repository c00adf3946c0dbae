/*
 * Mapping and enriching on another machine. The machine with the store sends a "question", which
 * holds everything that one item's derived records depend on. The other machine sends back an
 * "answer", which holds those records and is looked up by the SHA-256 digest of the question. So an
 * answer to an outdated or wrongly guessed question is never found, and the item is then derived
 * locally as usual.
 */
#ifndef SHEAF_PIPELINE_DERIVE_REMOTE_H
#define SHEAF_PIPELINE_DERIVE_REMOTE_H

#include "base/wire.h"
#include "oai/reader.h"
#include "pipeline/derive/derive.h"

/*
 * Write questions for as many of `items` as fit in one message. `changed` is as for sheaf_derive().
 * This needs a read transaction.
 */
void sheaf_derive_ask(sheaf_deriver *deriver, sheaf_ids items, int64_t changed, sheaf_wire *out);

/*
 * Write the recipes and settings with which a worker can guess the questions for records that
 * `source` has not sent yet. This needs a read transaction.
 */
void sheaf_derive_brief(sheaf_deriver *deriver, const char *source, sheaf_wire *out);

/*
 * The state of a machine that answers questions. It starts zeroed, and keeps its compiled
 * stylesheets for as long as the recipes stay the same.
 */
typedef struct {
    struct sheaf_mapper_state *state;
} sheaf_mapper;

/* Read the questions that sheaf_derive_ask() wrote from `in`, and write the answers to `out`. */
void sheaf_mapper_answer(sheaf_mapper *mapper, sheaf_wire *in, sheaf_wire *out);

/* Read the recipes and settings that sheaf_derive_brief() wrote. */
void sheaf_mapper_take_brief(sheaf_mapper *mapper, sheaf_wire *in);

/*
 * Guess the question for a record that is not stored yet, and write its answer to `out`. The guess
 * is that the item has no other record and is in no set. Call sheaf_mapper_take_brief() first.
 */
void sheaf_mapper_answer_ahead(sheaf_mapper *mapper, const char *prefix,
                               const sheaf_oai_record *record, sheaf_wire *out);

void sheaf_mapper_free(sheaf_mapper *mapper);

/* Answers from other machines, by digest. It starts zeroed. */
typedef struct {
    sheaf_table digests;
    SHEAF_VEC(sheaf_str) answers;
} sheaf_remote_answers;

/* Read all the answers left in `in`. Their bytes are borrowed, and must outlive `answers`. */
void sheaf_remote_answers_read(sheaf_remote_answers *answers, sheaf_wire *in);

/* Return a copy in `arena` of the answer with this digest, or an empty string if there is none. */
sheaf_str sheaf_remote_answers_find(const sheaf_remote_answers *answers, sheaf_str digest,
                                    sheaf_arena *arena);
void sheaf_remote_answers_free(sheaf_remote_answers *answers);

#endif
