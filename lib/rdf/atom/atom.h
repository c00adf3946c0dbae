/* The types and functions that the files of the Atom reader share. Private to lib/rdf/atom. */
#ifndef SHEAF_RDF_ATOM_ATOM_H
#define SHEAF_RDF_ATOM_ATOM_H

#include "base/limits.h"
#include "rdf/reader.h"
#include "xml/events.h"

/* The resources that the rules in tables.c refer to. */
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

/* How the reader treats an element. */
typedef enum {
    ATOM_SKIPPED,
    ATOM_GROUP,   /* its children have their own table of rules */
    ATOM_TRIPLES, /* holds RDF/XML nodes */
    ATOM_LINK,
    ATOM_CATEGORY,
    ATOM_PERSON,       /* a blank node, whose atom:uri is a page about it */
    ATOM_NAMED_PERSON, /* the resource that its atom:uri names */
    /* The kinds below take their value from the element's text. */
    ATOM_GENERATOR,
    ATOM_PERSON_FIELD,
    ATOM_TEXT,
    ATOM_DATE,
    ATOM_IRI,
    ATOM_TEXT_OR_IRI
} atom_kind;

typedef struct atom_table atom_table;

typedef struct {
    const char *name; /* an element's name, or a link's relation */
    atom_kind kind;
    atom_role subject;
    const char *predicate;
    atom_role names;         /* the role that the value fills */
    const atom_table *table; /* the rules for a group's children */
} atom_rule;

struct atom_table {
    const atom_rule *rules; /* ends with a rule whose name is NULL */
    atom_role topic;        /* the subject of a link whose relation is an IRI */
    bool has_properties;    /* elements of other namespaces are properties of the topic */
};

/* An open element. */
typedef struct {
    atom_rule rule;
    const char *base, *language;
    size_t bindings; /* the number of namespace bindings in scope outside the element */
    bool is_html;
    const char *name, *email, *uri; /* a person's fields */
} atom_frame;

/*
 * A statement that is held back until the current child of the root ends, because an entry may name
 * its member last. `subject` points into the reader's `nodes` or its arena.
 */
typedef struct {
    const sheaf_term *subject;
    const char *predicate;
    sheaf_term object;
} atom_held;

typedef struct {
    const sheaf_reading *reading;
    /* Gives persons blank node labels that differ from those in the RDF/XML. */
    sheaf_reading people;
    sheaf_error *error;
    sheaf_arena arena;
    sheaf_arena_position root_position;
    sheaf_term nodes[ATOM_ROLES];
    SHEAF_VEC(atom_held) held;
    SHEAF_VEC(sheaf_xml_binding) bindings;
    sheaf_buf text;
    sheaf_table unmapped;
    int64_t blanks;
    void *rdfxml;
    int rdfxml_depth; /* includes the rdf:RDF that the reader wraps around the nodes */
    int markup_depth; /* the depth inside an element that is skipped or read as text */
    atom_frame *top;
    atom_frame frames[SHEAF_MAX_NESTING + 1];
} atom_reader;

/* Apply the top frame's rule at the start of its element (statements.c). */

SHEAF_CHECKED sheaf_status sheaf_atom_start_element(atom_reader *r,
                                                    const sheaf_xml_element *element);

/* Apply the top frame's rule at the end of its element. */
SHEAF_CHECKED sheaf_status sheaf_atom_end_element(atom_reader *r);

/* tables.c */

extern const atom_table sheaf_atom_entry_1_0, sheaf_atom_feed_0_9, sheaf_atom_feed_0_2;

/* Return a link's relation, as a short name if the tables know it (RFC 4287, 4.2.7.2). */
const char *sheaf_atom_relation(const sheaf_xml_element *link);

/* Return the rule for a child of a group. Its pointers are valid as long as `arena` is. */
atom_rule sheaf_atom_rule_for(const atom_table *table, const sheaf_xml_element *element,
                              sheaf_arena *arena);

/* first_pass.c */

/*
 * Detect which form of Resource Map the document is, and set the map, the aggregation and the
 * root's id in `nodes`. This needs a separate pass, since they may come after the elements that
 * refer to them.
 */
SHEAF_CHECKED sheaf_status sheaf_atom_first_pass(const sheaf_reading *reading, sheaf_arena *arena,
                                                 const atom_table **table,
                                                 sheaf_term nodes[ATOM_ROLES], sheaf_error *error);

/* Apply the element's xml:base, if it has one, to `*base`. */
SHEAF_CHECKED sheaf_status sheaf_atom_rebase(const sheaf_reading *reading, sheaf_arena *arena,
                                             const sheaf_xml_element *element, const char **base,
                                             sheaf_error *error);

/* Return an attribute's trimmed value, which the element owns. It is empty if absent. */
sheaf_str sheaf_atom_attribute(const sheaf_xml_element *element, const char *name);

#endif
