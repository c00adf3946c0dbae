/*
 * Writing a Resource Map as an ORE Atom 1.0 entry. Members become link elements, while their
 * proxies and the other statements go in oreatom:triples. So the caller sends the map's statements
 * twice: first for the links, and then for the triples.
 */
#ifndef SHEAF_PROVIDER_ATOM_H
#define SHEAF_PROVIDER_ATOM_H

#include "hub/map.h"
#include "rdf/writer.h"

/* Starts zeroed. */
typedef struct {
    const sheaf_map *map;
    sheaf_rdf_writer *writer;
    bool in_triples;
} atom_entry;

/*
 * Write the start of the entry to `out`, and return the sink that takes the map's statements in
 * both passes. All the arguments are borrowed until the caller ends the document with
 * sheaf_rdf_end().
 */
sheaf_statement_sink sheaf_atom_entry_begin(atom_entry *entry, const sheaf_map *map,
                                            sheaf_rdf_writer *writer, sheaf_buf *out);

/* End the first pass, and open oreatom:triples for the second. */
void sheaf_atom_entry_open_triples(atom_entry *entry);

#endif
