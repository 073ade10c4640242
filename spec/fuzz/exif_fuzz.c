#include <stdlib.h>

#include "format/exif.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    epd_orientation orientation = epd_exif_orientation((epd_bytes){data, size});
    if (orientation < EPD_KEEP || orientation > EPD_TURN_270)
        abort();
    return 0;
}
