#include "rdf/term.h"

#include "rdf/vocab.h"

sheaf_term sheaf_iri(const char *iri)
{
    return (sheaf_term){.kind = SHEAF_IRI, .text = sheaf_str_of(iri)};
}

sheaf_term sheaf_blank(const char *label)
{
    return (sheaf_term){.kind = SHEAF_BLANK, .text = sheaf_str_of(label)};
}

sheaf_term sheaf_literal(const char *text, const char *language)
{
    return (sheaf_term){SHEAF_LITERAL, sheaf_str_of(text), NULL,
                        language && *language ? language : NULL};
}

sheaf_term sheaf_typed(const char *text, const char *datatype)
{
    return (sheaf_term){SHEAF_LITERAL, sheaf_str_of(text), datatype, NULL};
}

bool sheaf_term_is(sheaf_term term, const char *iri)
{
    return term.kind == SHEAF_IRI && sheaf_equal(term.text.at, iri);
}

bool sheaf_term_equal(sheaf_term a, sheaf_term b)
{
    return a.kind == b.kind && sheaf_str_equal(a.text, b.text) &&
           sheaf_same(a.datatype, b.datatype) && sheaf_same(a.language, b.language);
}

bool sheaf_language_is_valid(sheaf_str tag)
{
    size_t run = 0;
    bool is_first = true;
    for (size_t i = 0; i < tag.size; i++) {
        if (tag.at[i] == '-' && run) {
            run = 0;
            is_first = false;
        } else if (++run > 8 || !sheaf_is_alnum(tag.at[i]) || (is_first && tag.at[i] <= '9')) {
            return false;
        }
    }
    return run > 0;
}

bool sheaf_datatype_is_markup(const char *datatype)
{
    return sheaf_same(datatype, RDF "XMLLiteral") || sheaf_same(datatype, RDF "HTML");
}

void sheaf_emit(sheaf_statement_sink sink, sheaf_term subject, const char *predicate,
                sheaf_term object)
{
    sink.take(sink.context, &(sheaf_statement){.subject = subject,
                                               .predicate = sheaf_iri(predicate),
                                               .object = object});
}
