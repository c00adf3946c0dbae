/*
 * Repairing misnested HTML, so that block elements stay inside the element with RDFa attributes
 * that their author put them in.
 *
 * In <p><span property="dc:title"><h2>Title</h2></span></p>, a browser ends the paragraph and the
 * span at the heading, so the title is empty. In <span><h2>Title</span></h2> it ignores the end of
 * the span, so the title includes all that follows.
 *
 * Such content is therefore wrapped in a "fence": an element that stops start tags inside it from
 * closing elements outside it, and whose end tag closes whatever is open inside it.
 */
#ifndef SHEAF_XML_HTML_MEND_H
#define SHEAF_XML_HTML_MEND_H

#include "base/buf.h"

/* The only attribute of a fence. The parser reports a fence's content but not the fence itself. */
#define SHEAF_HTML_FENCE_ATTRIBUTE "sheaf-fence"

/* Insert fences into the page where they are needed. Line numbers do not change. */
void sheaf_html_mend(sheaf_buf *text);

#endif
