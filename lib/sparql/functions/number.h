/* XSD's numbers, and their arithmetic. Integers and decimals are exact to 18 digits. */
#ifndef SHEAF_SPARQL_FUNCTIONS_NUMBER_H
#define SHEAF_SPARQL_FUNCTIONS_NUMBER_H

#include "base/arena.h"

/* In the order of promotion. */
typedef enum {
    NUMBER_INTEGER,
    NUMBER_DECIMAL,
    NUMBER_FLOAT,
    NUMBER_DOUBLE
} number_type;

extern const char *const sheaf_xsd_number_datatypes[NUMBER_DOUBLE + 1];

typedef struct {
    number_type type;
    int scale; /* an exact number is `digits` over ten to this power */
    int64_t digits;
    double real; /* any number is about this */
} sparql_number;

/* What a comparison gives when neither is less, and they are not equal. */
enum {
    UNORDERED = 2
};

sparql_number sheaf_xsd_number_of_integer(int64_t integer);
sparql_number sheaf_xsd_number_of_double(double real);

/* The text must be followed by a NUL. One that is too large to be exact becomes a double. */
bool sheaf_xsd_number_read(sheaf_str text, number_type type, sparql_number *number);

/* The canonical form; or with `is_cast` the shorter one that XPath gives a string. */
const char *sheaf_xsd_number_write(sparql_number number, bool is_cast, sheaf_arena *arena);

/* Each is false where there is no such number. The operator is one of "+-*" and "/". */
bool sheaf_xsd_number_convert(sparql_number *number, number_type type);
bool sheaf_xsd_number_calculate(char sign, sparql_number a, sparql_number b, sparql_number *result);

/* -1, 0, 1 or UNORDERED. */
int sheaf_xsd_number_compare(sparql_number a, sparql_number b);

/* Down for -1, up for 1, and for 0 to the nearest, with halves up. */
sparql_number sheaf_xsd_number_round(sparql_number number, int direction);

#endif
