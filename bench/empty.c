/* Does nothing but load libxml2 and SQLite, which the calls keep the linker from leaving out. */
#include <libxml/xmlstring.h>
#include <sqlite3.h>

int main(void)
{
    return xmlStrlen((const xmlChar *)sqlite3_libversion()) == 0;
}
