#include "rdf/expansion_limit.h"

#include "base/iri.h"
#include "base/limits.h"

enum {
    BYTES_PER_STATEMENT = 32 /* the cost of a statement besides its text */
};

struct rdf_expansion_limit {
    uint64_t spent, limit;
};

bool sheaf_rdf_affords(const sheaf_reading *reading, size_t bytes)
{
    struct rdf_expansion_limit *expansion_limit = reading->expansion_limit;
    expansion_limit->spent += bytes;
    return expansion_limit->spent <= expansion_limit->limit;
}

bool sheaf_rdf_affords_text(const sheaf_reading *reading, const char *text)
{
    return sheaf_rdf_affords(reading, 0) && (!text || sheaf_rdf_affords(reading, strlen(text)));
}

const char *sheaf_rdf_resolve(const sheaf_reading *reading, sheaf_arena *arena, const char *base,
                              sheaf_str reference)
{
    return sheaf_rdf_affords(reading, reference.size) && sheaf_rdf_affords_text(reading, base)
               ? sheaf_iri_resolve(arena, base, reference)
               : NULL;
}

static void take(void *context, const sheaf_statement *s)
{
    const rdf_meter *meter = context;
    size_t size = BYTES_PER_STATEMENT + s->subject.text.size + s->predicate.text.size +
                  s->object.text.size + s->graph.text.size;
    if (sheaf_rdf_affords(meter->reading, size) &&
        sheaf_rdf_affords_text(meter->reading,
                               s->object.datatype ? s->object.datatype : s->object.language))
        meter->sink.take(meter->sink.context, s);
}

sheaf_statement_sink sheaf_rdf_meter_sink(rdf_meter *meter)
{
    return (sheaf_statement_sink){take, meter};
}

sheaf_status sheaf_rdf_read_within_expansion_limit(sheaf_rdf_reader *read,
                                                   const sheaf_reading *reading, sheaf_error *error)
{
    struct rdf_expansion_limit expansion_limit = {
        .limit = sheaf_most_repeated(sheaf_input_size(reading->input))};
    sheaf_reading metered = *reading;
    rdf_meter meter = {&metered, reading->sink};
    metered.expansion_limit = &expansion_limit;
    metered.sink = sheaf_rdf_meter_sink(&meter);
    sheaf_status status = read(&metered, error);
    if (status == SHEAF_LIMIT || sheaf_rdf_affords(&metered, 0))
        return status;
    sheaf_error_set(error, "its statements and IRIs expand past the limit of %d times its size",
                    SHEAF_REPETITION_FACTOR);
    return sheaf_input_locate_error(reading->input, SHEAF_LIMIT, error);
}
