#include "rdf/writer.h"

void sheaf_rdf_begin(sheaf_rdf_writer *writer, const sheaf_rdf_form *form, sheaf_buf *out)
{
    *writer = (sheaf_rdf_writer){.form = form, .out = out, .xml.out = out};
    if (form->begin)
        form->begin(writer);
}

void sheaf_rdf_write(sheaf_rdf_writer *writer, const sheaf_statement *statement)
{
    if (sheaf_term_is_well_formed(&statement->subject) &&
        sheaf_term_is_well_formed(&statement->predicate) &&
        sheaf_term_is_well_formed(&statement->object) &&
        (!statement->graph.kind || sheaf_term_is_well_formed(&statement->graph))) {
        writer->form->write(writer, statement);
        return;
    }
    sheaf_arena_position position = sheaf_arena_here(&writer->mender.arena);
    sheaf_statement mended = sheaf_mend_statement(&writer->mender, statement);
    writer->form->write(writer, &mended);
    sheaf_arena_rewind(&writer->mender.arena, position);
}

static void take(void *writer, const sheaf_statement *statement)
{
    sheaf_rdf_write(writer, statement);
}

sheaf_statement_sink sheaf_rdf_sink(sheaf_rdf_writer *writer)
{
    return (sheaf_statement_sink){take, writer};
}

static void take_verbatim(void *context, const sheaf_statement *statement)
{
    sheaf_rdf_writer *writer = context;
    writer->form->write(writer, statement);
}

sheaf_statement_sink sheaf_rdf_verbatim_sink(sheaf_rdf_writer *writer)
{
    return (sheaf_statement_sink){take_verbatim, writer};
}

void sheaf_rdf_end(sheaf_rdf_writer *writer)
{
    if (writer->form && writer->form->end)
        writer->form->end(writer);
    sheaf_buf_free(&writer->subject);
    sheaf_buf_free(&writer->notes);
    sheaf_arena_free(&writer->mender.arena);
    *writer = (sheaf_rdf_writer){0};
}

bool sheaf_rdf_turn_to(sheaf_rdf_writer *writer, sheaf_term subject)
{
    if (writer->subject_kind == subject.kind &&
        sheaf_str_equal(sheaf_buf_str(&writer->subject), subject.text))
        return false;
    writer->subject_kind = subject.kind;
    sheaf_buf_set(&writer->subject, subject.text);
    return true;
}

static void put_escape(sheaf_buf *out, char c)
{
    static const char special[] = "\"\\\n\r\t";
    const char *found = c ? strchr(special, c) : NULL;
    if (found)
        sheaf_buf_add(out, (sheaf_str){(const char[]){'\\', "\"\\nrt"[found - special]}, 2});
    else
        sheaf_buf_format(out, "\\u%04X", (unsigned char)c);
}

void sheaf_rdf_put_string(sheaf_buf *out, sheaf_str text)
{
    sheaf_buf_char(out, '"');
    size_t run = 0;
    for (size_t i = 0; (i += sheaf_str_plain(sheaf_str_from(text, i), "\"\\\x7F\x7F")) < text.size;
         i++) {
        unsigned char c = (unsigned char)text.at[i];
        /* C1 controls (0xC2, then the code) are legal unescaped, but a terminal would obey them. */
        bool is_c1 = c == 0xC2 && i + 1 < text.size && (unsigned char)text.at[i + 1] < 0xA0;
        if (c >= ' ' && c != '"' && c != '\\' && c != 0x7F && !is_c1)
            continue;
        sheaf_buf_add(out, (sheaf_str){text.at + run, i - run});
        i += is_c1;
        put_escape(out, text.at[i]);
        run = i + 1;
    }
    sheaf_buf_add(out, sheaf_str_from(text, run));
    sheaf_buf_char(out, '"');
}
