#include "rdf/mend.h"

#include "base/iri_syntax.h"
#include "rdf/language.h"
#include "rdf/vocab.h"

static bool demands_language(const char *datatype)
{
    return sheaf_equal(datatype, RDF "langString") || sheaf_equal(datatype, RDF "dirLangString");
}

bool sheaf_term_is_well_formed(const sheaf_term *term)
{
    if (term->kind == SHEAF_IRI)
        return sheaf_iri_is_well_formed(term->text);
    if (term->datatype)
        return sheaf_iri_is_well_formed(sheaf_str_of(term->datatype)) &&
               !demands_language(term->datatype);
    return !term->language || sheaf_language_is_well_formed(term->language);
}

static void warn_once(const sheaf_mender *mender, bool *has_warned, const char *what,
                      const char *before, const char *after)
{
    if (!*has_warned)
        sheaf_warn(mender->reporter, "%s: %s, here and further on: \"%s\" is written as \"%s\"",
                   mender->document, what, before, after);
    *has_warned = true;
}

static const char *mend_iri(sheaf_mender *mender, const char *iri)
{
    const char *mended = sheaf_iri_mend(&mender->arena, iri);
    warn_once(mender, &mender->has_warned_of_iri, "ill-formed IRIs are percent-encoded", iri,
              mended);
    return mended;
}

sheaf_term sheaf_mend_term(sheaf_mender *mender, sheaf_term term)
{
    if (sheaf_term_is_well_formed(&term))
        return term;
    if (term.kind == SHEAF_IRI)
        return sheaf_iri(mend_iri(mender, term.text.at));
    if (!term.datatype) {
        const char *mended = sheaf_language_mend(&mender->arena, term.language);
        warn_once(mender, &mender->has_warned_of_language, "ill-formed language tags are mended",
                  term.language, mended ? mended : "");
        term.language = mended;
    } else if (demands_language(term.datatype)) {
        warn_once(mender, &mender->has_warned_of_datatype,
                  "text with no language cannot have a datatype that demands one", term.datatype,
                  XSD "string");
        term.datatype = NULL;
    } else {
        term.datatype = mend_iri(mender, term.datatype);
    }
    return term;
}

sheaf_statement sheaf_mend_statement(sheaf_mender *mender, const sheaf_statement *statement)
{
    sheaf_statement mended;
    mended.subject = sheaf_mend_term(mender, statement->subject);
    mended.predicate = sheaf_mend_term(mender, statement->predicate);
    mended.object = sheaf_mend_term(mender, statement->object);
    mended.graph = sheaf_mend_term(mender, statement->graph);
    return mended;
}
