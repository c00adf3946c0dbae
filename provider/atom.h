/*
 * A map as an entry of ORE Atom 1.0. Members are links, and their proxies stand in oreatom:triples,
 * so the map is gone through twice: once for each.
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

/* Writes all that comes before the links. The sink then takes the map's statements. */
sheaf_statement_sink sheaf_atom_entry_begin(atom_entry *entry, const sheaf_map *map,
                                            sheaf_rdf_writer *writer, sheaf_buf *out);

/* Between the two times. */
void sheaf_atom_entry_open_triples(atom_entry *entry);

#endif
