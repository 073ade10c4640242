/* PNG, through libpng. */
#ifndef EPD_FORMAT_PNG_H
#define EPD_FORMAT_PNG_H

#include "format/common.h"

bool epd_is_png(epd_bytes head);
bool epd_decode_png(epd_image *out, epd_bytes file, const epd_destination *destination,
                    epd_error *err);
bool epd_encode_png(const epd_image *image, bool one_bit, epd_buffer *out, epd_error *err);

#endif
