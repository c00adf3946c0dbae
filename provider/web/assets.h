/* The files of provider/web/assets, which scripts/embed compiles in. */
#ifndef SHEAF_PROVIDER_WEB_ASSETS_H
#define SHEAF_PROVIDER_WEB_ASSETS_H

#include <stddef.h>

typedef struct {
    const char *name;
    const char *checksum;
    size_t size;
    const unsigned char *bytes;
} web_asset;

/* Ends in a NULL name. */
extern const web_asset web_assets[];

#endif
