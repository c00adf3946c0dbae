/* The table of the kinds of sink. */
#include "feed/sink.h"

static const sheaf_sink_kind *const kinds[] = {
#ifdef HAVE_RABBITMQ
    &sheaf_amqp_sink,
#endif
    &sheaf_graph_store_sink,
};

const char *const sheaf_graph_actions[] = {
    [SHEAF_GRAPH_REPLACE] = "replace", [SHEAF_GRAPH_ADD] = "add", [SHEAF_GRAPH_DELETE] = "delete"};

sheaf_status sheaf_sink_open(sheaf_sink *sink, const char *kind, const sheaf_sink_options *options,
                             sheaf_error *error)
{
    *sink = (sheaf_sink){.reporter = options->reporter};
    for (size_t i = 0; i < SHEAF_COUNT(kinds); i++)
        if (sheaf_equal(kinds[i]->name, kind))
            sink->kind = kinds[i];
    return sink->kind
               ? sink->kind->open(options, &sink->state, error)
               : sheaf_fail(error, SHEAF_USAGE, "this sheaf has no sink of the kind \"%s\"", kind);
}

bool sheaf_sink_begin(const sheaf_sink *sink)
{
    return !sink->kind->begin || sink->kind->begin(sink->state);
}

sheaf_status sheaf_sink_send(const sheaf_sink *sink, const sheaf_graph_change *change,
                             sheaf_error *error)
{
    return sink->kind->send(sink->state, change, error);
}

sheaf_status sheaf_sink_flush(const sheaf_sink *sink, sheaf_error *error)
{
    return sink->kind->flush ? sink->kind->flush(sink->state, error) : SHEAF_OK;
}

void sheaf_sink_idle(const sheaf_sink *sink)
{
    if (sink->kind->idle)
        sink->kind->idle(sink->state);
}

void sheaf_sink_close(sheaf_sink *sink)
{
    if (sink->kind)
        sink->kind->close(sink->state);
    *sink = (sheaf_sink){0};
}
