/*
 * Mapping and enriching on another machine. A question holds all that an item's derived records
 * depend on, and its answer is filed under the question's SHA-256. So an answer that is late, or
 * rests on a wrong guess, is never found, and the item is derived at home as usual.
 */
#ifndef SHEAF_PIPELINE_DERIVE_REMOTE_H
#define SHEAF_PIPELINE_DERIVE_REMOTE_H

#include "base/wire.h"
#include "oai/reader.h"
#include "pipeline/derive/derive.h"

/* Each of these needs a snapshot. The first asks about as many of the items as fit in a message. */
void sheaf_derive_ask(sheaf_deriver *deriver, sheaf_ids items, int64_t changed, sheaf_wire *out);

/* Writes what it takes to guess the questions about records that a source has yet to send. */
void sheaf_derive_brief(sheaf_deriver *deriver, const char *source, sheaf_wire *out);

/* Starts zeroed, and keeps its compiled stylesheets for as long as the recipes are the same. */
typedef struct {
    struct sheaf_mapper_state *state;
} sheaf_mapper;

/* Answers what sheaf_derive_ask() wrote. */
void sheaf_mapper_answer(sheaf_mapper *mapper, sheaf_wire *in, sheaf_wire *out);

/* Reads what sheaf_derive_brief() wrote. */
void sheaf_mapper_take_brief(sheaf_mapper *mapper, sheaf_wire *in);

/* After that: answers for a record, as if it were its item's only one, and in no set. */
void sheaf_mapper_answer_ahead(sheaf_mapper *mapper, const char *prefix,
                               const sheaf_oai_record *record, sheaf_wire *out);

void sheaf_mapper_free(sheaf_mapper *mapper);

/* Answers that have come. Starts zeroed, and borrows their bytes. */
typedef struct {
    sheaf_table digests;
    SHEAF_VEC(sheaf_str) answers;
} sheaf_remote_answers;

/* Takes the rest of the wire. */
void sheaf_remote_answers_read(sheaf_remote_answers *memo, sheaf_wire *in);

/* A copy in the arena; empty if there is none. */
sheaf_str sheaf_remote_answers_find(const sheaf_remote_answers *memo, sheaf_str digest,
                                    sheaf_arena *arena);
void sheaf_remote_answers_free(sheaf_remote_answers *memo);

#endif
