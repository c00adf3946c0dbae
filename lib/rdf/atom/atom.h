/* What the parts of the Atom reader share. */
#ifndef SHEAF_RDF_ATOM_ATOM_H
#define SHEAF_RDF_ATOM_ATOM_H

#include "base/limits.h"
#include "rdf/reader.h"
#include "xml/events.h"

/* The resources that the mapping tables speak of. */
typedef enum {
    ATOM_NOBODY,
    ATOM_MAP,
    ATOM_AGGREGATION,
    ATOM_ID,     /* the root's atom:id */
    ATOM_SOURCE, /* the feed that an entry comes from */
    ATOM_MEMBER,
    ATOM_PROXY,
    ATOM_ROLES
} atom_role;

/* What an element is to the reader. */
typedef enum {
    ATOM_SKIPPED,
    ATOM_GROUP,   /* has a table of its own */
    ATOM_TRIPLES, /* holds RDF/XML nodes */
    ATOM_LINK,
    ATOM_CATEGORY,
    ATOM_PERSON,       /* a blank node, whose atom:uri is a page about it */
    ATOM_NAMED_PERSON, /* the resource that its atom:uri names */
    /* The rest take their value from their text. */
    ATOM_GENERATOR,
    ATOM_PERSON_FIELD,
    ATOM_TEXT,
    ATOM_DATE,
    ATOM_IRI,
    ATOM_TEXT_OR_IRI
} atom_kind;

typedef struct atom_table atom_table;

typedef struct {
    const char *name; /* of an element, or of a link's relation */
    atom_kind kind;
    atom_role subject;
    const char *predicate;
    atom_role names;         /* the role that the value takes */
    const atom_table *table; /* of a group */
} atom_rule;

struct atom_table {
    const atom_rule *rules; /* ending in a NULL name */
    atom_role topic;        /* the subject of a link whose relation is an IRI */
    bool has_properties;    /* elements of other namespaces are properties of the topic */
};

/* An open element. */
typedef struct {
    atom_rule rule;
    const char *base, *language;
    size_t bindings; /* how many were in scope outside */
    bool is_html;
    const char *name, *email, *uri; /* of a person */
} atom_frame;

/*
 * An entry may name its member last, so statements wait until the root's child has ended. A subject
 * is one of the reader's `nodes`, or lies in its arena.
 */
typedef struct {
    const sheaf_term *subject;
    const char *predicate;
    sheaf_term object;
} atom_held;

typedef struct {
    const sheaf_reading *reading;
    sheaf_reading people; /* labels their blank nodes apart from those of the RDF/XML */
    sheaf_error *error;
    sheaf_arena arena;
    sheaf_arena_position root_mark;
    sheaf_term nodes[ATOM_ROLES];
    SHEAF_VEC(atom_held) held;
    SHEAF_VEC(sheaf_xml_binding) bindings;
    sheaf_buf text;
    sheaf_table unmapped;
    int64_t blanks;
    void *rdfxml;
    int rdfxml_depth; /* counting the rdf:RDF that is made up around its nodes */
    int markup_depth; /* inside an element that is skipped, or read for its text */
    atom_frame *top;
    atom_frame frames[SHEAF_MAX_NESTING + 1];
} atom_reader;

/* statements.c: each applies the rule of the top frame. */

SHEAF_CHECKED sheaf_status sheaf_atom_start_element(atom_reader *r,
                                                    const sheaf_xml_element *element);
SHEAF_CHECKED sheaf_status sheaf_atom_end_element(atom_reader *r);

/* tables.c */

extern const atom_table sheaf_atom_entry_1_0, sheaf_atom_feed_0_9, sheaf_atom_feed_0_2;

/* A link's relation, by its short name if it is one that the tables know (RFC 4287, 4.2.7.2). */
const char *sheaf_atom_relation(const sheaf_xml_element *link);

/* The rule for a child of a group. What it points to lives as long as `arena`. */
atom_rule sheaf_atom_rule_for(const atom_table *table, const sheaf_xml_element *element,
                              sheaf_arena *arena);

/* first_pass.c */

/*
 * Finds which form of map the document is, and sets the map, the aggregation and the root's id in
 * `nodes`. They may stand after the elements that speak of them, so this is a pass of its own.
 */
SHEAF_CHECKED sheaf_status sheaf_atom_first_pass(const sheaf_reading *reading, sheaf_arena *arena,
                                                 const atom_table **table,
                                                 sheaf_term nodes[ATOM_ROLES], sheaf_error *error);

/* Applies the element's xml:base, if it has one, to `*base`. */
SHEAF_CHECKED sheaf_status sheaf_atom_rebase(const sheaf_reading *reading, sheaf_arena *arena,
                                             const sheaf_xml_element *element, const char **base,
                                             sheaf_error *error);

/* An attribute without its surrounding space; empty when it is absent. */
sheaf_str sheaf_atom_attribute(const sheaf_xml_element *element, const char *name);

#endif
