/* XSD's numbers, and their arithmetic. Integers and decimals are exact to 18 digits. */
#ifndef SHEAF_SPARQL_FUNCTIONS_NUMBER_H
#define SHEAF_SPARQL_FUNCTIONS_NUMBER_H

#include "base/arena.h"

/* The numeric types, in order of promotion: mixing two types gives the later one. */
typedef enum {
    NUMBER_INTEGER,
    NUMBER_DECIMAL,
    NUMBER_FLOAT,
    NUMBER_DOUBLE
} number_type;

/* The datatype IRI of each number_type. */
extern const char *const sheaf_xsd_number_datatypes[NUMBER_DOUBLE + 1];

typedef struct {
    number_type type;
    int scale; /* an integer or decimal equals digits / 10^scale */
    int64_t digits;
    double real; /* the value of a float or double; an approximation for the exact types */
} sparql_number;

/* The result of comparing two values that have no order, such as NaN and any number. */
enum {
    UNORDERED = 2
};

sparql_number sheaf_xsd_number_of_integer(int64_t integer);
sparql_number sheaf_xsd_number_of_double(double real);

/*
 * Parse a number of the given type from text that is followed by a NUL. Returns false if the text
 * is not valid. An integer or decimal that is too large to hold exactly becomes a double.
 */
bool sheaf_xsd_number_read(sheaf_str text, number_type type, sparql_number *number);

/*
 * Format a number in its canonical form, or with `is_cast` in the shorter form that XPath uses when
 * casting to a string. The result lasts as long as `arena`.
 */
const char *sheaf_xsd_number_write(sparql_number number, bool is_cast, sheaf_arena *arena);

/* Convert a number to another type, in place. Returns false if that type cannot hold it. */
bool sheaf_xsd_number_convert(sparql_number *number, number_type type);

/*
 * Apply the operator `sign`, which is '+', '-', '*' or '/'. Returns false if integers or decimals
 * overflow or are divided by zero.
 */
bool sheaf_xsd_number_calculate(char sign, sparql_number a, sparql_number b, sparql_number *result);

/* Compare two numbers, and return -1, 0 or 1; or UNORDERED if either is NaN. */
int sheaf_xsd_number_compare(sparql_number a, sparql_number b);

/*
 * Round to a whole number: down if `direction` is -1, up if it is 1, and to the nearest if it is 0,
 * with halves going up.
 */
sparql_number sheaf_xsd_number_round(sparql_number number, int direction);

#endif
