/* JPEG, through libjpeg-turbo. */
#ifndef EPD_FORMAT_JPEG_H
#define EPD_FORMAT_JPEG_H

#include <stdio.h>

#include "format/common.h"
#include "image/prepare.h"

bool epd_is_jpeg(epd_bytes head);

/* The file is `head` and then, unless that is NULL, what is left in `rest`. The picture comes out
 * the right way up, and at a half, quarter or eighth of its size if the destination allows. */
bool epd_decode_jpeg(epd_image *out, epd_bytes head, FILE *rest, const epd_destination *destination,
                     epd_error *err);

bool epd_encode_jpeg(const epd_image *image, int quality, epd_buffer *out, epd_error *err);

#endif
