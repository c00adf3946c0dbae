/*
 * One reader for each kind of file. Each reads `run->input`, and opens the intakes that it needs.
 */
#ifndef SHEAF_PIPELINE_IMPORT_READERS_H
#define SHEAF_PIPELINE_IMPORT_READERS_H

#include "pipeline/import/run.h"
#include "rdf/syntax.h"

typedef sheaf_status import_reader(import_run *run, sheaf_error *error);

SHEAF_CHECKED import_reader sheaf_import_read_csv;
SHEAF_CHECKED import_reader sheaf_import_read_json;
SHEAF_CHECKED import_reader sheaf_import_read_xml;
SHEAF_CHECKED import_reader sheaf_import_read_rdf;
SHEAF_CHECKED import_reader sheaf_import_read_response;

/* Before an operand's responses are read, this must have seen them all. It writes nothing. */
SHEAF_CHECKED import_reader sheaf_import_survey_response;

/* graph.c: the reading needs no sink. */
SHEAF_CHECKED sheaf_status sheaf_import_keep_graphs(import_run *run, const sheaf_syntax *syntax,
                                                    sheaf_reading reading, sheaf_error *error);

/* choose_reader.c: goes by the content, and by the ending where that leaves a doubt. */
SHEAF_CHECKED sheaf_status sheaf_import_choose_reader(sheaf_input *input, import_reader **reader,
                                                      sheaf_error *error);

/* Whether a file in a folder is to be read at all. */
bool sheaf_import_knows_ending(const char *path);

#endif
