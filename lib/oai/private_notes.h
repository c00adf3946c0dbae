/* The parts of MARC 21 and MODS records that their makers have marked as not for the public. */
#ifndef SHEAF_OAI_PRIVATE_NOTES_H
#define SHEAF_OAI_PRIVATE_NOTES_H

#include "base/buf.h"

/*
 * Append a record without its private notes, and return true. If it has none, append nothing and
 * return false. The record is well-formed markup that xml/writer.h has made.
 */
bool sheaf_remove_private_notes(sheaf_str xml, sheaf_buf *out);

#endif
