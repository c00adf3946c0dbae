#include "xml/html_labels.h"

#include "base/memory.h"

#include <iconv.h>

/* GNU libiconv lacks Microsoft's superset of EUC-JP, which glibc has. */
#ifdef _LIBICONV_VERSION
#define EUC_JP "EUC-JP"
#else
#define EUC_JP "EUC-JP-MS"
#endif

/* PART gives the usual labels for a part of ISO 8859. DATED adds two older spellings. */
#define PART(n) "iso-8859-" #n " iso8859-" #n " iso8859" #n " "
#define DATED(n, year) PART(n) "iso_8859-" #n " iso_8859-" #n ":" #year " "
#define WINDOWS(n) "windows-" #n " cp" #n " x-cp" #n " "

/*
 * Many labels map to a superset of the encoding that they name, since pages with those labels use
 * it.
 */
static const struct {
    const char *encoding, *labels;
} encodings[] = {
    {"UTF-8", "utf-8 utf8 unicode-1-1-utf-8 unicode11utf8 unicode20utf8 x-unicode20utf8"},
    {"UTF-16LE", "utf-16le utf-16 ucs-2 iso-10646-ucs-2 unicode csunicode unicodefeff"},
    {"UTF-16BE", "utf-16be unicodefffe"},
    {"windows-874", PART(11) "windows-874 dos-874 tis-620"},
    {"windows-1250", WINDOWS(1250)},
    {"windows-1251", WINDOWS(1251)},
    {"windows-1252", WINDOWS(1252) DATED(1, 1987) "latin1 l1 csisolatin1 iso-ir-100 cp819 ibm819 "
                                                  "ascii us-ascii ansi_x3.4-1968"},
    {"windows-1253", WINDOWS(1253)},
    {"windows-1254", WINDOWS(1254) DATED(9, 1989) "latin5 l5 csisolatin5 iso-ir-148"},
    {"windows-1255", WINDOWS(1255)},
    {"windows-1256", WINDOWS(1256)},
    {"windows-1257", WINDOWS(1257)},
    {"windows-1258", WINDOWS(1258)},
    {"ISO-8859-2", DATED(2, 1987) "latin2 l2 csisolatin2 iso-ir-101"},
    {"ISO-8859-3", DATED(3, 1988) "latin3 l3 csisolatin3 iso-ir-109"},
    {"ISO-8859-4", DATED(4, 1988) "latin4 l4 csisolatin4 iso-ir-110"},
    {"ISO-8859-5", DATED(5, 1988) "cyrillic csisolatincyrillic iso-ir-144"},
    {"ISO-8859-6", DATED(6, 1987) "arabic csisolatinarabic iso-ir-127 asmo-708 ecma-114 "
                                  "iso-8859-6-e iso-8859-6-i csiso88596e csiso88596i"},
    {"ISO-8859-7", DATED(7, 1987) "greek greek8 csisolatingreek iso-ir-126 ecma-118 elot_928 "
                                  "sun_eu_greek"},
    {"ISO-8859-8", DATED(8, 1988) "hebrew csisolatinhebrew iso-ir-138 visual logical "
                                  "iso-8859-8-e iso-8859-8-i csiso88598e csiso88598i"},
    {"ISO-8859-10", PART(10) "latin6 l6 csisolatin6 iso-ir-157"},
    {"ISO-8859-13", PART(13)},
    {"ISO-8859-14", PART(14)},
    {"ISO-8859-15", PART(15) "iso_8859-15 l9 csisolatin9"},
    {"ISO-8859-16", "iso-8859-16"},
    {"IBM866", "ibm866 csibm866 cp866 866"},
    {"KOI8-R", "koi8-r koi8_r koi8 koi cskoi8r"},
    {"KOI8-U", "koi8-u koi8-ru"},
    {"MACINTOSH", "macintosh csmacintosh mac x-mac-roman"},
    {"MACCYRILLIC", "x-mac-cyrillic x-mac-ukrainian"},
    {"GB18030", "gb18030 gbk x-gbk gb2312 csgb2312 gb_2312 gb_2312-80 chinese iso-ir-58 "
                "csiso58gb231280"},
    {"BIG5-HKSCS", "big5 big5-hkscs csbig5 cn-big5 x-x-big5"},
    {EUC_JP, "euc-jp x-euc-jp cseucpkdfmtjapanese"},
    {"ISO-2022-JP", "iso-2022-jp csiso2022jp"},
    {"CP932", "shift_jis shift-jis csshiftjis sjis x-sjis ms932 ms_kanji windows-31j"},
    {"CP949", "euc-kr cseuckr korean windows-949 iso-ir-149 ksc5601 ksc_5601 ks_c_5601-1987 "
              "ks_c_5601-1989 csksc56011987"},
    {SHEAF_HTML_REPLACEMENT,
     "replacement hz-gb-2312 iso-2022-cn iso-2022-cn-ext iso-2022-kr csiso2022kr"},
    {SHEAF_HTML_USER_DEFINED, "x-user-defined"},
};

const char *sheaf_html_encoding_of(sheaf_str label)
{
    label = sheaf_str_trim(label);
    char lowered[32] = "";
    if (!label.size || label.size >= sizeof lowered || memchr(label.at, '\0', label.size))
        return NULL;
    memcpy(lowered, label.at, label.size);
    sheaf_to_lower(lowered);
    for (size_t i = 0; i < SHEAF_COUNT(encodings); i++)
        if (sheaf_among(lowered, encodings[i].labels))
            return encodings[i].encoding;
    return NULL;
}
