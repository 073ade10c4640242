/* Netpbm: PBM, PGM and PPM, plain or raw, and PAM. */
#ifndef EPD_FORMAT_PNM_H
#define EPD_FORMAT_PNM_H

#include "format/common.h"

/* The values are the digits of the raw forms' magic numbers. */
typedef enum { EPD_PBM = 4, EPD_PGM, EPD_PPM } epd_pnm_kind;

bool epd_is_pnm(epd_bytes head);
bool epd_decode_pnm(epd_image *out, epd_bytes file, const epd_destination *destination,
                    epd_error *err);
bool epd_encode_pnm(const epd_image *image, epd_pnm_kind kind, epd_buffer *out, epd_error *err);

#endif
