/*
 * Sinks: the places that changes to graphs are sent to. feed/sinks.c has the table of their kinds.
 *
 * Whoever drives a sink goes in rounds: it calls `begin`, then `send` for each change, then
 * `flush`. After a failure it sends the same changes again, so applying one twice must do no harm.
 */
#ifndef SHEAF_FEED_SINK_H
#define SHEAF_FEED_SINK_H

#include "base/str.h"
#include "net/broker_address.h"
#include "net/http.h"

typedef enum {
    SHEAF_GRAPH_REPLACE,
    SHEAF_GRAPH_ADD, /* more statements of the graph that was just replaced */
    SHEAF_GRAPH_DELETE
} sheaf_graph_action;

typedef struct {
    const char *graph;
    sheaf_graph_action action;
    sheaf_str triples; /* N-Triples; empty for a deletion */
    bool has_more;     /* another part of the same graph follows */

    /* Where it comes from. These are zeroed in a change that is passed on from a queue. */
    const char *store_id;
    const char *kind;       /* "item", "set", "hub" or "graph" */
    const char *identifier; /* of an item; else NULL */
    int64_t seq, datestamp;
} sheaf_graph_change;

/* Each kind takes what it needs. All of it is borrowed for as long as the sink is open. */
typedef struct {
    const char *name; /* of an exchange, or the URL of a graph store */
    const sheaf_broker_address *broker;
    const sheaf_http_options *http;
    const sheaf_reporter *reporter;
    const atomic_bool *is_stopped;
} sheaf_sink_options;

/* `begin`, `flush` and `idle` may be NULL. */
typedef struct {
    const char *name;

    /* Set `*sink` to the state that the other functions get. Close it in any case. */
    sheaf_status (*open)(const sheaf_sink_options *options, void **sink, sheaf_error *error);

    /* Begin a round. Returns false if sending would be in vain just now; `flush` then says why. */
    bool (*begin)(void *sink);

    /*
     * Send one change. SHEAF_BAD_INPUT means that the sink will never take this change, and
     * SHEAF_NETWORK that it may take it later. SHEAF_SKIPPED asks for it again at once.
     */
    sheaf_status (*send)(void *sink, const sheaf_graph_change *change, sheaf_error *error);

    /*
     * Wait until all that was sent in this round is safe. SHEAF_NOT_FOUND means that nobody is
     * there to take it yet.
     */
    sheaf_status (*flush)(void *sink, sheaf_error *error);

    /* Hear that there has been nothing to send for a while. */
    void (*idle)(void *sink);

    void (*close)(void *sink);
} sheaf_sink_kind;

extern const sheaf_sink_kind sheaf_amqp_sink, sheaf_graph_store_sink;

/* An open sink. */
typedef struct {
    const sheaf_sink_kind *kind;
    void *state;
    const sheaf_reporter *reporter;
} sheaf_sink;

/* Open a sink of the named kind. Close it in any case. */
SHEAF_CHECKED sheaf_status sheaf_sink_open(sheaf_sink *sink, const char *kind,
                                           const sheaf_sink_options *options, sheaf_error *error);

/* These call the functions of the sink's kind. */
bool sheaf_sink_begin(const sheaf_sink *sink);
SHEAF_CHECKED sheaf_status sheaf_sink_send(const sheaf_sink *sink, const sheaf_graph_change *change,
                                           sheaf_error *error);
SHEAF_CHECKED sheaf_status sheaf_sink_flush(const sheaf_sink *sink, sheaf_error *error);
void sheaf_sink_idle(const sheaf_sink *sink);
void sheaf_sink_close(sheaf_sink *sink);

/* The word for each sheaf_graph_action in the feed's messages. */
extern const char *const sheaf_graph_actions[SHEAF_GRAPH_DELETE + 1];

#endif
