#include "base/wire.h"

/* Write or read a varint: seven bits per byte, the lowest first. */
static uint64_t transfer_varint(sheaf_wire *wire, uint64_t bits)
{
    if (wire->out) {
        uint64_t rest = bits;
        for (; rest > 0x7f; rest >>= 7)
            sheaf_buf_char(wire->out, (char)(rest | 0x80));
        sheaf_buf_char(wire->out, (char)rest);
        return bits;
    }
    bits = 0;
    for (int shift = 0; shift < 64 && wire->rest.size && !wire->is_broken; shift += 7) {
        unsigned char byte = (unsigned char)*wire->rest.at;
        wire->rest = sheaf_str_from(wire->rest, 1);
        bits |= (uint64_t)(byte & 0x7f) << shift;
        if (byte < 0x80)
            return bits;
    }
    wire->is_broken = true;
    return 0;
}

int64_t sheaf_wire_number(sheaf_wire *wire, int64_t number)
{
    return (int64_t)transfer_varint(wire, (uint64_t)number);
}

double sheaf_wire_seconds(sheaf_wire *wire, double seconds)
{
    return (double)sheaf_wire_number(wire, (int64_t)(seconds * 1e6)) / 1e6;
}

size_t sheaf_wire_index(sheaf_wire *wire, size_t index, size_t most)
{
    uint64_t passed = transfer_varint(wire, index);
    if (wire->out || passed <= most)
        return (size_t)passed;
    wire->is_broken = true;
    return 0;
}

size_t sheaf_wire_count(sheaf_wire *wire, size_t count)
{
    return sheaf_wire_index(wire, count, wire->rest.size);
}

void sheaf_wire_flag(sheaf_wire *wire, bool *flag)
{
    *flag = sheaf_wire_index(wire, *flag, 1);
}

void sheaf_wire_str(sheaf_wire *wire, sheaf_str *bytes)
{
    size_t size = sheaf_wire_count(wire, bytes->size);
    if (wire->out) {
        sheaf_buf_add(wire->out, *bytes);
        sheaf_buf_char(wire->out, '\0');
        return;
    }
    wire->is_broken |= size >= wire->rest.size || wire->rest.at[size];
    *bytes = wire->is_broken ? sheaf_str_of("") : (sheaf_str){wire->rest.at, size};
    if (!wire->is_broken)
        wire->rest = sheaf_str_from(wire->rest, size + 1);
}

void sheaf_wire_buf(sheaf_wire *wire, sheaf_buf *buf)
{
    sheaf_str bytes = sheaf_buf_str(buf);
    sheaf_wire_str(wire, &bytes);
    if (!wire->out)
        sheaf_buf_set(buf, bytes);
}

void sheaf_wire_text(sheaf_wire *wire, const char **text)
{
    sheaf_str bytes = sheaf_str_of(wire->out && *text ? *text : "");
    sheaf_wire_str(wire, &bytes);
    if (!wire->out)
        *text = bytes.at;
}

void sheaf_wire_text_or_null(sheaf_wire *wire, const char **text)
{
    if (sheaf_wire_index(wire, wire->out && *text, 1))
        sheaf_wire_text(wire, text);
    else
        *text = NULL;
}

void sheaf_wire_status(sheaf_wire *wire, sheaf_status *status, sheaf_error *error)
{
    const char *message = error->message;
    *status = (sheaf_status)sheaf_wire_index(wire, *status, SHEAF_STORE);
    if (!*status)
        return;
    sheaf_wire_text(wire, &message);
    sheaf_hint hint = (sheaf_hint)sheaf_wire_index(wire, error->hint, SHEAF_HINT_COUNT - 1);
    const char *subject = error->hint_subject;
    sheaf_wire_text_or_null(wire, &subject);
    if (wire->out)
        return;
    sheaf_error_set_with_hint(error, hint, "%s", message);
    if (subject)
        sheaf_error_hint(error, hint, "%s", subject);
}
