/*
 * A caching allocator for libxml2. An XSLT transformation allocates and frees thousands of small
 * blocks for each record.
 */
#ifndef SHEAF_XML_BLOCKS_H
#define SHEAF_XML_BLOCKS_H

/* Make libxml2 use this allocator. Call this before libxml2 runs on a second thread. */
void sheaf_xml_blocks_install(void);

/* Start caching the small blocks that libxml2 frees on this thread, to reuse them. */
void sheaf_xml_blocks_keep(void);

/* Stop caching on this thread, and free the cached blocks. */
void sheaf_xml_blocks_release(void);

#endif
