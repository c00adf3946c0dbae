#include "rdf/allowance.h"

#include "base/iri.h"
#include "base/limits.h"

enum {
    BYTES_A_STATEMENT = 32 /* besides its text */
};

struct rdf_allowance {
    uint64_t spent, limit;
};

bool rdf_affords(const sheaf_reading *reading, size_t bytes)
{
    struct rdf_allowance *allowance = reading->allowance;
    allowance->spent += bytes;
    return allowance->spent <= allowance->limit;
}

bool rdf_affords_text(const sheaf_reading *reading, const char *text)
{
    return rdf_affords(reading, 0) && (!text || rdf_affords(reading, strlen(text)));
}

const char *rdf_resolve(const sheaf_reading *reading, sheaf_arena *arena, const char *base,
                        sheaf_str reference)
{
    return rdf_affords(reading, reference.size) && rdf_affords_text(reading, base)
               ? sheaf_iri_resolve(arena, base, reference)
               : NULL;
}

static void take(void *context, const sheaf_statement *s)
{
    const rdf_meter *meter = context;
    size_t size = BYTES_A_STATEMENT + s->subject.text.size + s->predicate.text.size +
                  s->object.text.size + s->graph.text.size;
    if (rdf_affords(meter->reading, size) &&
        rdf_affords_text(meter->reading,
                         s->object.datatype ? s->object.datatype : s->object.language))
        meter->sink.take(meter->sink.context, s);
}

sheaf_sink rdf_meter_sink(rdf_meter *meter)
{
    return (sheaf_sink){take, meter};
}

sheaf_status rdf_read_within_allowance(sheaf_rdf_reader *read, const sheaf_reading *reading,
                                       sheaf_error *error)
{
    struct rdf_allowance allowance = {.limit =
                                          sheaf_most_repeated(sheaf_input_size(reading->input))};
    sheaf_reading metered = *reading;
    rdf_meter meter = {&metered, reading->sink};
    metered.allowance = &allowance;
    metered.sink = rdf_meter_sink(&meter);
    sheaf_status status = read(&metered, error);
    if (status == SHEAF_LIMIT || rdf_affords(&metered, 0))
        return status;
    sheaf_error_set(error, "its statements and IRIs expand past the limit of %d times its size",
                    SHEAF_REPETITION_FACTOR);
    return sheaf_input_blame(reading->input, SHEAF_LIMIT, error);
}
