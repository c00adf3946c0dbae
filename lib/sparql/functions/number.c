#include "sparql/functions/number.h"

#include "rdf/vocab.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>

enum {
    MOST_SCALE = 18
};

const char *const sheaf_xsd_number_datatypes[] = {XSD "integer", XSD "decimal", XSD "float",
                                                  XSD "double"};

static int64_t power_of_ten(int exponent)
{
    int64_t power = 1;
    while (exponent--)
        power *= 10;
    return power;
}

static sparql_number exact(number_type type, int64_t digits, int scale)
{
    for (; scale > MOST_SCALE || (scale && digits % 10 == 0); scale--)
        digits /= 10;
    return (sparql_number){type, scale, digits,
                           (double)((long double)digits / power_of_ten(scale))};
}

sparql_number sheaf_xsd_number_of_integer(int64_t integer)
{
    return exact(NUMBER_INTEGER, integer, 0);
}

sparql_number sheaf_xsd_number_of_double(double real)
{
    return (sparql_number){.type = NUMBER_DOUBLE, .real = real};
}

static sparql_number inexact(number_type type, double real)
{
    return (sparql_number){.type = type, .real = type == NUMBER_FLOAT ? (float)real : real};
}

static bool is_well_formed(const char *text, number_type type)
{
    const char *at = text + sheaf_one_of(*text, "+-");
    if (type >= NUMBER_FLOAT && (sheaf_equal(at, "INF") || sheaf_equal(text, "NaN")))
        return true;
    size_t digits = strspn(at, SHEAF_DIGITS);
    at += digits;
    if (type >= NUMBER_DECIMAL && *at == '.') {
        digits += strspn(at + 1, SHEAF_DIGITS);
        at += 1 + strspn(at + 1, SHEAF_DIGITS);
    }
    if (type >= NUMBER_FLOAT && sheaf_one_of(*at, "eE"))
        return digits && sheaf_made_of(at + 1 + sheaf_one_of(at[1], "+-"), SHEAF_DIGITS);
    return digits && !*at;
}

/* Append a decimal digit. Returns false, and changes nothing, if that would overflow. */
static bool append_digit(int64_t *digits, int digit)
{
    int64_t more;
    if (__builtin_mul_overflow(*digits, 10, &more) || __builtin_add_overflow(more, digit, &more))
        return false;
    *digits = more;
    return true;
}

bool sheaf_xsd_number_read(sheaf_str text, number_type type, sparql_number *number)
{
    if (strlen(text.at) != text.size || !is_well_formed(text.at, type))
        return false;
    int64_t digits = 0;
    int scale = -1; /* -1 until the decimal point has been read */
    const char *at = text.at + sheaf_one_of(*text.at, "+-");
    for (; type <= NUMBER_DECIMAL && *at && scale < MOST_SCALE; at++) {
        if (*at != '.' && !append_digit(&digits, *text.at == '-' ? '0' - *at : *at - '0'))
            break;
        scale += *at == '.' || scale >= 0;
    }
    if (type > NUMBER_DECIMAL || (*at && scale < 0))
        *number = inexact(type == NUMBER_FLOAT ? type : NUMBER_DOUBLE, strtod(text.at, NULL));
    else
        *number = exact(type, digits, scale < 0 ? 0 : scale);
    return true;
}

/* Format a number like "1.5E3", with the fewest digits that parse back to the same value. */
static const char *write_scientific(sparql_number number, sheaf_arena *arena)
{
    char text[32];
    for (int precision = 1; precision <= 16; precision++) {
        snprintf(text, sizeof text, "%.*E", precision, number.real);
        if (inexact(number.type, strtod(text, NULL)).real == number.real)
            break;
    }
    size_t mantissa = strcspn(text, "E");
    return sheaf_arena_format(arena, "%.*sE%ld", (int)mantissa, text,
                              strtol(text + mantissa + 1, NULL, 10));
}

const char *sheaf_xsd_number_write(sparql_number number, bool is_cast, sheaf_arena *arena)
{
    double size = fabs(number.real);
    if (!isfinite(number.real))
        return isnan(number.real) ? "NaN" : number.real < 0 ? "-INF" : "INF";
    if (is_cast && number.type >= NUMBER_FLOAT && (size == 0 || (size >= 1e-6 && size < 1e6)))
        sheaf_xsd_number_convert(&number, NUMBER_DECIMAL);
    if (number.type >= NUMBER_FLOAT)
        return write_scientific(number, arena);
    if (!number.scale)
        return sheaf_arena_format(arena, "%lld%s", (long long)number.digits,
                                  number.type == NUMBER_DECIMAL && !is_cast ? ".0" : "");
    int64_t unit = power_of_ten(number.scale);
    return sheaf_arena_format(arena, "%s%lld.%0*lld", number.digits < 0 ? "-" : "",
                              llabs(number.digits / unit), number.scale,
                              llabs(number.digits % unit));
}

static bool make_exact(sparql_number *number)
{
    if (!(fabs(number->real) < 9e18))
        return false;
    for (int precision = 0; precision <= MOST_SCALE; precision++) {
        char text[48];
        snprintf(text, sizeof text, "%.*f", precision, number->real);
        if (precision == MOST_SCALE ||
            inexact(number->type, strtod(text, NULL)).real == number->real)
            return sheaf_xsd_number_read(sheaf_str_of(text), NUMBER_DECIMAL, number);
    }
    return false;
}

bool sheaf_xsd_number_convert(sparql_number *number, number_type type)
{
    if (type <= NUMBER_DECIMAL && number->type > NUMBER_DECIMAL && !make_exact(number))
        return false;
    *number = type > NUMBER_DECIMAL ? inexact(type, number->real)
              : type == NUMBER_INTEGER
                  ? sheaf_xsd_number_of_integer(number->digits / power_of_ten(number->scale))
                  : exact(type, number->digits, number->scale);
    return true;
}

/* Drop the last decimal place of whichever number has more. Returns false if neither has any. */
static bool drop_decimal_place(sparql_number *a, sparql_number *b)
{
    sparql_number *finer = a->scale > b->scale ? a : b;
    finer->digits /= 10;
    return finer->scale-- > 0;
}

static void align_scales(sparql_number *a, sparql_number *b)
{
    while (a->scale != b->scale) {
        sparql_number *coarser = a->scale < b->scale ? a : b;
        if (append_digit(&coarser->digits, 0))
            coarser->scale++;
        else
            drop_decimal_place(a, b);
    }
}

static bool divide(sparql_number a, sparql_number b, sparql_number *result)
{
    /* This is long division, so ten times the remainder must not overflow. */
    for (; b.digits > INT64_MAX / 10 || b.digits < -INT64_MAX / 10; b.scale--)
        b.digits /= 10;
    if (!b.digits || (a.digits == INT64_MIN && b.digits == -1))
        return false;
    int64_t digits = a.digits / b.digits;
    int64_t rest = a.digits % b.digits;
    int scale = a.scale - b.scale;
    for (; (scale < 0 || (rest && scale < MOST_SCALE)) &&
           append_digit(&digits, (int)(rest * 10 / b.digits));
         scale++)
        rest = rest * 10 % b.digits;
    if (scale >= 0)
        *result = exact(NUMBER_DECIMAL, digits, scale);
    return scale >= 0;
}

bool sheaf_xsd_number_calculate(char sign, sparql_number a, sparql_number b, sparql_number *result)
{
    number_type type = a.type > b.type ? a.type : b.type;
    if (type >= NUMBER_FLOAT) {
        double x = inexact(type, a.real).real;
        double y = inexact(type, b.real).real;
        *result = inexact(type, sign == '+'   ? x + y
                                : sign == '-' ? x - y
                                : sign == '*' ? x * y
                                              : x / y);
        return true;
    }
    if (sign == '/')
        return divide(a, b, result);
    do {
        int64_t digits;
        if (sign != '*')
            align_scales(&a, &b);
        if (!(sign == '+'   ? __builtin_add_overflow(a.digits, b.digits, &digits)
              : sign == '-' ? __builtin_sub_overflow(a.digits, b.digits, &digits)
                            : __builtin_mul_overflow(a.digits, b.digits, &digits))) {
            *result = exact(type, digits, sign == '*' ? a.scale + b.scale : a.scale);
            return true;
        }
    } while (drop_decimal_place(&a, &b));
    return false;
}

int sheaf_xsd_number_compare(sparql_number a, sparql_number b)
{
    number_type type = a.type > b.type ? a.type : b.type;
    double x = inexact(type, a.real).real;
    double y = inexact(type, b.real).real;
    if (type >= NUMBER_FLOAT || x != y)
        return x < y ? -1 : x > y ? 1 : x == y ? 0 : UNORDERED;
    align_scales(&a, &b);
    return (a.digits > b.digits) - (a.digits < b.digits);
}

sparql_number sheaf_xsd_number_round(sparql_number number, int direction)
{
    if (number.type >= NUMBER_FLOAT) {
        double below = floor(number.real);
        double rest = number.real - below;
        return inexact(number.type, below + (direction ? direction > 0 && rest > 0 : rest >= 0.5));
    }
    int64_t unit = power_of_ten(number.scale);
    int64_t rest = (number.digits % unit + unit) % unit;
    int64_t below = number.digits / unit - (number.digits % unit < 0);
    return exact(number.type, below + (direction ? direction > 0 && rest : 2 * rest >= unit), 0);
}
