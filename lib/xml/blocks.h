/*
 * libxml2's allocator. A transformation makes and frees thousands of small blocks for each record.
 */
#ifndef SHEAF_XML_BLOCKS_H
#define SHEAF_XML_BLOCKS_H

/* Call this before libxml2 runs on a second thread. */
void sheaf_xml_blocks_install(void);

/* Between these two, this thread keeps the small blocks that libxml2 frees, and uses them again. */
void sheaf_xml_blocks_keep(void);
void sheaf_xml_blocks_release(void);

#endif
