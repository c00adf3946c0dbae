/* Removing the parts of MARC 21 and MODS records that are flagged as not for the public. */
#ifndef SHEAF_OAI_PRIVATE_NOTES_H
#define SHEAF_OAI_PRIVATE_NOTES_H

#include "base/buf.h"

/*
 * Append the record without its private notes, and return true. If it has none, append nothing and
 * return false. `xml` must be well-formed markup from xml/writer.h.
 */
bool sheaf_remove_private_notes(sheaf_str xml, sheaf_buf *out);

#endif
