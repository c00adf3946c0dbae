#include "xml/names.h"

#include "base/memory.h"
#include "base/utf8.h"

bool sheaf_xml_name_allows(int32_t code, bool is_first)
{
    static const struct {
        int32_t low, high;
        bool may_start;
    } ranges[] = {
        {'-', '.', false},      {'0', '9', false},        {'A', 'Z', true},
        {'_', '_', true},       {'a', 'z', true},         {0xB7, 0xB7, false},
        {0xC0, 0xD6, true},     {0xD8, 0xF6, true},       {0xF8, 0x2FF, true},
        {0x300, 0x36F, false},  {0x370, 0x37D, true},     {0x37F, 0x1FFF, true},
        {0x200C, 0x200D, true}, {0x203F, 0x2040, false},  {0x2070, 0x218F, true},
        {0x2C00, 0x2FEF, true}, {0x3001, 0xD7FF, true},   {0xF900, 0xFDCF, true},
        {0xFDF0, 0xFFFD, true}, {0x10000, 0xEFFFF, true},
    };
    for (size_t i = 0; i < SHEAF_COUNT(ranges); i++)
        if (code <= ranges[i].high)
            return code >= ranges[i].low && (ranges[i].may_start || !is_first);
    return false;
}

bool sheaf_xml_is_ncname(sheaf_str name)
{
    bool is_name = name.size && sheaf_xml_name_allows(sheaf_utf8_next(&name), true);
    while (is_name && name.size)
        is_name = sheaf_xml_name_allows(sheaf_utf8_next(&name), false);
    return is_name;
}
