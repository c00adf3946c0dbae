#include "rdf/rdfa/time_datatype.h"

#include "base/memory.h"
#include "base/str.h"
#include "rdf/vocab.h"

#include <ctype.h>

const char *sheaf_rdfa_time_datatype(const char *text)
{
    static const struct {
        const char *shape, *datatype;
    } shapes[] = {
        {"0000-00-00T00:00:00", XSD "dateTime"},
        {"0000-00-00", XSD "date"},
        {"00:00:00", XSD "time"},
        {"0000-00", XSD "gYearMonth"},
        {"0000", XSD "gYear"},
    };
    if (sheaf_after(text + (*text == '-'), "P") && sheaf_made_of(text, SHEAF_DIGITS "-.PYMDTHS"))
        return XSD "duration";
    for (size_t i = 0; i < SHEAF_COUNT(shapes); i++) {
        const char *shape = shapes[i].shape;
        const char *rest = text;
        for (; *shape && (*shape == '0' ? isdigit((unsigned char)*rest) : *rest == *shape); shape++)
            rest++;
        if (!*shape &&
            (!*rest || (sheaf_one_of(*rest, "Z+-.") && sheaf_made_of(rest, SHEAF_DIGITS "Z+-:."))))
            return shapes[i].datatype;
    }
    return NULL;
}
