/* The readers of an import, one for each kind of file. */
#ifndef SHEAF_PIPELINE_IMPORT_READERS_H
#define SHEAF_PIPELINE_IMPORT_READERS_H

#include "pipeline/import/run.h"
#include "rdf/syntax.h"

/* Import the file `run->input`, opening the sources that its items go to. */
typedef sheaf_status import_reader(import_run *run, sheaf_error *error);

SHEAF_CHECKED import_reader sheaf_import_read_csv;
SHEAF_CHECKED import_reader sheaf_import_read_json;
SHEAF_CHECKED import_reader sheaf_import_read_xml;
SHEAF_CHECKED import_reader sheaf_import_read_rdf;
SHEAF_CHECKED import_reader sheaf_import_read_response;

/*
 * Count the records in a saved response, so that only the last copy of each is stored. Call this
 * for all of an operand's responses before reading any of them. It writes nothing.
 */
SHEAF_CHECKED import_reader sheaf_import_survey_response;

/* Store an RDF document as named graphs. `reading.sink` need not be set. (graph.c) */
SHEAF_CHECKED sheaf_status sheaf_import_keep_graphs(import_run *run, const sheaf_syntax *syntax,
                                                    sheaf_reading reading, sheaf_error *error);

/*
 * Choose the reader for a file by its content, and by its name's ending if the content leaves a
 * doubt. Fails for a kind of file that cannot be imported, such as PDF. (choose_reader.c)
 */
SHEAF_CHECKED sheaf_status sheaf_import_choose_reader(sheaf_input *input, import_reader **reader,
                                                      sheaf_error *error);

/* Tell whether a file's name has an ending that is imported. A folder's other files are skipped. */
bool sheaf_import_knows_ending(const char *path);

#endif
