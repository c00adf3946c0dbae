#include "rdf/writer.h"

void sheaf_rdf_begin(sheaf_rdf_writer *writer, const sheaf_rdf_form *form, sheaf_buf *out)
{
    *writer = (sheaf_rdf_writer){.form = form, .out = out, .xml.out = out};
    if (form->begin)
        form->begin(writer);
}

static void take(void *context, const sheaf_statement *statement)
{
    sheaf_rdf_writer *writer = context;
    writer->form->write(writer, statement);
}

sheaf_sink sheaf_rdf_sink(sheaf_rdf_writer *writer)
{
    return (sheaf_sink){take, writer};
}

void sheaf_rdf_end(sheaf_rdf_writer *writer)
{
    if (writer->form && writer->form->end)
        writer->form->end(writer);
    sheaf_buf_free(&writer->subject);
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
