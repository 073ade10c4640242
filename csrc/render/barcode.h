/* Barcodes as grids of modules, and their painting in whole pixels. */
#ifndef EPD_RENDER_BARCODE_H
#define EPD_RENDER_BARCODE_H

#include "base/buffer.h"
#include "image/image.h"

typedef enum {
    EPD_EAN13,
    EPD_EAN8,
    EPD_UPCA,
    EPD_CODE128,
    EPD_QR,
    EPD_DATAMATRIX,
} epd_barcode_kind;

/* A character a module, row by row: '1' is dark. */
typedef struct {
    epd_bytes modules;
    int columns;
} epd_barcode;

/* The modules are appended to `storage`, which starts empty. A retail code needs its check digit.
 */
bool epd_barcode_encode(epd_barcode_kind kind, epd_bytes data, epd_buffer *storage,
                        epd_barcode *out, epd_error *err);

/* Paints the dark modules. A symbol that would reach past the image is refused, not clipped. */
bool epd_barcode_paint(const epd_barcode *barcode, epd_image *image, int x, int y, int module_width,
                       int module_height, epd_error *err);

#endif
