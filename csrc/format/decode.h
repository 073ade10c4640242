/* Reading a picture of any format, which is recognised by its content. */
#ifndef EPD_FORMAT_DECODE_H
#define EPD_FORMAT_DECODE_H

#include <stdio.h>

#include "image/prepare.h"

enum { EPD_PICTURE_MAX_BYTES = 1 << 30 };

/* Reads the formats that need more libraries than the core has. `format` is such as "WebP". */
typedef struct {
    bool (*decode)(void *context, const char *format, epd_image *out, epd_bytes file,
                   const epd_destination *destination, epd_error *err);
    void *context;
} epd_foreign_reader;

/* `foreign` may be NULL. A picture that is much larger than its destination needs may come out
 * smaller than it is. */
bool epd_decode(epd_image *out, epd_bytes file, const epd_destination *destination,
                const epd_foreign_reader *foreign, epd_error *err);
bool epd_decode_stream(epd_image *out, FILE *stream, const epd_destination *destination,
                       const epd_foreign_reader *foreign, epd_error *err);
bool epd_decode_file(epd_image *out, const char *path, const epd_destination *destination,
                     const epd_foreign_reader *foreign, epd_error *err);

#endif
