/*
 * Keeps blocks inside the element with RDFa that their author put them in.
 *
 * In <p><span property="dc:title"><h2>Title</h2></span></p>, a browser ends the paragraph and the
 * span at the heading, and the title is empty. In <span><h2>Title</span></h2> it ignores the end of
 * the span, and the title takes in all that follows. So such content is put in a fence: an element
 * that no start tag reaches across, and whose end tag closes whatever is open inside it.
 */
#ifndef SHEAF_XML_HTML_MEND_H
#define SHEAF_XML_HTML_MEND_H

#include "base/buf.h"

/* A fence is an element with only this attribute. It is no part of the page, but its content is. */
#define SHEAF_HTML_FENCE_MARK "sheaf-fence"

/* Adds the fences. Lines keep their numbers. */
void sheaf_html_mend(sheaf_buf *text);

#endif
