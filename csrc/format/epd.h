/* EPD files, which MpicoSys timing controllers take: a header, then a bit a pixel, 1 for black. */
#ifndef EPD_FORMAT_EPD_H
#define EPD_FORMAT_EPD_H

#include "base/buffer.h"
#include "image/prepare.h"

enum {
    EPD_FILE_HEADER_SIZE = 16,
    EPD_FILE_USUAL_TYPE = -1, /* the one that the vendor writes for the picture's size */
};

bool epd_is_epd(epd_bytes head);
bool epd_decode_epd(epd_image *out, epd_bytes file, const epd_destination *destination,
                    epd_error *err);

/* Appends the header and the data, in pixel format `type`: 0, 2 or 4. */
bool epd_encode_epd(const epd_image *image, int type, epd_buffer *out, epd_error *err);

#endif
